"""Use an installed metachaos as a newcomer would, on any system, and compare its bits with the reference.

Run `pip install .` and then `python .ci/smoke.py`. This needs no shell, and takes a few minutes.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import metachaos as mc
from metachaos.results.digests import pixel_digest, table_digest
from metachaos.results.parquet import read_table

REFERENCE = json.loads((Path(__file__).parents[1] / "config/reference.json").read_bytes())
FIGURE = "doebeli1995/fig3"
# Between them: a mutant, a rare phenotype, two patches, control, a sweep, random starts and a chain.
SCENARIOS = (
    "doebeli1993_fig2",
    "doebeli1994_fig2a",
    "doebeli1995_fig2c",
    "doebeli1995_fig3a",
    "doebeli1995_basins",
    "doebeli_ruxton1997_fig1b",
)


def run(folder: Path, *command: str, status: int = 0) -> str:
    """Run a module in a folder, with its output in a pipe, and return that."""
    print("$", *command, flush=True)
    done = subprocess.run([sys.executable, "-m", *command], cwd=folder, capture_output=True, check=False)
    output = (done.stdout + done.stderr).decode()
    if done.returncode != status or "Traceback" in output:
        sys.exit(f"It ended with status {done.returncode}, and said:\n{output}")
    return output


def published(folder: Path) -> None:
    run(folder, "metachaos", "init")
    tables = {name: f"results/{name}/trajectory.parquet" for name in SCENARIOS}
    run(folder, "snakemake", "--cores", "2", f"figures/{FIGURE}.png", *tables.values())
    for name, table in tables.items():
        assert table_digest(folder / table) == REFERENCE["trajectories"][name], f"{name} has other bits"
    same = pixel_digest((folder / f"figures/{FIGURE}.png").read_bytes()) == REFERENCE["figures"][FIGURE]
    print(f"The trajectories have the reference's bits, and {FIGURE} has {'its' if same else 'other'} pixels.")

    name = "doebeli1995_fig3a"
    assert mc.simulate(mc.load(name)).trajectory.equals(mc.read(folder / "results" / name).trajectory)
    run(folder, "metachaos", "run", "config/doebeli1995.yaml", "--only", name, "--out", "direct")
    assert table_digest(folder / "direct" / name / "trajectory.parquet") == REFERENCE["trajectories"][name]
    assert "γ" in run(folder, "metachaos", "show", "doebeli_ruxton1997_fig1b") + run(folder, "metachaos", "keys")
    run(folder, "metachaos", "init", "--upgrade")


def own_project(folder: Path) -> None:
    run(folder, "metachaos", "init", "--empty")
    run(folder, "snakemake", "--cores", "2", "accept")
    assert "matches the reference" in run(folder, "snakemake", "--cores", "1", "check")
    [claim] = read_table(folder / "results/claims.parquet").to_pylist()
    assert claim["verdict"] == "holds"
    assert "results/example_sweep/summary.parquet" in claim["tables"]
    assert "Nothing to be done" in run(folder, "snakemake", "--cores", "2")

    config = folder / "config/example.yaml"
    config.write_bytes(config.read_bytes().replace(b"initial: 0.5", b"initial: 0.6").replace(b"\n", b"\r\n"))
    assert "0.5 → 0.6" in run(folder, "snakemake", "--cores", "2")
    assert "0.6" in (folder / "results/changes.html").read_text(encoding="utf-8")
    assert "the trajectories differ" in run(folder, "snakemake", "--cores", "1", "check", status=1)
    run(folder, "metachaos", "init", "--upgrade")
    assert b"initial: 0.6" in config.read_bytes()


if __name__ == "__main__":
    for trial in (own_project, published):
        with tempfile.TemporaryDirectory(prefix="Zürich γ ", ignore_cleanup_errors=True) as name:
            trial(Path(name))
    print("All went well.")
