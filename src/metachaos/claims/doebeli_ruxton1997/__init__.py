"""Doebeli & Ruxton 1997: pulses and waves control a chaotic chain of patches.

The paper's random sets of patches are unpublished, and it offers its examples as general features. So an example holds
if most random sets behave like it, and holds with conditions if some do. "Never" allows for fewer than 1% of runs.
"""

from metachaos.claims.claim import Slip
from metachaos.claims.doebeli_ruxton1997 import breakdown, limits, model, patches, pulses, waves

TOPICS = (model, pulses, breakdown, patches, waves, limits)
SLIPS: tuple[Slip, ...] = ()
