"""The settings that set each scenario of a figure apart from the others."""

from collections.abc import Mapping, Sequence

from metachaos.figures.quantities import quantities_of
from metachaos.scenario.changes import leaves, overwrites
from metachaos.scenario.names import full_key
from metachaos.scenario.scenario import Scenario

_ByName = dict[str, object]  # by dotted name

_RUN_KEYS = ("initial", "start_at_stable_equilibrium", "transient", "generations", "replicates", "seed")
_INCIDENTAL = ("control.starts", "mutant.control.starts", "mutant.arrives", "mutant.density")


def contrasts(scenarios: Sequence[Scenario]) -> list[_ByName]:
    """For each scenario, the values of its model that the others do not all share.

    Scenarios with the same model are told apart by their start, length and seed.
    """
    settings = [scenario.settings() for scenario in scenarios]
    models, runs = [], []
    for scenario, data in zip(scenarios, settings, strict=True):
        models.append(_fixed({"model": data["model"]}, data, scenario.swept))
        run = _fixed({key: data[key] for key in _RUN_KEYS if key in data}, data, scenario.swept)
        start = quantities_of(scenario).start
        runs.append({start if name == "initial" else name: value for name, value in run.items()})
    found = []
    for model, run in zip(models, runs, strict=True):
        same_model = [its_run for its_model, its_run in zip(models, runs, strict=True) if its_model == model]
        found.append(_apart(model, models) | _apart(run, same_model))
    return found


def _fixed(part: Mapping[str, object], data: dict[str, object], swept: Sequence[str]) -> _ByName:
    """The values in a part of a scenario's data that hold for all its runs."""

    def varies(name: str) -> bool:
        keys = full_key(name)
        return any(overwrites(full_key(other), keys, data) or other.startswith(f"{name}.") for other in swept)

    return {name: value for name, value in leaves(part) if value != "none" and not varies(name)}


def _apart(own: _ByName, everyone: Sequence[_ByName]) -> _ByName:
    names = sorted(own, key=lambda name: name in _INCIDENTAL)
    return {name: own[name] for name in names if any(_differs(name, own[name], other) for other in everyone)}


def _differs(name: str, value: object, other: _ByName) -> bool:
    """Where the other has no such setting, a parameter is worth showing, but not a kind, a switch or an event."""
    if name in other:
        return other[name] != value
    return not isinstance(value, str | bool) and name not in _INCIDENTAL
