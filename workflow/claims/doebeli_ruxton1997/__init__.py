"""Doebeli & Ruxton 1997: pulses and waves control a chaotic chain of patches.

The paper's random sets of patches are unpublished. Its examples are shown on sets that were found by search, and its
general statements are tested on sets drawn at random.
"""

from metachaos.claims import Slip

from . import abstract, breakdown, limits, model, patches, pulses, waves

TOPICS = (abstract, model, pulses, breakdown, patches, waves, limits)
EXPECTS_REFUSALS = True  # a reader may edit the models at will
SLIPS = (
    Slip(
        "Figs 1 and 2",
        "The captions count 80 populations. The text labels them from 0 and includes patch 80, so we read this as "
        "n = 80, which makes 81 patches.",
    ),
    Slip(
        "Section 3",
        "Patches 42 to 57 are called central, which is meant loosely. They lie away from both margins, as the argument "
        "needs, but to the right of the middle patch, which is number 40.",
    ),
)
