"""All that can be refused is refused before anything runs, and all at once."""

import subprocess
import sys
import warnings

import pytest
from models import RICKER, scenario

from metachaos import MetachaosError, load
from metachaos.project.project import config_documents, load_folder, read_file, template_folder

REST = "initial: 0.3, generations: 10"
LOGISTIC = "model: {growth: {law: logistic, r: 2}}"


@pytest.fixture
def file(tmp_path):
    def write(*entries):
        (tmp_path / "mine.yaml").write_text("scenarios:\n" + "".join(f"  {entry}\n" for entry in entries))
        return tmp_path / "mine.yaml"

    return write


def test_a_folder_reports_each_fault_once(tmp_path, file):
    file(f"a: {{{LOGISTIC}, {REST}, seed: -1}}", "b: {like: a}", f"c: {{{LOGISTIC}, {REST}, sede: 1}}")
    (tmp_path / "broken.yaml").write_text("scenarios: {lost: [}")
    (tmp_path / "config.yaml").write_text("scenarios: {lost: {seed: 1}}")
    (tmp_path / "figures.yaml").write_text(
        "figures:\n  f: {panels: {a: {kind: series, scenario: a}}}\n  g: {columns: 9, panels: {}}\nstudys: {}"
    )
    with pytest.raises(MetachaosError) as error:
        load_folder(config_documents(tmp_path))
    places = [line.removeprefix(f"{tmp_path}/").split(":")[0] for line in str(error.value).splitlines()]
    assert places == [
        "there are 5 faults",
        *["broken.yaml, line 1", "figures.yaml, line 4"],
        *["mine.yaml, line 2", "mine.yaml, line 4", "figures.yaml, line 3"],
    ]


def test_a_control_on_a_formula_needs_an_equilibrium_in_every_run(file):
    control = "control: {kind: fecundity, rule: two_sided, multiplier: 0}"
    entry = (
        f"a: {{model: {{growth: {{formula: (1 + x**2) * exp(-N)}}, {control}}}, {REST}, sweep: {{growth.x: VALUES}}}}"
    )
    assert load("a", file(entry.replace("VALUES", "[-1, 1]"))).runs == 2
    with pytest.raises(MetachaosError, match=r"mine\.yaml, line 2: scenarios\.a\.model\.control: .*equilibrium"):
        load("a", file(entry.replace("VALUES", "[-1, 0, 1]")))


@pytest.mark.parametrize("mutant", [None, {"density": 1}])
def test_a_bad_middle_row_of_cases_is_refused(mutant):
    model = {"patches": 3, "growth": RICKER, "dispersal": {"kind": "neighbours"}, "mutant": mutant}
    with pytest.raises(MetachaosError, match=r"cases: in case 1 \(dispersal.left = 0.6, .*more than 1"):
        scenario(model, cases={"dispersal.left": [0, 0.6, 1], "dispersal.right": [1, 0.6, 0]})


def test_validating_the_published_config_loads_no_compiler():
    files = [str(path) for path in (template_folder() / "config").glob("[de]*.yaml")]
    script = f"import sys, metachaos.cli as cli; assert cli.main(['validate', *{files}]) == 0; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numba", "llvmlite.binding"} & set(loaded)


@pytest.mark.parametrize(
    ("formula", "count"),
    [
        *[(formula, 1) for formula in ("N*exp(2*(1-N))", "3*N/(1 + N)", "3*N - 3*N^2", "(2*N)*(1 - N)")],
        *[(formula, 0) for formula in ("exp(2*(1-N))", "N*(1 - N)/N", "1 + N*(1 - N)", "(1 - exp(-N))/N")],
    ],
)
def test_a_formula_with_the_factor_n_gets_one_warning(file, formula, count):
    path = file(f"a: {{model: {{growth: {{formula: {formula}}}}}, {REST}}}", "b: {like: a}")
    with warnings.catch_warnings(record=True, action="always") as from_a_file:
        read_file(path).scenarios["a"].replace(seed=1)
    assert [(seen.filename, seen.lineno) for seen in from_a_file] == [(str(path), 2)] * count
    with warnings.catch_warnings(record=True, action="always") as from_python:
        scenario({"growth": {"formula": formula}}).replace(seed=1)
        scenario({"growth": RICKER}).replace(growth={"formula": formula})
    assert ["per capita" in str(seen.message) for seen in from_python] == [True, True] * count
