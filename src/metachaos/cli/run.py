"""Run a scenario file without Snakemake."""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

from metachaos.analysis.studies import Fitting
from metachaos.cli.outcome import outcome, print_outcomes, remarks
from metachaos.errors import MetachaosError, ScenarioError, SeveralErrors, errors_under, quoted
from metachaos.figures.figure import default_figure, figure_of_fit
from metachaos.figures.page import draw, save
from metachaos.project.obstacles import obstacles, simulations
from metachaos.project.project import Project, find_scenario, read_file
from metachaos.reading.document import parse_document, read_document
from metachaos.results.parquet import table_of, write_table
from metachaos.results.result import read
from metachaos.results.spreadsheets import write_csv
from metachaos.results.writers import write_simulation, write_summary
from metachaos.scenario.rehearsal import rehearse
from metachaos.scenario.scenario import Scenario
from metachaos.tracer.cpu import available_cpus
from metachaos.workflow.recipes import stamps_outside_the_workflow


def run_file(
    file: Path, out: Path, only: list[str] | None, threads: int | None, settings: Sequence[str] = (), csv: bool = False
) -> None:
    """Write each scenario's tables and default figure, then the file's own studies and figures."""
    project = read_file(file)
    if settings:
        project = _changed(project, only or project.scenarios, _values(settings), with_studies=not only)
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
    if csv:
        tables = [out / name / table for name in scenarios for table in ("summary", "trajectory", "measurements")]
        for table in [*tables, *(out / "studies" / name for name in project.studies if not only)]:
            write_csv(Path(f"{table}.parquet"))


def _values(settings: Sequence[str]) -> dict[str, object]:
    """The values of some `--set NAME=VALUE`, which are written as in a file."""
    values = {}
    for setting in settings:
        name, _, value = map(str.strip, setting.partition("="))
        if not name or not value:
            raise MetachaosError(f"--set {quoted(setting)} lacks a name or a value; write it as --set growth.r=3")
        values[name] = parse_document(f"value: {value}", f"--set {quoted(setting)}").data["value"]
    return values


def _changed(project: Project, names: Iterable[str], values: dict[str, object], with_studies: bool) -> Project:
    """The project with new values in some scenarios, all of which must be able to take them."""
    scenarios, as_written = dict(project.scenarios), dict(project.as_written)
    changed = replace(project, scenarios=scenarios, as_written=as_written)
    try:
        for name in names:
            with errors_under("scenarios", name):
                scenarios[name] = find_scenario(project, name).replace(values)
                rehearse(scenarios[name])
                if name in as_written:
                    as_written[name] = as_written[name].replace(values)
        for name, study in project.studies.items() if with_studies else ():
            with errors_under("studies", name):
                study.check_against(changed.studied(name))
    except ScenarioError as error:
        raise ScenarioError(error.problem, error.key, "--set") from None
    return changed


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
        if isinstance(study, Fitting):
            save(draw(figure_of_fit(name, name), {}, studies), path.with_suffix(".png"), path.with_suffix(".pdf"))
            print(f"Wrote {path.with_suffix('.png')}", *studies[name].query("part == 'report'")["name"], sep="\n")
    for name, figure in project.figures.items():
        try:
            for panel in figure.panels.values():
                if panel.scenario is not None:
                    panel.check_against(project.scenarios[panel.scenario])
        except ScenarioError as error:  # such as a bifurcation diagram whose parameter now has one value
            print(f"The figure {name} is not drawn, since with --set {error.problem}", file=sys.stderr)
            continue
        studied = {study: project.studied(study) for study in figure.drawn_studies}
        page = draw(figure, {shown: read(out / shown) for shown in figure.scenarios}, studies, studied)
        save(page, *(out / "figures" / f"{name}.{form}" for form in figure.formats))
        print(f"Wrote {out / 'figures' / name}.png")
