"""The statements of Doebeli 1995, "Dispersal and dynamics"."""

TOPICS = (
    "one_patch",
    "emigration_control",
    "asymmetry",
    "high_dispersal",
    "timing",
    "rate_control",
    "ess",
    "selection",
)
