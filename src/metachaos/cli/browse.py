"""Commands that read scenarios without running them."""

import json
import re
import sys
from pathlib import Path
from typing import Any

import yaml
from rich.console import Console
from rich.table import Table

from metachaos.engine.footprint import footprint
from metachaos.errors import MetachaosError, ScenarioError, SeveralErrors
from metachaos.project.checking import Checked, Checker
from metachaos.project.contents import ScenarioFile
from metachaos.project.obstacles import obstacles, simulations
from metachaos.project.project import find_scenario, published, read_file
from metachaos.reading.amounts import duration, size
from metachaos.reading.data_files import TAKING_TABLES
from metachaos.scenario.scenario import described
from metachaos.tracer.cpu import available_cpus

_LIBRARY_BYTES = 300_000_000  # what `metachaos run` takes for the smallest scenario
_FROM_A_FILE = {"type": "object", "required": ["file"], "description": "Such as {file: sites.csv, column: area}."}
_CITATION = re.compile(r" \([A-Z][^()]* \d{4}\b[^()]*\)")


def print_table(header: list[str], rows: list[list[str]]) -> None:
    """Print users' text as it is, not as markup, and unwrapped unless a terminal is watching."""
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 1000
    table = Table(box=None, pad_edge=False)
    for name in header:
        table.add_column(name, overflow="fold")
    for row in rows:
        table.add_row(*row)
    console.print(table)


def list_scenarios(file: Path | None) -> None:
    """One line for each scenario."""
    scenarios = (read_file(file) if file else published()).scenarios
    rows = [[name, described(one), ", ".join(one.swept), f"{one.runs:,}"] for name, one in scenarios.items()]
    print_table(["Scenario", "Model", "Swept", "Runs"], rows)


def show_scenario(name: str, file: Path | None) -> None:
    """A scenario as a scenario file."""
    data = find_scenario(read_file(file) if file else published(), name).data()
    data["provenance"] = {mark: entries for mark, entries in data["provenance"].items() if entries}
    shown = {key: value for key, value in data.items() if value not in ({}, "")}
    takes_any_letter = (sys.stdout.encoding or "").lower() == "utf-8"
    content = {"scenarios": {name: shown}}
    yaml.safe_dump(
        content, sys.stdout, sort_keys=False, default_flow_style=None, width=110, allow_unicode=takes_any_letter
    )


def validate_files(files: list[Path]) -> None:
    """Say what each valid file holds and what it costs, and then name the faults of the others."""
    checker = Checker()
    errors: list[ScenarioError] = []
    for file in files:
        try:
            checked = checker.check(file)
        except ScenarioError as error:
            if error not in errors:  # the files of one config folder share theirs
                errors.append(error)
        else:
            _print_valid(checked)
    lines = list(map(str, errors))
    if len(errors) > 1:
        faults: list[ScenarioError] = []
        for of_a_file in errors:
            faults += of_a_file.errors if isinstance(of_a_file, SeveralErrors) else [of_a_file]
        blamed = {fault.file.partition(", line ")[0] for fault in faults}
        lines.insert(0, f"{len(blamed)} of {len(blamed | set(map(str, files)))} files are not valid")
    if errors:
        raise MetachaosError("\n".join(lines))


def _print_valid(checked: Checked) -> None:
    project = checked.project
    names, studies = checked.own("scenarios"), checked.own("studies")
    scenarios = [project.scenarios[name] for name in names]
    simulated = simulations(project, names, studies)
    cpus = available_cpus()
    how = f" as a --configfile for {checked.laid_over}" if checked.laid_over else ""
    runs = sum(scenario.runs for scenario in scenarios)
    print(f"{checked.document.name} is valid{how}: {len(scenarios)} scenario(s), {runs:,} run(s)")
    if not simulated:
        return
    times = [f"about {duration(sum(scenario.seconds for scenario in scenarios))}"] if scenarios else []
    if studies:
        seconds = sum(project.studies[name].seconds(project.studied(name)) for name in studies)
        times.append(f"up to {duration(seconds)} for its studies")
    memory = _LIBRARY_BYTES + max(footprint(scenario, scenario.runs, cpus).most for scenario in simulated.values())
    print(f"  CPU time: {', and '.join(times)}. Memory: about {size(memory)} on {cpus} thread(s)")
    for obstacle in obstacles(simulated, cpus):
        print(f"  It cannot be run here: {checked.document.blame(obstacle)}")


def file_schema() -> dict[str, Any]:
    """The schema of the models. No key is required and any may be null, because a file may override or remove values.

    It cites no paper, since it also serves projects about other papers.
    """
    schema = ScenarioFile.model_json_schema()
    for definition in schema["$defs"].values():
        definition.pop("required", None)
        if "description" in definition:  # what follows the first paragraph of a docstring is about Python
            definition["description"] = _CITATION.sub("", definition["description"].partition("\n\n")[0])
    for own_law in ("Formula", "Variables"):
        schema["$defs"][own_law]["properties"]["law"] = False
    like = {"type": "string", "description": "Another scenario, whose values this one changes."}
    schema["$defs"]["Scenario"]["properties"]["like"] = like
    for mapping in (schema, *schema["$defs"].values()):
        _loosen(mapping)
    schema["patternProperties"] = {"^x-": {"description": "Ignored, so it can hold YAML anchors."}}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def _loosen(schema: dict[str, Any]) -> None:
    """Let each value of a mapping be null, at any depth, and let a file stand for a list of numbers.

    A list is replaced as a whole, so its items may not be null.
    """
    for choice in schema.get("anyOf", []):
        _loosen(choice)
    for name, value in (*schema.get("properties", {}).items(), ("", schema.get("additionalProperties"))):
        if not isinstance(value, dict):
            continue
        _loosen(value)
        if "anyOf" not in value:
            rules = [key for key in value if key not in ("title", "description", "default")]
            value["anyOf"] = [{key: value.pop(key) for key in rules}]
        has_numbers = any('"number"' in json.dumps(choice.get("items")) for choice in value["anyOf"])
        if (has_numbers or name in TAKING_TABLES) and _FROM_A_FILE not in value["anyOf"]:
            value["anyOf"].append(_FROM_A_FILE)
        if {"type": "null"} not in value["anyOf"]:
            value["anyOf"].append({"type": "null"})


def print_schema() -> None:
    """The JSON schema of scenario files."""
    print(json.dumps(file_schema(), indent=1, sort_keys=True))
