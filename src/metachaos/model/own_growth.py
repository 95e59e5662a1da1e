"""Growth by formulas of the user's own: a fitness per capita, or the next value of each of several variables."""

from abc import abstractmethod
from collections.abc import Callable
from functools import lru_cache
from graphlib import CycleError
from typing import Annotated, Self

import numpy as np
from pydantic import ConfigDict, Field, model_validator

from metachaos.errors import ScenarioError, close_match, errors_under, quoted, suggest
from metachaos.model.bound import Bound, Parameters
from metachaos.model.dynamics import Dynamics
from metachaos.model.formulas import TIME
from metachaos.model.growth import LAWS, Growth
from metachaos.model.kind import check_length
from metachaos.model.next_values import NextValues
from metachaos.model.per_capita import DENSITY, PerCapita
from metachaos.model.series import ByGeneration, Parameter, Series
from metachaos.model.starts import START_FORMS
from metachaos.model.state import PHENOTYPES, State
from metachaos.reading import limits
from metachaos.reading.document import Key
from metachaos.reading.expression import CONSTANTS, DRAWS, names, names_in, parse
from metachaos.reading.fields import Text, reads
from metachaos.reading.habits import assignment, factors_of, translated
from metachaos.reading.hints import ONE_BY_STAGE, missing_value_advice
from metachaos.reading.words import spelt_as

_COLUMNS = ("run", "generation", "total", "patches", *PHENOTYPES)
_KEYS = ("kind", "law", "formula", "next")  # by which a mapping is told to be a part of the model


