"""Run blocks through a compiled kernel and read each run's end, without returning to Python in between."""

import math
from collections.abc import Callable
from enum import IntEnum
from functools import cache
from typing import NamedTuple

import numpy as np

from metachaos.engine.layout import Integer, Record
from metachaos.statistics.extinction import extinct
from metachaos.statistics.period import SAME, Tolerances, alike, last_escape, period, recurrent
from metachaos.statistics.statistic import BATCHES, Found, History
from metachaos.statistics.tail import growing
from metachaos.tracer.jit import call_inside, compiled, jit

RING = 2**13  # the most generations whose totals a block remembers
_BOUNDED = 12  # doublings within which a tangent may be one that neither grows nor shrinks


class Plan(NamedTuple):
    """What to do with each block."""

    kernel: int
    arrays: int  # the address of the kernel's table of arrays
    start: int  # the generation that the blocks are in
    transient: int  # the first measured generation
    end: int  # one after the last
    slots: int
    patches: int
    watched: int  # the first slots, which have to repeat: all but those of a mutant that is kept rare
    follows_vector: bool  # whether `History` is filled in
    invader: bool  # whether a mutant or some variables are kept rare
    period_tolerance: float
    rounding: float  # as in `Tolerances`
    own_units: bool  # likewise
    capture_tolerance: float
    extinct_below: float  # negative if nothing can be extinct


class Room(NamedTuple):
    """Memory for one block at a time."""

    block: np.ndarray  # [row, lane]
    totals: np.ndarray  # [generation in a ring, lane]
    history: np.ndarray  # [generation in a ring, History, lane]; without an invader it holds just the latest
    sums: np.ndarray  # [generation, variable, lane]
    states: np.ndarray  # [generation, slots then debts, lane]
    cycles: np.ndarray  # [lane, phase]: the totals of each run's cycle, backwards from the end of the run
    integers: np.ndarray  # [Integer]
    monitor: np.ndarray  # [Monitor]


class Monitor(IntEnum):
    """What another thread can see of a running batch, and tell it."""

    GENERATIONS = 0  # done so far, over all its runs
    STOP = 1


class Runs(NamedTuple):
    """What is known of each run, and what is written for it."""

    tail: np.ndarray  # [run]: how many of the last generations are judged
    last_event: np.ndarray  # [run]: the generation by which the mutant has arrived and control has started
    least_scale: np.ndarray  # [run]
    found: np.ndarray  # [run, Found]
    marks: np.ndarray  # [run, batch boundary, History and then the generation]
    extinct: np.ndarray  # [run, slot]
    totals: np.ndarray  # [run, stored generation]
    sums: np.ndarray  # [run, stored generation, variable]
    states: np.ndarray  # [run, stored generation, slots then debts]


@jit
def _advance(plan: Plan, integers: np.ndarray, first: int, stop: int) -> None:
    integers[Integer.FIRST.value] = first
    integers[Integer.STOP.value] = stop
    call_inside(plan.kernel, plan.arrays, integers.ctypes.data)


@jit
def _note_divergence(totals: np.ndarray, found: np.ndarray, first: int, stop: int) -> None:
    mask = len(totals) - 1
    if found[Found.DIVERGED_AT.value] < 0 and not abs(totals[(stop - 1) & mask]) < math.inf:
        while abs(totals[first & mask]) < math.inf:
            first += 1
        found[Found.DIVERGED_AT.value] = first
        found[Found.OVERFLOWED.value] = abs(totals[first & mask]) == math.inf


@jit
def _mark(history: np.ndarray, lane: int, t: int, mark: np.ndarray) -> None:
    for row in range(history.shape[1]):
        mark[row] = history[t & (len(history) - 1), row, lane]
    mark[-1] = t


@jit
def _record(integers: np.ndarray, what: int, first: int) -> None:
    integers[Integer.RECORD.value] = what
    integers[Integer.RECORD_FROM.value] = first


@jit
def _copy_out(recorded: np.ndarray, lane: int, first: int, stop: int, stored: np.ndarray, end: int) -> None:
    """Those of some recorded generations that are among the last few, which are stored."""
    stored_from = end - len(stored)
    for t in range(max(first, stored_from), min(stop, end)):
        for column in range(stored.shape[1]):
            stored[t - stored_from, column] = recorded[t - first, column, lane]


@jit
def _simulate(plan: Plan, room: Room, out: Runs, run: int, lanes: int) -> None:
    """Advance to the end in segments, the last of which is the tail, and copy out what is stored."""
    segment, mask = len(room.states), len(room.totals) - 1
    totals_from, states_from = plan.end - out.totals.shape[1], plan.end - out.states.shape[1]
    first, batch = plan.start, 0
    while first <= plan.end and not room.monitor[Monitor.STOP.value]:
        stop, reached = first + (plan.end - first) % segment + 1, first
        wanted = Record.SUMS.value if stop > totals_from else Record.NOTHING.value
        _record(room.integers, Record.STATES.value if stop > states_from else wanted, first)
        while batch <= BATCHES:
            t = plan.transient + (plan.end - plan.transient) * batch // BATCHES
            if t >= stop:
                break
            _advance(plan, room.integers, reached, t + 1)
            for lane in range(lanes):
                _mark(room.history, lane, t, out.marks[run + lane, batch])
            reached, batch = t + 1, batch + 1
        _advance(plan, room.integers, reached, stop)
        for lane in range(lanes):
            totals = room.totals[:, lane]
            _note_divergence(totals, out.found[run + lane], first, stop)
            for t in range(max(first, totals_from), min(stop, plan.end)):
                out.totals[run + lane, t - totals_from] = totals[t & mask]
            _copy_out(room.sums, lane, first, stop, out.sums[run + lane], plan.end)
            _copy_out(room.states, lane, first, stop, out.states[run + lane], plan.end)
        room.monitor[Monitor.GENERATIONS.value] += (stop - first) * lanes
        first = stop


