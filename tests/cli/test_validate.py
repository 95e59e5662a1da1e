"""`metachaos validate` reads each file as it will be read when it is used."""

import pytest
from projects import ROOT

from metachaos.cli import main
from metachaos.project.project import config_documents, is_overrides, load_folder

MODEL = "scenarios:\n  mine: {model: {growth: {law: logistic, r: 3}}, initial: 0.3, generations: 10}\n"


@pytest.fixture
def config(tmp_path, monkeypatch):
    """A user's own project, whose files refer to one another."""
    monkeypatch.chdir(tmp_path)
    folder = tmp_path / "config"
    folder.mkdir()
    (folder / "models.yaml").write_text(MODEL)
    (folder / "more.YML").write_text("scenarios: {other: {like: mine, replicates: 3}}")
    (folder / "figures.yaml").write_text("figures: {f: {panels: {a: {kind: series, scenario: other}}}}")
    (folder / "Config.YAML").write_text("scenarios: {mine: {seed: 7}}")
    return folder


def test_the_shipped_config_is_valid(capsys):
    assert main(["validate", *map(str, (ROOT / "config").glob("*.yaml"))]) == 0
    assert "cannot be run" not in capsys.readouterr().out


def test_the_case_of_a_files_name_does_not_matter(config):
    assert load_folder(config_documents(config)).scenarios["other"].seed == 7
    names = ("config.yml", "a/CONFIG.Yaml", "config.json", "my_config.yaml")
    assert [is_overrides(name) for name in names] == [True, True, False, False]


def test_files_of_a_folder_and_overrides_beside_it_may_refer_to_its_entries(config, capsys):
    (config.parent / "changes.yaml").write_text("scenarios: {other: {replicates: 5}}")
    assert main(["validate", *map(str, config.iterdir()), "changes.yaml"]) == 0
    output = capsys.readouterr().out
    assert "more.YML is valid: 1 scenario(s), 3 run(s)" in output
    assert "changes.yaml is valid as a --configfile for config: 1 scenario(s), 5 run(s)" in output


def test_a_fault_of_a_folder_is_named_once(config, capsys):
    (config / "scenarios.schema.json").touch()
    (config / "twice.yaml").write_text(MODEL)
    assert main(["validate", *map(str, config.glob("*.yaml"))]) == 1
    (error,) = capsys.readouterr().err.splitlines()
    assert "twice.yaml, line 2: scenarios.mine: is also defined in" in error


def test_a_file_in_another_workflows_folder_is_valid_on_its_own(config):
    (config / "Config.YAML").write_text("samples: samples.tsv")
    assert main(["validate", "config/models.yaml"]) == 0


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("figures: {extensions/noise: null}", ""),
        ("scenarios: {}", ""),
        ("papers: {may1976: {cited: May 1976}}", ""),
        ("studies: {s: {kind: ensemble, scenario: doebeli1995_fig3a}}", ""),
        ("figures: {extensions/nois: null}", "did you mean 'extensions/noise'"),
        ("studies: {s: {kind: ensemble, scenario: absent}}", "'absent' is not defined"),
        ("papers: {may1976: {title: Simple}}", "cited: is missing"),
        ("", "holds no scenarios"),
    ],
)
def test_a_file_without_scenarios_is_checked_as_overrides(text, fault, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.yaml").write_text(text)
    assert main(["validate", "mine.yaml"]) == (1 if fault else 0)
    assert fault in capsys.readouterr().err
