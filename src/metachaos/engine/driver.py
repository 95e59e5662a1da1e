"""Run blocks through a compiled kernel and judge each run, without returning to Python in between."""

import math
from collections.abc import Callable
from enum import IntEnum
from functools import cache
from typing import NamedTuple

import numpy as np

from metachaos.engine.layout import History, Integer
from metachaos.statistics import tail
from metachaos.statistics.tail import Array
from metachaos.tracer.jit import call_inside, compiled, jit

BATCHES = 16  # of the measured generations, for standard errors
RING = 2**13  # the most generations whose totals a block remembers
_SAME = 1e-9  # the relative distance from its final cycle at which a run cannot leave it again
_BOUNDED = 12  # doublings within which a tangent may be one that neither grows nor shrinks


class Plan(NamedTuple):
    """What to do with each block."""

    kernel: int
    start: int  # the generation that the blocks are in
    transient: int  # the first measured generation
    end: int  # one after the last
    last_event: int  # the generation by which the mutant has arrived and control has started
    lag: int
    slots: int
    patches: int
    period_tolerance: float
    capture_tolerance: float
    extinct_below: float


class Room(NamedTuple):
    """Memory for one block at a time."""

    block: Array  # [row, lane]
    history: Array  # [generation in a ring, History, lane]
    states: Array  # [generation, slots then debts, lane]
    cycles: Array  # [phase, lane]: the totals of each run's cycle, with phase 0 at the end of the run
    arrays: Array  # the addresses that the kernel takes
    integers: Array
    monitor: Array  # [Monitor]


class Monitor(IntEnum):
    """What another thread can see of a running batch, and tell it."""

    GENERATIONS = 0  # done so far, over all its runs
    STOP = 1


class Found(IntEnum):
    """The columns of `Results.found`."""

    PERIOD = 0  # as from `tail.period`
    CAPTURE = 1
    LEAST_STRETCH = 2  # of the followed vector, in any one generation of the last period
    RISING = 3
    STEADY = 4
    FINITE = 5


class Results(NamedTuple):
    """What is written for each run."""

    found: Array  # [run, Found]
    marks: Array  # [run, batch boundary, (generation, norm, doublings)]
    extinct: Array  # [run, slot]
    totals: Array  # [run, stored generation]
    states: Array  # [run, stored generation, slots then debts]


@jit
def _advance(plan: Plan, room: Room, first: int, stop: int, record: int) -> None:
    room.integers[Integer.FIRST.value] = first
    room.integers[Integer.STOP.value] = stop
    room.integers[Integer.RECORD.value] = record
    call_inside(plan.kernel, room.arrays.ctypes.data, room.integers.ctypes.data)


@jit
def _copy(source: Array, target: Array) -> None:
    for row in range(source.shape[0]):
        for lane in range(source.shape[1]):
            target[row, lane] = source[row, lane]


@jit
def _mark(room: Room, lane: int, t: int, marks: Array, index: int) -> None:
    row = t & (len(room.history) - 1)
    marks[index, 0] = t
    marks[index, 1] = room.history[row, History.NORM.value, lane]
    marks[index, 2] = room.history[row, History.DOUBLINGS.value, lane]


@jit
def _simulate(plan: Plan, room: Room, out: Results, run: int, lanes: int) -> None:
    """Advance to the end in segments, the last of which is the tail, and copy out what is stored."""
    segment, mask, size = len(room.states), len(room.history) - 1, room.states.shape[1]
    totals_from, states_from = plan.end - out.totals.shape[1], plan.end - out.states.shape[1]
    first, batch = plan.start, 0
    while first <= plan.end and not room.monitor[Monitor.STOP.value]:
        stop = first + (plan.end - first) % segment + 1
        _advance(plan, room, first, stop, 1 if stop > states_from else 0)
        for lane in range(lanes):
            for t in range(max(first, totals_from), min(stop, plan.end)):
                out.totals[run + lane, t - totals_from] = room.history[t & mask, History.TOTAL.value, lane]
            for t in range(max(first, states_from), min(stop, plan.end)):
                for slot in range(size):
                    out.states[run + lane, t - states_from, slot] = room.states[t - first, slot, lane]
        while batch <= BATCHES:
            t = plan.transient + (plan.end - plan.transient) * batch // BATCHES
            if t >= stop:
                break
            for lane in range(lanes):
                _mark(room, lane, t, out.marks[run + lane], batch)
            batch += 1
        room.monitor[Monitor.GENERATIONS.value] += (stop - first) * lanes
        first = stop


