"""The three verdicts and what they mean, the kinds of claim, and the columns of the table that holds them."""

from typing import Literal, get_args

HOLDS, CONDITIONAL, FAILS = VERDICTS = ("holds", "holds with conditions", "fails as printed")  # the best first
NOT_TESTABLE, NOT_MEASURABLE = "not testable", "not measurable"

#: The one standard that every claim is held to.
MEANINGS = {
    HOLDS: "The statement is true as far as it reaches. One that says “never” or “always” has no exception in a "
    "search over the ranges that the paper allows. One without a hedge is true in at least 95% of the cases that we "
    "tried, one that says “typically” or “often” in more than half, and one that says “can” or describes a single run "
    "in a case that we show. Where the paper gives no parameters, a bare majority of our own cases is no verdict: the "
    "statement must be true in every kind of case that we tried. Where the paper leaves a choice open, the reading "
    "that fits the rest of the paper is used.",
    CONDITIONAL: "It falls short of that, but is true in the paper's own example, in most runs of the paper's own "
    "model, or over a range of parameters that we can name. The condition says where.",
    FAILS: "We found it true in none of these ways. A statement about one number or formula either holds or fails. "
    "Where the paper gives no parameters, a failure does not show that the authors' runs were wrong.",
}

ClaimKind = Literal["main", "supporting", "example", "identity", "misprint", "quotation", "open question"]
CLAIM_KINDS: tuple[ClaimKind, ...] = get_args(ClaimKind)

TEXT_COLUMNS = (
    "paper",
    "claim",
    "verdict",
    "where",
    "statement",
    "method",
    "evidence",
    "holds_if",
    "holds_with_conditions_if",
    "condition",
    "measurements",
    "kind",
    "revised",
    "earlier_statement",
    "caveat",
)
