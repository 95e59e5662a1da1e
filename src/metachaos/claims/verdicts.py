"""The three verdicts, and the columns of the table that holds them."""

HOLDS, CONDITIONAL, FAILS = VERDICTS = ("holds", "holds with conditions", "fails as printed")

COLUMNS = (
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
)
