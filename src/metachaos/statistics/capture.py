"""The time at which a run reached its cycle."""

import numpy as np

from metachaos.scenario.problem import Problem
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.statistic import OF_THE_CYCLE, OF_THE_REGIME, Batch, Columns, End, Statistic
from metachaos.statistics.tail import SAME, alike, remembered_from
from metachaos.tracer.jit import jit


class Capture(Statistic):
    """The generation after the last in which the total was off its final cycle."""

    place = 21
    decides = (*OF_THE_REGIME, *OF_THE_CYCLE)
    columns = ("capture_time",)  # `regime.py` fills it, for the runs whose cycle attracts
    findings = (
        "capture_tolerance",
        "escape",  # that last generation, or -1 if the ring does not have it
        "captured",
        "waits",
    )

    def start(self, scenario: Scenario, problem: Problem) -> dict[str, float | np.ndarray]:
        return {"capture_tolerance": scenario.measure.capture_tolerance}

    @staticmethod
    def read_end(end: End) -> None:
        course, found = end.course, end.found
        if found["lag"] <= 0:
            return
        for phase in range(int(found["lag"])):
            end.cycle[phase] = end.totals[(course.end - phase) & (len(end.totals) - 1)]
        found["escape"] = _last_escape(end, remembered_from(end), course.end + 1)
        found["captured"] = max(found["escape"] + 1, course.start)
        found["waits"] = found["escape"] < 0 and not course.has_invader  # nobody asks when such a run was captured

    @staticmethod
    def reread(end: End, state: np.ndarray, first: int, stop: int) -> None:
        found = end.found
        found["captured"] = max(_last_escape(end, first, stop) + 1, found["captured"])
        same_phase = end.tail[len(end.tail) - 1 - (end.course.end - stop + 1) % int(found["lag"])]
        distance = SAME * max(abs(end.cycle[0]), end.least_scale)
        if stop > end.last_event + 1 and alike(state, same_phase, end.course.slots, distance):
            found["waits"] = False

    def measure(self, batch: Batch) -> Columns:
        return {"captured": batch.found["captured"].astype(np.int64)}


@jit
def _last_escape(end: End, first: int, stop: int) -> int:
    """The last of some generations in which the total is off its final cycle, or -1."""
    totals, cycle, tolerance = end.totals, end.cycle, end.found["capture_tolerance"]
    mask, length = len(totals) - 1, int(end.found["lag"])
    phase, stride = (end.course.end - (stop - 1)) % length, length * (1 + 64 // length)
    while stop - stride > max(first, end.last_event):  # skip what lies between two exact repeats
        earlier = totals[(stop - 1 - stride) & mask]
        if not abs(earlier - cycle[phase]) <= min(SAME, tolerance) * abs(earlier):
            break
        stop -= stride
    for t in range(stop - 1, first - 1, -1):
        if not abs(totals[t & mask] - cycle[phase]) <= tolerance * max(abs(cycle[phase]), end.least_scale):
            return t
        phase = phase + 1 if phase + 1 < length else 0
    return -1
