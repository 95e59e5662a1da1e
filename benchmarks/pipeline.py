"""Time the workflow from cold, after one edit and with nothing to do, and say where the time goes."""

import os
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

EDIT = "scenarios: {doebeli1995_fig2c: {model: {dispersal: {d1: 0.13}}}}"
PARTS = ("Compilation", "Simulation", "Writing", "Drawing")


def snakemake(*arguments: str) -> tuple[float, float]:
    """The wall and CPU seconds of one run."""
    wall, before = time.perf_counter(), resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, "-m", "snakemake", *arguments, "--cores", "8"], check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.perf_counter() - wall, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def work(figures: list[str], scenarios: list[str], studies: list[str]) -> Counter[str]:
    """The CPU seconds of the work itself, done in this process. What the workflow takes beyond them is start-up."""
    import pandas as pd

    import metachaos
    from metachaos.figures.page import draw, save
    from metachaos.project.project import published
    from metachaos.workflow.tables import write_simulation, write_summary

    def seconds(action: Callable[[], Any]) -> float:
        started = time.process_time()
        action()
        return time.process_time() - started

    def write(scenario: metachaos.Scenario) -> None:
        write_simulation(scenario, range(scenario.runs), [Path("measured.parquet"), Path("stored.parquet")], 1)
        write_summary(Path("measured.parquet"), Path("summary.parquet"))

    project, spent = published(), Counter[str]()
    for scenario in [*map(metachaos.load, scenarios), *map(project.studied, studies)]:
        cold, warm = (seconds(partial(metachaos.summarise, scenario, threads=1)) for _ in range(2))
        spent.update({"Compilation": cold - warm, "Simulation": warm})
    for scenario in map(metachaos.load, scenarios):
        spent.update({"Writing": seconds(partial(write, scenario)) - seconds(partial(metachaos.summarise, scenario))})
    for figure in (project.figures[name] for name in figures):
        results = {name: metachaos.read(f"results/{name}") for name in figure.scenarios}
        tables = {name: pd.read_parquet(f"results/studies/{name}.parquet") for name in figure.studies}
        pages = Path("page.png"), Path("page.pdf")
        spent.update({"Drawing": seconds(lambda f=figure, r=results, t=tables, p=pages: save(draw(f, r, t), *p))})
    return spent


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        subprocess.run([sys.executable, "-m", "metachaos", "init"], check=True, capture_output=True)
        Path("edit.yaml").write_text(EDIT)
        os.environ["METACHAOS_CACHE"] = f"{folder}/first"
        times = {"`figures`, from cold": snakemake("figures")}
        times["`figures`, after one edit"] = snakemake("figures", "--configfile", "edit.yaml")
        for made in ("results", "figures", ".snakemake"):
            Path(made).rename(f"old{made}")
        os.environ["METACHAOS_CACHE"] = f"{folder}/second"
        times["Everything, from cold"] = snakemake()
        times["Everything, with nothing to do"] = snakemake()

        os.environ["METACHAOS_CACHE"] = f"{folder}/third"
        from metachaos.project.project import published

        shown = {name: figure for name, figure in published().figures.items() if figure.role == "published"}
        scenarios = sorted({name for figure in shown.values() for name in figure.scenarios})
        studies = sorted({name for figure in shown.values() for name in figure.studies})
        spent = [work(list(shown), scenarios, studies), work(["doebeli1995/fig2"], ["doebeli1995_fig2c"], [])]

    print(f"| Run | Wall seconds | CPU seconds | Start-up | {' | '.join(PARTS)} |\n|---|{'--:|' * 7}")
    for index, (name, (wall, cpu)) in enumerate(times.items()):
        cells = [""] * 5
        if index < len(spent):
            cells = [f"{max(part, 0):.1f}" for part in (cpu - spent[index].total(), *map(spent[index].get, PARTS))]
        print(f"| {name} | {wall:.1f} | {cpu:.1f} | {' | '.join(cells)} |")
    print(f"\nThe largest job used {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024:.0f} MB.")


if __name__ == "__main__":
    main()
