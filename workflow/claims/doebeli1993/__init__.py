"""Doebeli 1993, "The evolutionary advantage of controlled chaos"."""

from metachaos.claims import Slip

from . import control, fitted, intermittency, invasion, self_control

TOPICS = (control, self_control, invasion, intermittency, fitted)
EXPECTS_REFUSALS = True  # a reader may edit the models at will
SLIPS: tuple[Slip, ...] = (
    Slip("Eq 2", "The left side should be N(t+1) − N*, as it is in eq 4, and not N(t+1) − N(t)."),
    Slip(
        "Around eq 5",
        "Where ε stands for the control constant, read c. This looks like a fault of our transcription.",
    ),
    Slip(
        "Eq 5",
        "This is right, but easily misread. The divisor of ln λ₀ is the whole product q λ₀, as the formula for the "
        "optimal c confirms.",
    ),
)
