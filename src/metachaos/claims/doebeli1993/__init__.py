"""Doebeli 1993, "The evolutionary advantage of controlled chaos"."""

from metachaos.claims.claim import Slip
from metachaos.claims.doebeli1993 import control, intermittency, invasion, self_control

TOPICS = (control, self_control, invasion, intermittency)
SLIPS: tuple[Slip, ...] = ()
