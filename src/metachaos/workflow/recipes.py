"""What each output is made from. The rules are the only record of that: their `input`, `output` and `params`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from metachaos.fingerprint import data_digest
from metachaos.results.stamps import Stamp
from metachaos.scenario.scenario import Scenario
from metachaos.workflow import code
from metachaos.workflow.host import Expansion
from metachaos.workflow.job import listed


@dataclass(frozen=True)
class Recipe:
    """One job of a rule. Its outputs are current if they bear its stamp."""

    rule: Expansion
    #: The recipe of each input. One that another workflow makes has none, and is left to Snakemake.
    makers: Mapping[Path, "Recipe"]

    @property
    def name(self) -> str:
        """The scenario, study or figure that it is about, if any."""
        wildcards = self.rule.wildcards
        return wildcards.get("scenario") or wildcards.get("study") or wildcards.get("figure") or ""

    @cached_property
    def outputs(self) -> list[Path]:
        """The files that it makes, apart from the one that holds their stamp."""
        return listed({name: files for name, files in self.rule.output.items() if name != "stamp"})

    @cached_property
    def stamp(self) -> Stamp:
        """All that the outputs depend on. Shards do not count, since they change no byte."""
        shards = listed({name: files for name, files in self.rule.input.items() if name.startswith("shard_")})
        return _stamp(self.rule.params, [maker.id for path, maker in self.makers.items() if path not in shards])

    @cached_property
    def id(self) -> str:
        """The digest of the stamp."""
        return data_digest(self.stamp)


def _stamp(params: Mapping[str, Any], inputs: list[str]) -> Stamp:
    settings = {name: value for name, value in params.items() if name != "code"}
    return {"settings": settings, "code": params["code"], "inputs": inputs}


def stamps_outside_the_workflow(scenario: Scenario) -> tuple[Stamp, Stamp]:
    """The stamps that the rules `simulate` and `summarise` give their tables, so that the workflow can adopt them."""
    simulation = _stamp({"scenario": scenario.settings(), "code": code.simulating()}, [])
    return simulation, _stamp({"code": code.simulating()}, [data_digest(simulation)])


class Recipes:
    """The recipes of a workflow, worked out as they are asked for."""

    def __init__(self, expand: Callable[[Path], Expansion | None]) -> None:
        self._expand = expand
        self._known: dict[Path, Recipe] = {}

    def __getitem__(self, output: Path) -> Recipe:
        """The recipe of one of our files."""
        if (recipe := self.get(output)) is None:
            raise KeyError(output)
        return recipe

    def get(self, output: Path) -> Recipe | None:
        """The recipe of a file, or None if no rule of ours makes it."""
        if output not in self._known and (rule := self._expand(output)):
            makers = {path: maker for path in listed(rule.input) if (maker := self.get(path))}
            self._known.update(dict.fromkeys(listed(rule.output), Recipe(rule, makers)))
        return self._known.get(output)
