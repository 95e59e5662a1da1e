"""Commands that read scenarios without running them."""

import json
import sys
from pathlib import Path
from typing import Any

import yaml
from rich.console import Console
from rich.table import Table

from metachaos.errors import MetachaosError
from metachaos.project.contents import ScenarioFile
from metachaos.project.project import find_scenario, published, read_file
from metachaos.scenario.scenario import described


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
    """Say what each valid file holds, and then name the faults of the others."""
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
        if "description" in definition:  # what follows the first paragraph of a docstring is about Python
            definition["description"] = definition["description"].partition("\n\n")[0]
    for own_law in ("Formula", "Variables"):
        schema["$defs"][own_law]["properties"]["law"] = False
    like = {"type": "string", "description": "Another scenario, whose values this one changes."}
    schema["$defs"]["Scenario"]["properties"]["like"] = like
    schema["patternProperties"] = {"^x-": {"description": "Ignored, so it can hold YAML anchors."}}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def print_schema() -> None:
    """The JSON schema of scenario files."""
    print(json.dumps(file_schema(), indent=1, sort_keys=True))
