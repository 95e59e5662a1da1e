"""What the blanks of an article stand for, such as `{{ may1976/chaos-onset onset:.2f }}`."""

import re
from collections.abc import Collection, Sequence

from metachaos.claims.verdicts import CONDITIONAL, FAILS, HOLDS
from metachaos.errors import MetachaosError, quoted, suggest
from metachaos.project.papers import paper_of
from metachaos.project.project import published
from metachaos.report import wording
from metachaos.report.findings import Finding, revision_tally
from metachaos.report.replication import Replication
from metachaos.scenario.changes import leaves
from metachaos.scenario.scenario import validated

GAP = "n/a"  # for what an edit has left this build without

_VERDICT_WORDS = {HOLDS: "holds", CONDITIONAL: "conditional", FAILS: "fails", None: "unjudged"}
_FORMAT = re.compile(r"\+?,?(\.\d{1,2})?[efg%]")


class Blanks:
    """The values of one build, as Markdown."""

    def __init__(self, replication: Replication, figures: Sequence[str]) -> None:
        """`figures` are those that the article shows, in its order."""
        self._replication, self._contents, self._figures = replication, replication.contents, figures
        self.has_gaps = False

    def fill(self, blank: str) -> str:
        """The text for what stands between the braces."""
        names, _, form = blank.partition(":")
        article, claims = self._replication.article, self._replication.claims.values()
        match names.split():
            case ["count", *words]:
                return self._shown(self._count(words), form)
            case ["setting", scenario, key]:
                return self._shown(self._setting(scenario, key), form)
            case ["figure", figure]:
                return self._link_to_figure(figure)
            case ["version"]:
                return self._replication.version
            case ["revisions"]:
                return wording.revisions(revision_tally(claims))
            case ["on_claims" | "on_sources" as note]:
                return _escaped(getattr(article, note))
            case [claim] if "/" in claim:
                return self._verdict(claim)
            case [claim, measurement] if "/" in claim:
                return self._shown(self._measurement(claim, measurement), form)
        forms = "PAPER/CLAIM, PAPER/CLAIM MEASUREMENT, setting SCENARIO KEY, figure FIGURE, count WORDS"
        fix = rf"write {forms}, version, revisions, on_claims or on_sources, or \{{\{{ for plain braces"
        raise MetachaosError(f"{quoted(blank.strip())} cannot be filled in; {fix}")

    def has(self, kind: str, name: str, present: Collection[str]) -> bool:
        """Whether the build has a claim, paper, scenario or figure. A name that the project never had is an error."""
        if name in present:
            return True
        lost_papers = [paper for paper in self._replication.article.papers if paper not in self._contents["papers"]]
        if name in self._contents["known"] or name in lost_papers or paper_of(name, lost_papers):
            self.has_gaps = True
            return False
        raise MetachaosError(f"the report has no {kind} {quoted(name)}; {suggest(name, present)}")

    def _claim(self, name: str) -> Finding | None:
        claims = self._replication.claims
        return claims[name] if self.has("claim", name, claims) else None

    def _verdict(self, name: str) -> str:
        if (claim := self._claim(name)) is None:
            return GAP
        link = f"[{claim.outcome}](<#{claim.paper}-{claim.claim}>){wording.DAGGER * claim.dagger}"
        for changed, was in self._replication.changed:
            if changed is claim:
                return f"{link} **(the text was written for “{was}”)**"
        return link

    def _measurement(self, name: str, measurement: str) -> float | None:
        claim = self._claim(name)
        if claim is None or (claim.verdict is None and not claim.measurements):
            return None
        if measurement not in claim.measurements:
            fix = suggest(measurement, claim.measurements)
            raise MetachaosError(f"{name} does not measure {quoted(measurement)}; {fix}")
        return claim.measurements[measurement]

    def _setting(self, name: str, key: str) -> float | str | None:
        if not self.has("scenario", name, self._contents["scenarios"]):
            return None
        scenario = validated(self._contents["scenarios"][name])
        value = scenario.get(key)
        if isinstance(value, int | float | str):
            return value
        if name in self._contents["edited"]:  # which may have changed the kind of model, or listed a value by patch
            return None
        if (ours := published().scenarios.get(name)) and isinstance(ours.get(key), int | float | str):
            return None
        keys = [known for known, _ in leaves(scenario.settings()) if known != key]
        raise MetachaosError(f"{name} has no single value {quoted(key)}; {suggest(key, keys)}")

    def _count(self, words: list[str]) -> int | None:
        """The number of claims that all the words are true of."""
        known = ["main", *_VERDICT_WORDS.values(), *self._contents["papers"]]
        if not all(self.has("paper", word, known) for word in words):
            return None
        claims = self._replication.claims.values()
        return sum(set(words) <= {claim.paper, claim.kind, _VERDICT_WORDS[claim.verdict]} for claim in claims)

    def _link_to_figure(self, name: str) -> str:
        if not self.has("figure", name, self._contents["figures"]):
            return f"Figure {GAP}"
        if name not in self._figures:
            raise MetachaosError(f"{name} has no number, since the article does not show it; add ![]({name})")
        return f"[Figure {self._figures.index(name) + 1}](<#{name}>)"

    def _shown(self, value: float | str | None, form: str) -> str:
        form = form.strip()
        if form and not _FORMAT.fullmatch(form):
            raise MetachaosError(f"{quoted(form)} is not a format; write one like .2f, +.3f, .0%, ,.0f or .3g")
        if value is None:
            self.has_gaps = True
            return GAP
        if isinstance(value, str):
            return _escaped(value)
        usual = ",.0f" if abs(value) >= 1000 else ".4g"
        return format(value, form or usual).replace("-", "\N{MINUS SIGN}")


def _escaped(text: str) -> str:
    """Text that Markdown leaves as it is, on one line."""
    return re.sub(r"([^\w\s]|_)", lambda sign: "\\" * sign[0].isascii() + sign[0], " ".join(text.split()))
