"""The statements of Doebeli 1995, "Dispersal and dynamics"."""

from metachaos.claims import Slip

from . import (
    asymmetry,
    emigration_control,
    ess,
    fitted,
    high_dispersal,
    invasion,
    one_patch,
    other_parameters,
    rate_control,
    selection,
    timing,
    windows,
)

EXPECTS_REFUSALS = True  # a reader may edit the models at will
TOPICS = (
    one_patch,
    emigration_control,
    asymmetry,
    high_dispersal,
    timing,
    windows,
    other_parameters,
    rate_control,
    ess,
    selection,
    invasion,
    fitted,
)
SLIPS = (
    Slip(
        "Fig 3, caption", "The functions f and g are those of eq 8, with the local map of eq 6. The caption cites eq 1."
    ),
    Slip(
        "Section 4, after eq 23",
        "“Right of the inflection point” probably means left, which is the destabilising side in section 2, to which "
        "the sentence refers.",
    ),
)
