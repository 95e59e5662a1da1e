"""Run a scenario file without Snakemake."""

from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

from metachaos.cli.outcome import outcome, print_outcomes, remarks
from metachaos.errors import ScenarioError, SeveralErrors
from metachaos.figures.figure import default_figure
from metachaos.figures.page import draw, save
from metachaos.project.obstacles import obstacles, simulations
from metachaos.project.project import Project, find_scenario, read_file
from metachaos.reading.document import read_document
from metachaos.results.parquet import table_of, write_table
from metachaos.results.result import read
from metachaos.results.writers import write_simulation, write_summary
from metachaos.scenario.scenario import Scenario
from metachaos.tracer.cpu import available_cpus
from metachaos.workflow.recipes import stamps_outside_the_workflow


def run_file(file: Path, out: Path, only: list[str] | None, threads: int | None) -> None:
    """Write each scenario's tables and default figure, then the file's own studies and figures."""
    project = read_file(file)
    scenarios = {name: find_scenario(project, name) for name in only or project.scenarios}
    cpus = min(threads or available_cpus(), available_cpus())
    if found := obstacles(simulations(project, scenarios, () if only else project.studies), cpus):
        faults = list(map(read_document(file).blame, found))
        raise faults[0] if len(faults) == 1 else SeveralErrors(faults)
    out.mkdir(parents=True, exist_ok=True)
    console = Console(stderr=True)
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeRemainingColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as progress:
        try:
            rows = [_run(name, scenario, out / name, threads, progress) for name, scenario in scenarios.items()]
        except ScenarioError as error:
            raise read_document(file).blame(error) from None
    print_outcomes(rows)
    for name in scenarios:
        for remark in remarks(name, read(out / name)):
            print(remark)
    if not only:
        _extras(project, out)


def _run(name: str, scenario: Scenario, folder: Path, threads: int | None, progress: Progress) -> dict[str, str]:
    task = progress.add_task(name, total=1)
    measurements, trajectory = folder / "measurements.parquet", folder / "trajectory.parquet"
    simulation_stamp, summary_stamp = stamps_outside_the_workflow(scenario)
    try:
        write_simulation(
            scenario,
            range(scenario.runs),
            measurements,
            trajectory,
            stamp=simulation_stamp,
            threads=threads,
            progress=lambda done: progress.update(task, completed=done),
        )
    except ScenarioError as error:
        raise error.under("scenarios", name) from None
    write_summary(measurements, folder / "summary.parquet", summary_stamp)
    result = read(folder)
    save(draw(default_figure(name, scenario), {name: result}), folder / "figure.png", folder / "figure.pdf")
    progress.remove_task(task)
    return {"Scenario": name, **outcome(result), "Written to": str(folder)}


def _extras(project: Project, out: Path) -> None:
    studies = {}
    for name, study in project.studies.items():
        scenario = project.studied(name)
        studies[name] = study.table(scenario)
        path = out / "studies" / f"{name}.parquet"
        write_table(path, table_of(studies[name]), scenario.settings())
        print(f"Wrote {path}")
    for name, figure in project.figures.items():
        studied = {study: project.studied(study) for study in figure.drawn_studies}
        page = draw(figure, {shown: read(out / shown) for shown in figure.scenarios}, studies, studied)
        save(page, out / "figures" / f"{name}.png", out / "figures" / f"{name}.pdf")
        print(f"Wrote {out / 'figures' / name}.png")
