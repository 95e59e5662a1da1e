"""Commands that read scenarios without running them."""

import json
from pathlib import Path
from typing import Any

import yaml
from rich.console import Console
from rich.table import Table

from metachaos.errors import MetachaosError
from metachaos.project.project import ScenarioFile, find_scenario, published, read_file
from metachaos.scenario.scenario import Scenario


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


def _described(scenario: Scenario) -> str:
    parts = [scenario.get("growth.law") or "formula"]
    if scenario.model.patches > 1:
        parts.append(f"{scenario.model.patches} patches")
    for part in ("dispersal", "control"):
        kind = scenario[f"{part}.kind"]
        if kind != "none":
            parts.append(f"{kind} {part}")
    if scenario.model.mutant:
        parts.append("mutant")
    if scenario.model.noise:
        parts.append("noise")
    return ", ".join(parts)


def list_scenarios(file: Path | None) -> None:
    """One line for each scenario."""
    scenarios = (read_file(file) if file else published()).scenarios
    rows = [[name, _described(one), ", ".join(one.swept), f"{one.runs:,}"] for name, one in scenarios.items()]
    print_table(["Scenario", "Model", "Swept", "Runs"], rows)


def show_scenario(name: str, file: Path | None) -> None:
    """A scenario as a scenario file."""
    data = find_scenario(read_file(file) if file else published(), name).data()
    data["provenance"] = {mark: entries for mark, entries in data["provenance"].items() if entries}
    shown = {key: value for key, value in data.items() if value not in ({}, "")}
    print(yaml.safe_dump({"scenarios": {name: shown}}, sort_keys=False, default_flow_style=None, width=110), end="")


def validate_files(files: list[Path]) -> None:
    """Say what each valid file holds, and then name the first fault of each other one."""
    faults = []
    for file in files:
        try:
            scenarios = read_file(file).scenarios
        except MetachaosError as error:
            faults.append(str(error))
        else:
            runs = sum(scenario.runs for scenario in scenarios.values())
            print(f"{file} is valid: {len(scenarios)} scenario(s), {runs:,} run(s)")
    if len(faults) > 1:
        faults.insert(0, f"{len(faults)} of {len(files)} files are not valid")
    if faults:
        raise MetachaosError("\n".join(faults))


def file_schema() -> dict[str, Any]:
    """The schema of the models. No key is required, because a file may override single values."""
    schema = ScenarioFile.model_json_schema()
    for definition in schema["$defs"].values():
        definition.pop("required", None)
    schema["$defs"]["Formula"]["properties"]["law"] = False
    like = {"type": "string", "description": "Another scenario, whose values this one changes."}
    schema["$defs"]["Scenario"]["properties"]["like"] = like
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def print_schema() -> None:
    """The JSON schema of scenario files."""
    print(json.dumps(file_schema(), indent=1, sort_keys=True))
