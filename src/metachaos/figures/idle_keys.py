"""The warnings about a valid figure."""

from collections.abc import Iterator, Mapping
from typing import Any

from metachaos.figures.figure import Figure
from metachaos.reading.document import Inheriting, Key
from metachaos.reading.section import keys_of
from metachaos.scenario.scenario import Scenario

_MEANT = {"colour": "; to colour what it draws, write colours: {total: red}", "mark": "; write marks: [{x: 3.57}]"}


def idle_keys(figure: Figure, typed: Mapping[str, Any], scenarios: Mapping[str, Scenario]) -> Iterator[tuple[Key, str]]:
    """The keys of its panels that have no effect. `typed` has the data that each panel was read from.

    A key that a panel ignores is no slip if a YAML anchor brought it, or if it serves another panel as well.
    """
    for letter, panel in figure.panels.items():
        own = typed[letter]
        inherited = own.inherited if isinstance(own, Inheriting) else []
        for key in sorted(own.keys() - {*keys_of(type(panel)).values(), *inherited}):
            users = [other for other, its in figure.panels.items() if key in keys_of(type(its)).values()]
            if own[key] is not None and all(typed[other].get(key) != own[key] for other in users):
                problem = f"a {panel.kind} panel ignores '{key}'{_MEANT.get(key, '; remove it')}"
                yield ("panels", letter, key), problem
        if panel.scenario is not None and panel.scenario in scenarios:
            for key, problem in panel.doubts(scenarios[panel.scenario]):
                yield ("panels", letter, key), problem
