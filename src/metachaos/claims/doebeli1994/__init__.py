"""Doebeli 1994, "Intermittent chaos in population dynamics"."""

from metachaos.claims.claim import Slip
from metachaos.claims.doebeli1994 import fecundities, first_route, model, regions, scaling, second_route

TOPICS = (model, first_route, scaling, fecundities, second_route, regions)
SLIPS: tuple[Slip, ...] = ()
