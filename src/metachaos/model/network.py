"""Dispersal between real sites: along measured links, or by a kernel of their distances."""

from functools import lru_cache
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from metachaos.errors import ScenarioError, errors_under, quoted
from metachaos.model.bound import Parameters, grid, total
from metachaos.model.dispersal import NEGLIGIBLE, Linear
from metachaos.model.weights import Weights, linked
from metachaos.reading import limits
from metachaos.reading.expression import CONSTANTS, DRAWS, calls, evaluate, names, number, parse
from metachaos.reading.fields import Fraction, NotSwept, Section, Text, between, per_patch, reads, whole
from metachaos.tracer.arithmetic import FUNCTIONS

_DISTANCE = "distance"
_LARGEST_WEIGHT = 1e300  # of a weight, so that they can be added up
_WRITTEN_OUT = 100  # patches, above which a matrix is kept as its links
_DISTANCES_AT_ONCE = 1_000_000  # distances
_FIXED = NotSwept("is the same in all runs; sweep d, or write one scenario for each network")

_Triples = tuple[np.ndarray, np.ndarray, np.ndarray]  # the source, the target and the weight of each link


def _checked(given: object, high: float, are_whole: bool = False) -> np.ndarray:
    """A list of numbers from 0 to some limit. Only one that is not plainly valid is read number by number."""
    if not isinstance(given, list):
        raise ScenarioError(f"{quoted(given)} is not a list; write it as [a, b, ...]")
    if {int, float}.issuperset(map(type, given)):
        values = np.array(given, float)
        if ((values >= 0) & (values <= high)).all() and not (are_whole and (values % 1).any()):
            return values + 0.0
    return np.array(per_patch(whole(0, int(high)) if are_whole else between(0, high))(given), float)


def _read_patches(given: object) -> list[int]:
    return _checked(given, limits.PATCHES - 1, are_whole=True).astype(int).tolist()


_LinkEnds = Annotated[list[int], reads(_read_patches, list[int | str]), _FIXED]


class Links(Section):
    """Only the links that exist, as three lists. Patches count from 0."""

    from_: _LinkEnds = Field(alias="from")
    to: _LinkEnds
    weight: Annotated[
        list[float], reads(lambda given: _checked(given, _LARGEST_WEIGHT).tolist(), list[float | str]), _FIXED
    ]

    @model_validator(mode="after")
    def _are_distinct(self) -> Self:
        if not len(self.from_) == len(self.to) == len(self.weight):
            raise ScenarioError("its lists differ in length; give each one value per link")
        pairs, counts = np.unique(np.array(self.from_, int) * limits.PATCHES + self.to, return_counts=True)
        if (counts > 1).any():
            source, target = divmod(pairs[counts.argmax()], limits.PATCHES)
            raise ScenarioError(f"the link from {source} to {target} is given twice; keep one")
        return self


def _read_weights(given: object) -> list[list[float]] | Links:
    if isinstance(given, dict):
        return Links.read(given)
    if not (isinstance(given, list) and given):
        raise ScenarioError("is not a matrix; write it as [[0, 1], [2, 0]], or as {file: links.csv}")
    matrix = np.empty((len(given), len(given)))
    for index, row in enumerate(given):
        with errors_under(index):
            if len(values := _checked(row, _LARGEST_WEIGHT)) != len(given):
                raise ScenarioError(f"has {len(values)} values; give {len(given)}")
        matrix[index] = values
    if len(matrix) <= _WRITTEN_OUT:
        return matrix.tolist()
    is_kept = matrix > 0
    is_kept[-1, -1] = True  # so that the links still show the number of patches
    targets, sources = np.nonzero(is_kept)
    return Links.model_construct(from_=sources.tolist(), to=targets.tolist(), weight=matrix[is_kept].tolist())


def _read_sites(given: Any) -> list[list[float]]:
    """The coordinates of each site, from those or from a column for each direction."""
    if isinstance(given, dict) and all(isinstance(column, list) for column in given.values()):
        if len({len(column) for column in given.values()}) > 1:
            raise ScenarioError("its columns differ in length; give each one value per site")
        given = [list(site) for site in zip(*given.values(), strict=True)]
    if not (isinstance(given, list) and given):
        raise ScenarioError("lists no sites; write them as [[0, 0], [3, 4]], or as {file: sites.csv, columns: [x, y]}")
    if len(given) > limits.SITES:
        raise ScenarioError(f"passes the limit of {limits.SITES:,} sites; give the links as 'weights'")
    sites: list[list[float]] = []
    for index, site in enumerate(given):
        with errors_under(index):
            sites.append([number(value) for value in (site if isinstance(site, list) else [site])])
            if not 1 <= len(sites[-1]) <= 3 or len(sites[-1]) != len(sites[0]):
                raise ScenarioError(f"has {len(sites[-1])} coordinates; give all sites the same number, from 1 to 3")
    return sites


