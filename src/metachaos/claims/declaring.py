"""What a file of claims can declare: claims, the evidence that they rest on, and slips of the pen."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from metachaos.claims.paper import Paper
from metachaos.claims.verdicts import CLAIM_KINDS, NOT_TESTABLE, VERDICTS, ClaimKind
from metachaos.errors import MetachaosError, quoted, suggest

if TYPE_CHECKING:
    import pandas as pd

#: What a claim returns: numbers, by the names that its criteria and its finding use.
Measurements = Mapping[str, Any]


class Untestable(NamedTuple):
    """Stands in place of a criterion, where the paper does not give what a test would need.

    Example:
        >>> Untestable("the paper does not give its parameters.").reason
        'the paper does not give its parameters.'
    """

    reason: str


class Slip(NamedTuple):
    """A slip of the pen that there is nothing to measure about. List them as `SLIPS` in a file of claims.

    Example:
        >>> SLIPS = [Slip("Eq 2", "The minus should be a plus.")]
    """

    where: str
    correction: str


@dataclass(frozen=True)
class Claim:
    """A statement of a paper, with the arguments of `claim`."""

    function: Callable[[Paper], Measurements]
    where: str
    says: str
    kind: ClaimKind
    figure: str | None
    uses: tuple[str, ...]
    finding: str
    holds: str | Untestable
    conditionally: tuple[str, str] | None
    caveat: str | None
    revised: str | None
    earlier_verdicts: tuple[str, ...]
    earlier_statement: str | None
    in_errata: bool

    @property
    def id(self) -> str:
        """The name of the function, with hyphens."""
        return self.function.__name__.replace("_", "-")


def claim(
    where: str,
    says: str,
    *,
    uses: Iterable[str] = (),
    finding: str,
    holds: str | Untestable,
    conditionally: tuple[str, str] | None = None,
    caveat: str | None = None,
    kind: ClaimKind = "supporting",
    figure: str | None = None,
    revised: str | None = None,
    earlier_verdicts: Iterable[str] = (),
    earlier_statement: str | None = None,
    in_errata: bool = False,
) -> Callable[[Callable[[Paper], Measurements]], Claim]:
    """Make a claim of a function that measures. Its name is the claim's id, and its docstring is the method.

    Args:
        where: The place in the paper.
        says: The statement, in your words.
        uses: The scenarios, studies and evidence that it reads. It is given no others, and reruns with these.
        finding: A format string over the measurements, worded so that it stays true whatever they are.
        holds: The criterion, such as `0.1 < share and slope > 0`. This very text is evaluated, and shown.
        conditionally: A weaker criterion, and a format string that says under what condition the statement holds.
        caveat: A format string with what a reader must know beside the verdict, even if that is `holds`.
        kind: `main` for a result of the abstract. docs/claims.md has the others.
        figure: The figure that shows its evidence, such as `fig2`, if any does.
        revised: How the criterion changed, if you changed it after seeing a result.
        earlier_verdicts: The verdicts that it had before, the first in front, if a revision changed its verdict.
        earlier_statement: What `says` was before, if a revision changed its meaning.
        in_errata: Whether the errata list it even if it does not fail, since a reader would stumble without it.

    Example:
        >>> @claim("Table 3", "Chaos begins near r = 3.57.", uses=["cascade"],
        ...        finding="It begins at {onset:.3f}.", holds="abs(onset - 3.57) < 0.01")
        ... def chaos_onset(paper):
        ...     "The least r of the sweep whose run is chaotic."
        ...     runs = paper.table("cascade")
        ...     return {"onset": runs.loc[runs["regime"] == "chaos", "growth.r"].min()}
        >>> chaos_onset.id
        'chaos-onset'
    """
    if kind not in CLAIM_KINDS:
        raise MetachaosError(f"the kind {quoted(kind)} is not known; {suggest(kind, CLAIM_KINDS)}")
    if not isinstance(holds, str | Untestable):
        raise MetachaosError(f'holds is {quoted(holds)}; write the criterion as text, such as "share > 0.5"')
    if conditionally is not None and (isinstance(conditionally, str) or len(conditionally) != 2):
        raise MetachaosError('conditionally needs a criterion and a condition, such as ("share > 0.5", "Mostly.")')
    earlier = (earlier_verdicts,) if isinstance(earlier_verdicts, str) else tuple(earlier_verdicts)
    for verdict in earlier:
        if verdict not in (known := (*VERDICTS, NOT_TESTABLE)):
            raise MetachaosError(f"the earlier verdict {quoted(verdict)} is not known; {suggest(str(verdict), known)}")
    if (earlier or earlier_statement) and not revised:
        raise MetachaosError("it has an earlier verdict or statement; say under `revised` what changed, and why")

    def declare(function: Callable[[Paper], Measurements]) -> Claim:
        return Claim(
            function=function,
            where=where,
            says=says,
            kind=kind,
            figure=figure,
            uses=_names(uses),
            finding=finding,
            holds=holds,
            conditionally=conditionally,
            caveat=caveat,
            revised=revised,
            earlier_verdicts=earlier,
            earlier_statement=earlier_statement,
            in_errata=in_errata,
        )

    return declare


@dataclass(frozen=True)
class Evidence:
    """A function whose table is made by a job of its own, with the arguments of `evidence`."""

    function: Callable[..., pd.DataFrame]
    uses: tuple[str, ...]
    changes: Mapping[str, Mapping[str, object]]
    for_each: tuple[object, ...]


def evidence(
    *,
    uses: Iterable[str] = (),
    changes: Mapping[str, Mapping[str, object]] | None = None,
    for_each: Iterable[object] = (),
) -> Callable[[Callable[..., pd.DataFrame]], Evidence]:
    """Make a stored table of a function that returns a frame. Claims use and read it by the function's name.

    It is made again when what it uses changes, or the code that it calls, and never for the sake of a criterion.

    Args:
        uses: The scenarios, studies and other evidence that it reads.
        changes: For some of those scenarios, changes as for `Scenario.replace`. The function is given the changed
            scenario, so an edit of a value that is replaced here does not make the table again.
        for_each: Some values, for each of which a table `<function>_<value>` is made. The function takes the value as
            its second argument, and `{}` stands for it in the names of `uses` and `changes`.

    Example:
        >>> from metachaos import summarise
        >>> @evidence(uses=["cascade"])
        ... def many_starts(paper):
        ...     "The sweep from 100 random starts."
        ...     return summarise(paper["cascade"].replace(initial={"uniform": [0, 1]}, replicates=100))
    """
    used, changed = _names(uses), dict(changes or {})
    if unused := [name for name in changed if name not in used]:
        raise MetachaosError(f"{quoted(unused[0])} has changes but is not listed under `uses`; add it there")

    def declare(function: Callable[..., pd.DataFrame]) -> Evidence:
        return Evidence(function, used, changed, tuple(for_each))

    return declare


def _names(uses: Iterable[str]) -> tuple[str, ...]:
    names = [uses] if isinstance(uses, str) else list(uses)
    if not all(isinstance(name, str) for name in names):
        raise MetachaosError('`uses` takes names in quotes, such as uses=["fig1"]')
    return tuple(sorted(set(names)))