@jit
def _last_escape(plan: Plan, room: Room, lane: int, period: int, first: int, stop: int) -> int:
    """The last of some generations in which the total is off the final cycle, or -1."""
    mask, stride = len(room.history) - 1, period * (1 + 64 // period)
    phase = (plan.end - (stop - 1)) % period
    while stop - stride > max(first, plan.last_event):  # skip what lies between two exact repeats
        earlier = room.history[(stop - 1 - stride) & mask, History.TOTAL.value, lane]
        if not abs(earlier - room.cycles[phase, lane]) <= min(_SAME, plan.capture_tolerance) * earlier:
            break
        stop -= stride
    for t in range(stop - 1, first - 1, -1):
        expected = room.cycles[phase, lane]
        if not abs(room.history[t & mask, History.TOTAL.value, lane] - expected) <= plan.capture_tolerance * expected:
            return t
        phase = phase + 1 if phase + 1 < period else 0
    return -1


@jit
def _steady(room: Room, lane: int, first: int, stop: int) -> bool:
    """Whether the total has the same range, within 2%, in the first and the last third of some generations."""
    mask, third = len(room.history) - 1, (stop - first) // 3
    early_low, early_high, late_low, late_high = math.inf, 0.0, math.inf, 0.0
    for step in range(third):
        early = room.history[(first + step) & mask, History.TOTAL.value, lane]
        late = room.history[(stop - 1 - step) & mask, History.TOTAL.value, lane]
        early_low, early_high = min(early_low, early), max(early_high, early)
        late_low, late_high = min(late_low, late), max(late_high, late)
    return abs((late_high - late_low) - (early_high - early_low)) <= 0.02 * (early_high - early_low)


@jit
def _judge(plan: Plan, room: Room, out: Results, run: int, lane: int) -> None:
    """Read one run's end from the tail and the ring."""
    last, found, marks = room.states[:, :, lane], out.found[run], out.marks[run]
    mask, remembered = len(room.history) - 1, max(plan.start, plan.end + 1 - RING)
    if not room.history[plan.end & mask, History.TOTAL.value, lane] < math.inf:
        return
    found[Found.FINITE.value] = 1
    for slot in range(plan.slots):
        out.extinct[run, slot] = tail.extinct(last, slot, plan.slots + slot // plan.patches, plan.extinct_below)
    period = tail.period(last, plan.slots, plan.patches, plan.period_tolerance)
    found[Found.PERIOD.value] = period
    if period <= 0:
        found[Found.RISING.value] = tail.growing(last, plan.slots, plan.patches)
        if abs(marks[BATCHES, 2] - marks[0, 2]) <= _BOUNDED:
            found[Found.STEADY.value] = _steady(room, lane, max(remembered, plan.transient), plan.end)
        return
    least = math.inf
    for phase in range(period):
        room.cycles[phase, lane] = room.history[(plan.end - phase) & mask, History.TOTAL.value, lane]
        least = min(least, room.history[(plan.end - phase) & mask, History.NORM.value, lane])
    found[Found.LEAST_STRETCH.value] = least
    escape = _last_escape(plan, room, lane, period, remembered, plan.end + 1)
    found[Found.CAPTURE.value] = escape + 1 if escape >= 0 else plan.start if remembered == plan.start else -1
    # The exponent of a cycle is averaged over whole periods on it, so an earlier chaotic spell cannot raise it.
    first = max(remembered, plan.transient)
    if escape >= first or plan.last_event > first:
        first = (max(escape, plan.last_event) + plan.end) // 2
    periods = max((plan.end - first) // period, 1)
    for batch in range(BATCHES + 1):
        _mark(room, lane, plan.end - period * (periods * (BATCHES - batch) // BATCHES), marks, batch)


@jit
def _replay(plan: Plan, room: Room, out: Results, run: int, lanes: int) -> None:
    """Find the capture times that lie before the ring, by running the block again until it is on its cycles."""
    segment, first, waiting = len(room.states), plan.start, 0
    for lane in range(lanes):
        if out.found[run + lane, Found.CAPTURE.value] < 0:
            out.found[run + lane, Found.CAPTURE.value] = plan.start
            waiting |= 1 << lane
    while waiting and first <= plan.end - RING and not room.monitor[Monitor.STOP.value]:
        stop = first + segment
        _advance(plan, room, first, stop - 1, 0)
        _advance(plan, room, stop - 1, stop, 1)  # records into row 0 of the tail, which is no longer needed
        for lane in range(lanes):
            if waiting >> lane & 1:
                period = int(out.found[run + lane, Found.PERIOD.value])
                escape = _last_escape(plan, room, lane, period, first, stop)
                same_phase, near = segment - 1 - (plan.end - stop + 1) % period, _SAME * room.cycles[0, lane]
                if escape >= 0:
                    out.found[run + lane, Found.CAPTURE.value] = escape + 1
                if stop > plan.last_event + 1 and tail.alike(room.states[:, :, lane], 0, same_phase, plan.slots, near):
                    waiting ^= 1 << lane
        first = stop


def _run_blocks(plan: Plan, room: Room, memory: Array, out: Results) -> None:
    width = memory.shape[2]
    for block in range(len(memory)):
        run = block * width
        lanes = min(width, len(out.found) - run)
        _copy(memory[block], room.block)
        _simulate(plan, room, out, run, lanes)
        if room.monitor[Monitor.STOP.value]:
            return
        for lane in range(lanes):
            _judge(plan, room, out, run + lane, lane)
        for row in range(memory.shape[1]):  # keep the end, and go back to the start
            for lane in range(width):
                memory[block, row, lane], room.block[row, lane] = (
                    room.block[row, lane],
                    memory[block, row, lane],
                )
        _replay(plan, room, out, run, lanes)


@cache
def compiled_driver() -> Callable[[Plan, Room, Array, Results], None]:
    """`driver(plan, room, memory, results)` leaves each block of `memory` one generation after the end."""
    matrix, cube = np.empty((0, 0)), np.empty((0, 0, 0))
    integers, flags = np.empty(0, np.int64), np.empty((0, 0), bool)
    return compiled(
        _run_blocks,
        Plan(0, 0, 0, 0, 0, 0, 0, 0, 0.0, 0.0, 0.0),
        Room(matrix, cube, cube, matrix, integers, integers, integers),
        cube,
        Results(matrix, cube, flags, matrix, cube),
    )
