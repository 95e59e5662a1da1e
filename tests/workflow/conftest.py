import pytest
from projects import Project


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


@pytest.fixture(scope="session")
def clean_build(tmp_path_factory):
    """The outputs of the unedited project, built from nothing."""
    project = Project(tmp_path_factory.mktemp("clean"))
    project.run()
    return project.outputs()