@lru_cache(maxsize=4)
def _by_kernel(sites: tuple[tuple[float, ...], ...], kernel: str) -> _Triples:
    tree, places = parse(kernel), np.array(sites).T
    if unknown := sorted(names(tree) - {_DISTANCE, *CONSTANTS}):
        raise ScenarioError(f"{quoted(unknown[0])} has no value; use only numbers and {_DISTANCE}")
    if any(name in DRAWS for name, _ in calls(tree)):
        raise ScenarioError("has a random draw; remove it, since a network is the same in all runs")
    found, count = [], 0
    for targets in np.array_split(np.arange(len(sites)), len(sites) ** 2 // _DISTANCES_AT_ONCE + 1):
        with np.errstate(all="ignore"):
            distance = np.sqrt(total(np.square(along[targets, None] - along) for along in places))
            weights = np.ones_like(distance) * evaluate(tree, {_DISTANCE: distance}, FUNCTIONS)
        weights[np.arange(len(targets)), targets] = 0
        for row, source in np.argwhere(~((weights >= 0) & (weights <= _LARGEST_WEIGHT)))[:1]:
            where = f"between the sites {source} and {targets[row]}, at the distance {distance[row, source]:g}"
            raise ScenarioError(f"is {weights[row, source]:g} {where}; make it finite and at least 0")
        rows, sources = np.nonzero(weights)
        found.append((sources, targets[rows], weights[rows, sources]))
        if (count := count + len(rows)) > limits.LINKS:
            fix = f"cut it off, as in ({kernel}) * ({_DISTANCE} < 10)"
            raise ScenarioError(f"passes the limit of {limits.LINKS:,} links; {fix}")
    sources, targets, weights = map(np.concatenate, zip(*found, strict=True))
    return sources, targets, weights


class Network(Linear):
    """A fraction d leaves each patch j, and is shared in proportion to weights[i][j], or to a kernel of distance."""

    kind: Literal["network"]
    d: Fraction
    weights_: Annotated[
        list[list[float]] | Links | None, reads(_read_weights, list[list[float | str]] | Links), _FIXED
    ] = Field(None, alias="weights")
    sites: Annotated[list[list[float]] | None, reads(_read_sites, list[float | str | list[float | str]]), _FIXED] = None
    kernel: Text | None = None

    alternatives: ClassVar = {"weights": ("sites",), "kernel": ("weights",)}
    other_lists: ClassVar[tuple[str, ...]] = ("weights", "sites")
    independent: ClassVar[bool] = True

    @model_validator(mode="after")
    def _has_links(self) -> Self:
        with errors_under("kernel"):
            self._links()
        return self

    def _links(self) -> _Triples:
        if isinstance(self.weights_, Links):
            return np.array(self.weights_.from_, int), np.array(self.weights_.to, int), np.array(self.weights_.weight)
        if self.weights_ is not None:
            targets, sources = np.nonzero(matrix := np.array(self.weights_))
            return sources, targets, matrix[targets, sources]
        assert self.sites is not None and self.kernel is not None
        return _by_kernel(tuple(map(tuple, self.sites)), self.kernel)

    def check(self, patches: int) -> None:
        if not isinstance(self.weights_, Links):
            self._require(len(self.weights_ or self.sites or ()), patches)
        elif (last := max([*self.weights_.from_, *self.weights_.to], default=0)) >= patches:
            fix = f"count them from 0, or set 'patches: {last + 1}'"
            raise ScenarioError(f"has a link of patch {last}, but there are {patches} patches; {fix}", ["weights"])
        super().check(patches)

    def isolated(self, patches: int) -> np.ndarray:
        """The patches from which no link leads."""
        sources, _, weights = self._links()
        return np.flatnonzero(np.bincount(sources, weights, patches) == 0)

    def sources(self, patches: int) -> float:
        return 3 * len(self._links()[0]) / patches  # a link takes as long as three entries of a band

    def weights(self, given: Parameters, patches: int) -> list[Weights]:
        """Those who have nowhere to go come back."""
        sources, targets, weights = self._links()
        sums = np.bincount(sources, weights, patches)
        shares = weights / np.where(sums > 0, sums, 1)[sources]
        home, kept, d = np.flatnonzero(sums == 0), shares >= NEGLIGIBLE, given["d"][0]
        sources, targets = np.r_[sources[kept], home], np.r_[targets[kept], home]
        return [linked(patches, sources, targets, np.r_[shares[kept], np.ones(len(home))], grid([1 - d, d]))]