class OwnLaw(Growth):
    """Formulas of the user's, beside a value for each of their parameters."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Parameter]

    @property
    @abstractmethod
    def dynamics(self) -> Dynamics:
        """The formulas without their parameters."""

    @property
    @abstractmethod
    def texts(self) -> dict[Key, str]:
        """Each formula by its key."""

    @property
    def defined(self) -> frozenset[str]:
        """The names that it gives a meaning: variables, named parts and parameters."""
        formulas = self.dynamics.formulas
        return frozenset((*formulas.variables, *formulas.parts, *self.__pydantic_extra__))

    @property
    def is_steady(self) -> bool:
        formulas = self.dynamics.formulas
        return not (formulas.has_draws or self.series or formulas.has_time(self.__pydantic_extra__))

    @property
    def series(self) -> dict[str, ByGeneration]:
        return {name: value for name, value in self.__pydantic_extra__.items() if isinstance(value, ByGeneration)}

    @property
    def nanoseconds(self) -> float:
        return self.dynamics.formulas.nanoseconds

    def state(self, patches: int, phenotypes: int) -> State:
        return self.dynamics.state(patches, phenotypes)

    def bind(self, given: Parameters, resident: Bound[Dynamics] | None) -> Bound[Dynamics]:
        driven = sorted(name for name in self.series if isinstance(given.data[name], dict))  # unless it is swept
        series = [Series(np.array(self.series[name].by_generation), self.series[name].period > 0) for name in driven]
        values = given.of(*sorted(self.__pydantic_extra__.keys() - driven))
        return Bound(self.dynamics, values, series=tuple(zip(driven, series, strict=True)))

    def check_lengths(self, patches: int) -> None:
        for name, value in self.__pydantic_extra__.items():
            check_length(value, patches, name)

    def _match_names(self, advice: Callable[[str], str]) -> None:
        """Every parameter must be used, and every name in a formula must have a meaning."""
        given, known = set(self.__pydantic_extra__), self.defined | {TIME, *CONSTANTS}
        used = {}
        for key, text in self.texts.items():
            with errors_under(*key):
                used[key] = names(parse(text, known)) - (self.defined - given)
            for name in sorted(used[key] - known)[:1]:
                if (meant := translated(text, known)) and names_in(meant) <= known:
                    raise ScenarioError(f"{quoted(name)} has no value; give it one, or write {meant!r}", key)
                if len(factors := factors_of(name, known)) > 1:
                    fix = f"give it one, or write ({' * '.join(factors)}) in its place"
                    raise ScenarioError(f"{quoted(name)} has no value; {fix}", key)
        anywhere = set().union(*used.values())
        if unused := sorted(given - anywhere):
            fix = suggest(unused[0], sorted(anywhere))
            if spelt := close_match(unused[0], sorted(anywhere - given)):
                fix += f" Or else correct '{spelt}' in the formula"
            raise ScenarioError(f"is not a parameter of the formula; {fix}", unused[:1])
        for key, own in used.items():
            if missing := sorted(own - known):
                raise ScenarioError(f"{quoted(missing[0])} has no value; {advice(missing[0])}", key)


class Formula(OwnLaw):
    """Your own per-capita fitness as a formula in N, with a value for each other name in it."""

    formula: Text

    @model_validator(mode="after")
    def _names_match(self) -> Self:
        try:
            self._match_names(missing_value_advice)
        except ScenarioError as error:
            sides = assignment(self.formula)
            if error.key == ("formula",) and sides and sides.name.startswith(DENSITY):
                fix = as_next_density(translated(self.formula, self.defined | {TIME}) or "...")
                raise ScenarioError(f"{quoted(self.formula)} has a left side; {fix}", ["formula"]) from None
            raise
        return self

    @property
    def texts(self) -> dict[Key, str]:
        return {("formula",): self.formula}

    @property
    def dynamics(self) -> Dynamics:
        return PerCapita(self.formula)


def as_next_density(formula: str) -> str:
    """The fix for the next density, where it was typed as a growth per capita."""
    return f"replace 'formula', which is per capita, by next: {{{DENSITY}: {formula!r}}}"


class Variables(OwnLaw):
    """The next value of each variable, as a formula in this generation's, with a value for each other name."""

    next: dict[str, Text]
    let: dict[str, Text] = Field(default_factory=dict)
    signed: bool = False
    total: Text | None = None

    @model_validator(mode="before")
    @classmethod
    def _is_by_variable(cls, given: object) -> object:
        if isinstance(given, dict):
            for key, most in (("next", limits.VARIABLES), ("let", limits.NAMED_PARTS)):
                formulas = given[key] if isinstance(given.get(key), dict) else {}
                if len(formulas) > most:
                    raise ScenarioError(f"has {len(formulas)} entries, past the limit of {most}; use fewer", [key])
                if empty := [name for name, formula in formulas.items() if formula is None]:
                    raise ScenarioError("has no formula; write one after a colon, or remove it", [key, empty[0]])
            if not isinstance(given.get("next"), dict) or not given["next"]:
                raise ScenarioError("needs a formula for each variable; write it as {N: r * N * (1 - N)}", ["next"])
        return given

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        for section, named in (("next", self.next), ("let", self.let)):
            for name in named:
                self._check_name(section, name)
        if sum(map(len, self.texts.values())) > limits.FORMULA_LENGTH:
            problem = f"the formulas together pass the limit of {limits.FORMULA_LENGTH:,} characters"
            raise ScenarioError(f"{problem}; name what they share under 'let'", ["next"])
        self._match_names(self._advice_on)
        try:
            self.dynamics.formulas.parts_of(self.let.values())
        except CycleError as error:
            circle = error.args[1]
            raise ScenarioError(f"uses itself ({' in '.join(circle)}); break the circle", ["let", circle[0]]) from None
        if self.total is not None and not self.dynamics.formulas.functions_of([self.total]).isdisjoint(DRAWS):
            raise ScenarioError("has a random draw; make what is observed a variable under 'next'", ["total"])
        return self

    @property
    def texts(self) -> dict[Key, str]:
        texts: dict[Key, str] = {("next", name): formula for name, formula in self.next.items()}
        texts |= {("let", name): formula for name, formula in self.let.items()}
        return texts if self.total is None else texts | {("total",): self.total}

    def _check_name(self, section: str, name: str) -> None:
        if not name.isidentifier():
            raise ScenarioError("is not a name; use letters, digits and _, and start with a letter", [section, name])
        if name == TIME:
            taken = "the generation"
        elif name in self.__pydantic_extra__:
            taken = f"a parameter (a variable's start is initial.{name})" if section == "next" else "a parameter"
        elif section == "let" and name in self.next:
            taken = "a variable"
        elif section == "next" and name in _COLUMNS:
            taken = "a column of the tables"
        elif name in _KEYS or (section == "next" and spelt_as(name, START_FORMS) in START_FORMS):
            taken = "a key of scenario files"
        else:
            return
        raise ScenarioError(f"{quoted(name)} is also the name of {taken}; choose another", [section, name])

    def _advice_on(self, name: str) -> str:
        if name in DRAWS:
            return f"a draw needs brackets, as in {name}()"
        known = [*self.next, *self.let, *self.__pydantic_extra__]
        return f"add '{name}: ...' beside 'next' or under it, or else {suggest(name, known)}"

    def check_lengths(self, patches: int) -> None:
        super().check_lengths(patches)
        if patches * len(self.next) > limits.DENSITIES:
            problem = (
                f"{len(self.next)} variables in {patches:,} patches pass the limit of {limits.DENSITIES:,} densities"
            )
            raise ScenarioError(f"{problem}; use fewer of either", ["next"])
        for name in self.next:
            other, _, patch = name.rpartition("_")
            if patches > 1 and other in self.next and patch.isdecimal() and int(patch) < patches:
                problem = f"{quoted(name)} is also the column of {other} in patch {patch}"
                raise ScenarioError(f"{problem}; choose another name, such as {other}{patch}", ["next", name])

    @property
    def dynamics(self) -> Dynamics:
        return _next_values(tuple(self.next.items()), tuple(sorted(self.let.items())), self.total, self.signed)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Variables) and self.data() == other.data() and list(self.next) == list(other.next)


