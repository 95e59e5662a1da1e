import pytest
from projects import Project


@pytest.fixture
def project(tmp_path):
    """A project that has not been built."""
    return Project(tmp_path)


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("clean"))
    project.run()
    return project


@pytest.fixture(scope="session")
def clean_build(original):
    """The outputs of the unedited project, built from nothing."""
    return original.outputs()


@pytest.fixture
def built(original, tmp_path):
    """A copy of that build."""
    return Project(tmp_path, like=original)
