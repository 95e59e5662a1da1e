"""The sentences that the report, the errata and the README share."""

from typing import NamedTuple

from metachaos.claims.verdicts import NOT_MEASURABLE as NOT_MEASURABLE
from metachaos.claims.verdicts import NOT_TESTABLE as NOT_TESTABLE
from metachaos.claims.verdicts import ClaimKind

#: What it means that a claim has no verdict.
NO_VERDICT = {
    NOT_TESTABLE: "There is no verdict, because the statement is about a model or a run that the paper does not "
    "give, or about general theory and not the paper's model.",
    NOT_MEASURABLE: "An edit to the scenarios of this build has left nothing to measure, so there is no verdict.",
}

REVISED = "Criterion revised after a first result"
DAGGER = "†"
ERRATA = (
    "These are the statements that we could not reproduce, and what a reader needs to know in order to reproduce the "
    "others."
)


class Rubric(NamedTuple):
    """A title, and what a reader should know of all that stands under it."""

    title: str
    remark: str = ""


HEADINGS: dict[ClaimKind, Rubric] = {
    "main": Rubric("Main results", "The results of the abstract."),
    "supporting": Rubric("Supporting claims"),
    "example": Rubric("Single examples", "Each describes one run, and is no general law."),
    "identity": Rubric("Identities", "These follow from algebra or from how the model is built."),
    "misprint": Rubric("Misprints and slips"),
    "quotation": Rubric(
        "Quotations",
        "The paper takes these from other work. A verdict concerns only the paper's wording, applied to the paper's "
        "own model, and says nothing of the work that it cites.",
    ),
    "open question": Rubric(
        "Answers to open questions", "The paper leaves these open, so a different answer is no error of the paper's."
    ),
}
FAILURES = Rubric("Results that fail as printed")
NOTES = Rubric("Notes for reproducing the paper")


def revisions(tally: dict[str, int]) -> str:
    """The tally of revisions, as a sentence."""
    return (
        "Of {revised} claims revised after a first result, {rose} have a better verdict than at first, {fell} a worse "
        "one, {withdrawn} none and {unchanged} the same."
    ).format(**tally)