@jit
def _judge(plan: Plan, room: Room, out: Runs, run: int, lane: int) -> None:
    """Read one run's end from the tail and the ring."""
    tail, totals = room.states[len(room.states) - out.tail[run] :, :, lane], room.totals[:, lane]
    found, remembered = out.found[run], max(plan.start, plan.end + 1 - RING)
    if found[Found.DIVERGED_AT.value] >= 0:
        return
    for slot in range(plan.slots):
        out.extinct[run, slot] = extinct(tail, slot, plan.slots + slot // plan.patches, plan.extinct_below)
    least = out.least_scale[run]
    tolerances = Tolerances(plan.period_tolerance, plan.rounding, least, plan.own_units)
    length = period(tail, plan.watched, plan.slots, plan.patches, tolerances)
    found[Found.PERIOD.value] = length
    if length <= 0:
        found[Found.RISING.value] = growing(tail, plan.slots, plan.patches)
        doublings = out.marks[run, BATCHES, History.DOUBLINGS.value] - out.marks[run, 0, History.DOUBLINGS.value]
        if plan.follows_vector and abs(doublings) <= _BOUNDED:
            found[Found.RECURRENT.value] = recurrent(totals, max(remembered, plan.transient), plan.end)
        return
    cycle = room.cycles[lane, :length]
    for phase in range(length):
        cycle[phase] = totals[(plan.end - phase) & (len(totals) - 1)]
    escape = last_escape(
        totals, cycle, plan.end, remembered, plan.end + 1, out.last_event[run], plan.capture_tolerance, least
    )
    if plan.invader:  # on the resident's cycle, its growth is averaged over whole periods
        first = max(remembered, plan.transient)
        if max(escape + 1, out.last_event[run]) > first:
            first = (max(escape, out.last_event[run]) + plan.end) // 2
        periods = max((plan.end - first) // length, 1)
        for batch in range(BATCHES + 1):
            t = plan.end - length * (periods * (BATCHES - batch) // BATCHES)
            _mark(room.history, lane, t, out.marks[run, batch])
    elif escape >= 0:
        found[Found.CAPTURE.value] = escape + 1
    else:
        found[Found.CAPTURE.value] = plan.start if remembered == plan.start else -1


@jit
def _replay(plan: Plan, room: Room, out: Runs, run: int, lanes: int) -> None:
    """Find the capture times that lie before the ring, by running the block again until it is on its cycles."""
    segment, first, waiting = len(room.states), plan.start, 0
    for lane in range(lanes):
        if out.found[run + lane, Found.CAPTURE.value] < 0:
            out.found[run + lane, Found.CAPTURE.value] = plan.start
            waiting |= 1 << lane
    while waiting and first <= plan.end - RING and not room.monitor[Monitor.STOP.value]:
        stop = first + segment
        _record(room.integers, Record.NOTHING.value, first)
        _advance(plan, room.integers, first, stop - 1)
        _record(room.integers, Record.STATES.value, stop - 1)  # into row 0 of the tail, which is no longer needed
        _advance(plan, room.integers, stop - 1, stop)
        for lane in range(lanes):
            if waiting >> lane & 1:
                cycle = room.cycles[lane, : int(out.found[run + lane, Found.PERIOD.value])]
                totals, last_event = room.totals[:, lane], out.last_event[run + lane]
                least = out.least_scale[run + lane]
                escape = last_escape(totals, cycle, plan.end, first, stop, last_event, plan.capture_tolerance, least)
                if escape >= 0:
                    out.found[run + lane, Found.CAPTURE.value] = escape + 1
                same_phase = segment - 1 - (plan.end - stop + 1) % len(cycle)
                arrived = alike(room.states[:, :, lane], 0, same_phase, plan.slots, SAME * max(abs(cycle[0]), least))
                if arrived and stop > last_event + 1:
                    waiting ^= 1 << lane
        first = stop


def _run_blocks(plan: Plan, room: Room, memory: np.ndarray, out: Runs) -> None:
    blocks, rows, width = memory.shape
    for block in range(blocks):
        run = block * width
        lanes = min(width, len(out.found) - run)
        for row in range(rows):
            for lane in range(width):
                room.block[row, lane] = memory[block, row, lane]
        _simulate(plan, room, out, run, lanes)
        if room.monitor[Monitor.STOP.value]:
            return
        for lane in range(lanes):
            _judge(plan, room, out, run + lane, lane)
        for row in range(rows):  # keep the end, and go back to the start
            for lane in range(width):
                start = memory[block, row, lane]
                memory[block, row, lane] = room.block[row, lane]
                room.block[row, lane] = start
        _replay(plan, room, out, run, lanes)


@cache
def compiled_driver() -> Callable[[Plan, Room, np.ndarray, Runs], None]:
    """`driver(plan, room, memory, runs)` leaves each block of `memory` one generation after the end."""
    matrix, cube = np.empty((0, 0)), np.empty((0, 0, 0))
    integers, flags = np.empty(0, np.int64), np.empty((0, 0), bool)
    return compiled(
        _run_blocks,
        Plan(0, 0, 0, 0, 0, 0, 0, 0, False, False, 0.0, 0.0, False, 0.0, 0.0),
        Room(matrix, matrix, cube, cube, cube, matrix, integers, integers),
        cube,
        Runs(integers, integers, np.empty(0), matrix, cube, flags, matrix, cube, cube),
    )
