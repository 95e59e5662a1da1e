"""What claims and evidence read from the settings of a panel."""

from metachaos import Scenario
from metachaos.claims import NothingToMeasure


def set_size(scenario: Scenario) -> int:
    """The number of controlled patches."""
    chosen = scenario["control.patches"]
    if chosen == "all":
        return scenario["patches"]
    return chosen["random"] if isinstance(chosen, dict) else len(chosen)


def part_of_chain(scenario: Scenario, percent: int) -> int:
    """A percentage of the patches."""
    return round(scenario["patches"] * percent / 100)


def sweep_ends(scenario: Scenario, name: str) -> tuple[float, float]:
    """The ends of a parameter's range, or the least and the greatest of its listed values."""
    axis = scenario["sweep"].get(name)
    if axis is None:
        raise NothingToMeasure(f"{name} is not swept")
    if "values" in axis:
        return min(axis["values"]), max(axis["values"])
    return axis["from"], axis["to" if axis["points"] > 1 else "from"]
