"""The statements of Doebeli 1995, "Dispersal and dynamics"."""

from metachaos.claims.claim import Slip
from metachaos.claims.doebeli1995 import (
    asymmetry,
    emigration_control,
    ess,
    high_dispersal,
    one_patch,
    rate_control,
    selection,
    timing,
)

TOPICS = (one_patch, emigration_control, asymmetry, high_dispersal, timing, rate_control, ess, selection)
SLIPS: tuple[Slip, ...] = ()
