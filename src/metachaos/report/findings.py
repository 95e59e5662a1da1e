"""Which claims are shown where. The report, the errata and the README all select them here."""

import json
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypedDict

from metachaos.claims.source import Source
from metachaos.claims.verdicts import (
    CLAIM_KINDS,
    CONDITIONAL,
    FAILS,
    HOLDS,
    NOT_MEASURABLE,
    NOT_TESTABLE,
    VERDICTS,
    ClaimKind,
)
from metachaos.report import wording

ROSE, FELL, WITHDRAWN, UNCHANGED = MOVEMENTS = ("rose", "fell", "withdrawn", "unchanged")
_APART: tuple[ClaimKind, ...] = ("misprint", "quotation", "open question")  # never among the results that fail


class Remarks(TypedDict):
    """What the code of a paper's claims says beyond the claims table."""

    figures: dict[str, str | None]  # by claim
    slips: list[dict[str, str]]


NO_REMARKS: Remarks = {"figures": {}, "slips": []}


def remarks_on(source: Source) -> Remarks:
    """Collect them as plain data, so that the job that writes the report need not import the claims."""
    claims = source.claims.values()
    return {
        "figures": {claim.id: claim.figure and f"{source.paper}/{claim.figure}" for claim in claims},
        "slips": [slip._asdict() for slip in source.slips],
    }


@dataclass(frozen=True)
class Finding:
    """A row of the claims table, with its figure."""

    paper: str
    claim: str
    kind: ClaimKind
    verdict: str | None
    where: str
    statement: str
    method: str
    evidence: str
    holds_if: str | None
    holds_with_conditions_if: str | None
    condition: str | None  # only if the verdict rests on it
    measurements: dict[str, float | None]
    revised: str | None
    tables: list[str]
    figure: str | None  # None if there is no such figure to link to
    caveat: str | None = None  # stands beside the verdict, whatever that is
    earlier_verdicts: Sequence[str] = ()
    earlier_statement: str | None = None
    in_errata: bool = False

    def named(self, verdict: str | None) -> str:
        """A verdict on this claim, or why there is none."""
        if verdict is not None:
            return verdict
        return NOT_TESTABLE if self.holds_if is None else NOT_MEASURABLE

    @property
    def outcome(self) -> str:
        """Its verdict, or why there is none."""
        return self.named(self.verdict)

    @property
    def dagger(self) -> bool:
        """Whether a revision changed its verdict or its paraphrase."""
        return bool(self.earlier_verdicts or self.earlier_statement)

    @property
    def movement(self) -> str | None:
        """How its verdict compares with its first, as one of `MOVEMENTS`. None if it was never revised."""
        if not self.revised:
            return None
        first = self.earlier_verdicts[0] if self.earlier_verdicts else self.outcome
        if first == self.outcome:
            return UNCHANGED
        if self.verdict is None:
            return WITHDRAWN
        ranks = (*VERDICTS, NOT_TESTABLE)
        return ROSE if ranks.index(self.verdict) < ranks.index(first) else FELL

    @property
    def is_erratum(self) -> bool:
        """Whether the errata list it."""
        return self.verdict == FAILS or self.in_errata or (self.kind == "misprint" and self.verdict != HOLDS)

    @property
    def figure_label(self) -> str:
        """The text of a link to its figure."""
        name = str(self.figure).rpartition("/")[2]
        if numbered := re.fullmatch(r"fig(\d+)", name):
            return f"Fig {numbered[1]}"
        words = re.sub(r"^fig(\d+)", r"Fig \1", name).replace("_", " ")
        return f"figure “{words}”"


class Topic(NamedTuple):
    """What stands under one heading."""

    heading: wording.Rubric
    findings: list[Finding]
    slips: list[dict[str, str]]


class Findings:
    """The findings on one paper, in its order."""

    def __init__(
        self, paper: str, rows: Iterable[Mapping[str, Any]], remarks: Remarks, figures: Collection[str], on_sources: str
    ) -> None:
        """`rows` are those of the claims table, and `figures` the names of the figures that can be linked to.

        `on_sources` is the article's note on the copies of the papers, which stands above any misprints.
        """
        self.all = [_finding(row, remarks, figures) for row in rows if row["paper"] == paper]
        self.main = [finding for finding in self.all if finding.kind == "main"]
        self._slips, self._on_sources = remarks["slips"], on_sources

    def by_kind(self) -> list[Topic]:
        """All of them, the main results first."""
        topics = [self._of_kind(kind, self.all) for kind in CLAIM_KINDS]
        return [topic for topic in topics if topic.findings or topic.slips]

    def errata(self) -> list[Topic]:
        """What fails, what a reader would stumble over, and what is listed apart. A main result comes first."""
        listed = sorted(
            (one for one in self.all if one.is_erratum), key=lambda finding: CLAIM_KINDS.index(finding.kind)
        )
        results = [finding for finding in listed if finding.kind not in _APART]
        topics = [
            Topic(wording.FAILURES, [finding for finding in results if finding.verdict == FAILS], []),
            Topic(wording.NOTES, [finding for finding in results if finding.verdict != FAILS], []),
            *(self._of_kind(kind, listed) for kind in _APART),
        ]
        return [topic for topic in topics if topic.findings or topic.slips]

    def _of_kind(self, kind: ClaimKind, findings: list[Finding]) -> Topic:
        heading = wording.HEADINGS[kind]
        chosen = [finding for finding in findings if finding.kind == kind]
        if kind == "misprint":
            return Topic(heading._replace(remark=self._on_sources), chosen, self._slips)
        return Topic(heading, chosen, [])


def revision_tally(findings: Iterable[Finding]) -> dict[str, int]:
    """How many `claims` there are, how many were `revised`, and how many of those made each of the `MOVEMENTS`."""
    moved = [finding.movement for finding in findings]
    counts = {movement: moved.count(movement) for movement in MOVEMENTS}
    return {"claims": len(moved), "revised": sum(counts.values()), **counts}


def _finding(row: Mapping[str, Any], remarks: Remarks, figures: Collection[str]) -> Finding:
    figure = remarks["figures"][row["claim"]]
    derived = {
        "condition": row["condition"] if row["verdict"] == CONDITIONAL else None,
        "measurements": json.loads(row["measurements"]),
        "figure": figure if figure in figures else None,
    }
    return Finding(**{**row, **derived})