_next_values = lru_cache(maxsize=256)(NextValues)  # so that its formulas are read once


def read_growth(given: object) -> Growth:
    """A built-in law, a formula for the fitness, or the formulas of several variables."""
    if isinstance(given, dict) and given.keys().isdisjoint(("law", "formula", "next")):
        for key in given:
            if meant := close_match(key, ["formula", "next"]):
                raise ScenarioError(f"unknown key; did you mean '{meant}'?", [key])
    if isinstance(given, dict):
        _check_parameters(given)
    if not (isinstance(given, dict) and ("formula" in given or "next" in given)):
        return LAWS.read(given)
    if "law" in given:
        raise ScenarioError("cannot stand beside a formula; keep one of them", ["law"])
    if "formula" not in given:
        return Variables.read(given)
    if isinstance(given.get("next"), dict):
        raise ScenarioError("cannot stand beside 'formula'; keep one of them", ["next"])
    return Formula.read(given)


def _check_parameters(given: dict[str, object]) -> None:
    """Say where a formula or a matrix belongs, if it stands in the place of a number."""
    sections = [section for key in ("next", "let") if isinstance(section := given.get(key), dict)]
    known = {DENSITY, TIME}.union(given, *sections) - CONSTANTS.keys()
    for key, value in given.items():
        if key in (*_KEYS, *Variables.model_fields):
            continue
        if isinstance(value, list) and any(isinstance(row, list) for row in value):
            raise ScenarioError(f"is a matrix, but a list has one number for each patch; {ONE_BY_STAGE}", [key])
        if isinstance(value, str) and (used := sorted(names_in(value) & known)):
            fix = "move it under 'let'" if sections else "write it into a 'formula', or under 'let' beside 'next'"
            raise ScenarioError(f"{quoted(value)} is not a number, since it depends on {used[0]}; {fix}", [key])


AnyGrowth = Annotated[Growth, reads(read_growth, LAWS)]
