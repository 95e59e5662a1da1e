"""Run blocks through a compiled kernel and let the statistics read each run, without returning to Python in between."""

from collections.abc import Callable
from functools import cache, reduce
from typing import NamedTuple

import numpy as np

from metachaos.engine.calling import Instruction, Monitor, Record
from metachaos.statistics.catalogue import FINDINGS, FLAGS, STATISTICS
from metachaos.statistics.marks import SEGMENTS, mark
from metachaos.statistics.statistic import Course, End, Statistic
from metachaos.tracer.jit import call_inside, compiled, jit


class Workspace(NamedTuple):
    """A kernel, and its memory for one block at a time."""

    kernel: int  # its address
    buffers: np.ndarray  # [Buffer]: their addresses
    instructions: np.ndarray  # [Instruction]
    monitor: np.ndarray  # [Monitor]
    block: np.ndarray  # [row, lane]
    totals: np.ndarray  # [generation in a ring, lane]
    history: np.ndarray  # [generation in a ring, History, lane]; without an invader it holds just the latest
    sums: np.ndarray  # [generation of a lap, variable, lane]
    states: np.ndarray  # [generation of a lap, slots then debts, lane]
    cycles: np.ndarray  # [lane, phase]
    state_row: int  # of the block
    earlier: np.ndarray  # [slots then debts, lane]: the state some laps ago. It has no rows unless the block may leap


class ByRun(NamedTuple):
    """What is known of each run, and what is written for it."""

    tail: np.ndarray  # [run]: how many of the last generations are judged
    last_event: np.ndarray  # [run]
    least_scale: np.ndarray  # [run]
    leapt: np.ndarray  # [run]: the generations that were left out
    found: np.ndarray  # [run], of FINDINGS
    flags: np.ndarray  # [run, slot], of FLAGS
    marks: np.ndarray  # [run, segment boundary, History and then the generation]
    totals: np.ndarray  # [run, stored generation]
    sums: np.ndarray  # [run, stored generation, variable]
    states: np.ndarray  # [run, stored generation, slots then debts]


def _of_all_statistics(method: str) -> Callable[..., None]:
    """One function that calls some method of each statistic that has it."""

    def in_turn(later: Callable[..., None], first: Callable[..., None]) -> Callable[..., None]:
        @jit
        def both(*arguments: object) -> None:
            first(*arguments)
            later(*arguments)

        return both

    # Built from the last, so that the first and longest is nested least. numba optimises it again at each level.
    methods = [getattr(statistic, method) for statistic in reversed(STATISTICS)]
    return reduce(in_turn, [jit(own) for own in methods if own is not getattr(Statistic, method)])


_watch, _read_end, _reread = map(_of_all_statistics, ("watch", "read_end", "reread"))


@jit
def _advance(space: Workspace, first: int, stop: int) -> None:
    space.instructions[Instruction.FIRST.value] = first
    space.instructions[Instruction.STOP.value] = stop
    call_inside(space.kernel, space.buffers.ctypes.data, space.instructions.ctypes.data)


@jit
def _record(space: Workspace, what: int, first: int) -> None:
    space.instructions[Instruction.RECORD.value] = what
    space.instructions[Instruction.RECORD_FROM.value] = first


@jit
def _copy_out(recorded: np.ndarray, lane: int, first: int, stop: int, stored: np.ndarray, end: int) -> None:
    """Those of some recorded generations that are among the last few, which are stored."""
    stored_from = end - len(stored)
    for t in range(max(first, stored_from), min(stop, end)):
        for column in range(stored.shape[1]):
            stored[t - stored_from, column] = recorded[t - first, column, lane]


@jit
def _repeats(space: Workspace, found: np.ndarray) -> bool:
    """Whether each run of the block that has not diverged is in its earlier state, bit for bit."""
    for lane in range(len(found)):
        for row in range(len(space.earlier) if found[lane]["diverged_at"] < 0 else 0):
            if space.block[space.state_row + row, lane] != space.earlier[row, lane]:
                return False
    return True


@jit
def _leap(space: Workspace, found: np.ndarray, laps_done: int, laps_left: int) -> int:
    """How many laps can be left out, if the block repeats. It is compared with laps 1, 2, 4 and so on (Brent 1980)."""
    since = 1
    while 2 * since < laps_done:
        since *= 2
    if laps_done > 1 and _repeats(space, found):
        return (laps_left - 1) // (laps_done - since) * (laps_done - since)
    if laps_done & (laps_done - 1) == 0:
        for row in range(len(space.earlier)):
            for lane in range(len(found)):
                space.earlier[row, lane] = space.block[space.state_row + row, lane]
    return 0


@jit
def _simulate(course: Course, space: Workspace, out: ByRun, run: int, lanes: int) -> None:
    """Advance to the end in laps, the last of which is the tail, and copy out what is stored."""
    lap, mask = len(space.states), len(space.totals) - 1
    totals_from, states_from = course.end - out.totals.shape[1], course.end - out.states.shape[1]
    first, segment, laps = course.start, 0, 0
    while first <= course.end and not space.monitor[Monitor.STOP.value]:
        stop, reached = first + (course.end - first) % lap + 1, first
        wanted = Record.SUMS.value if stop > totals_from else Record.NOTHING.value
        _record(space, Record.STATES.value if stop > states_from else wanted, first)
        while segment <= SEGMENTS:
            t = course.transient + (course.end - course.transient) * segment // SEGMENTS
            if t >= stop:
                break
            t = max(t, reached - 1)  # it may have been leapt over
            _advance(space, reached, t + 1)
            for lane in range(lanes):
                mark(space.history[:, :, lane], t, out.marks[run + lane, segment])
            reached, segment = t + 1, segment + 1
        _advance(space, reached, stop)
        for lane in range(lanes):
            totals = space.totals[:, lane]
            _watch(out.found[run + lane], totals, first, stop)
            for t in range(max(first, totals_from), min(stop, course.end)):
                out.totals[run + lane, t - totals_from] = totals[t & mask]
            _copy_out(space.sums, lane, first, stop, out.sums[run + lane], course.end)
            _copy_out(space.states, lane, first, stop, out.states[run + lane], course.end)
        laps += 1
        if len(space.earlier) and stop <= course.end and not out.leapt[run]:
            leap = lap * _leap(space, out.found[run : run + lanes], laps, (course.end + 1 - stop) // lap)
            for lane in range(lanes):
                out.leapt[run + lane] = leap
            stop += leap
        space.monitor[Monitor.GENERATIONS.value] += (stop - first) * lanes
        first = stop


@jit
def _show(
    read: Callable[..., None], course: Course, space: Workspace, out: ByRun, run: int, lane: int, *more: object
) -> None:
    """Call a function with the `End` of a run, which numba could not return."""
    end = End(
        course=course,
        last_event=out.last_event[run],
        least_scale=out.least_scale[run],
        tail=space.states[len(space.states) - out.tail[run] :, :, lane],
        totals=space.totals[:, lane],
        history=space.history[:, :, lane],
        marks=out.marks[run],
        cycle=space.cycles[lane],
        found=out.found[run],
        flags=out.flags[run],
    )
    read(end, *more)


@jit
def _any_waits(found: np.ndarray) -> bool:
    waiting = 0
    for run in range(len(found)):
        waiting += found[run]["waits"] > 0
    return waiting > 0


@jit
def _replay(course: Course, space: Workspace, out: ByRun, run: int, lanes: int) -> None:
    """Run the block again, for as long as a run waits for the generations that the ring has forgotten."""
    first, last_forgotten = course.start, course.end - len(space.totals)
    while first <= last_forgotten and _any_waits(out.found[run : run + lanes]):
        if space.monitor[Monitor.STOP.value]:
            return
        stop = first + len(space.states)
        _record(space, Record.NOTHING.value, first)
        _advance(space, first, stop - 1)
        _record(space, Record.STATES.value, stop - 1)  # into row 0 of the tail, which is no longer needed
        _advance(space, stop - 1, stop)
        for lane in range(lanes):
            if out.found[run + lane]["waits"]:
                _show(_reread, course, space, out, run + lane, lane, space.states[0, :, lane], first, stop)
        first = stop


def _run_blocks(course: Course, space: Workspace, memory: np.ndarray, out: ByRun) -> None:
    blocks, rows, width = memory.shape
    for block in range(blocks):
        run = block * width
        lanes = min(width, len(out.found) - run)
        for row in range(rows):
            for lane in range(width):
                space.block[row, lane] = memory[block, row, lane]
        _simulate(course, space, out, run, lanes)
        if space.monitor[Monitor.STOP.value]:
            return
        for lane in range(lanes):
            if out.found[run + lane]["diverged_at"] < 0:
                _show(_read_end, course, space, out, run + lane, lane)
        for row in range(rows):  # keep the end, and go back to the start
            for lane in range(width):
                start = memory[block, row, lane]
                memory[block, row, lane] = space.block[row, lane]
                space.block[row, lane] = start
        if not out.leapt[run]:
            _replay(course, space, out, run, lanes)


@cache
def compiled_driver() -> Callable[[Course, Workspace, np.ndarray, ByRun], None]:
    """`driver(course, workspace, memory, by_run)` leaves each block of `memory` one generation after the end."""
    whole, row, matrix, cube = np.empty(0, np.int64), np.empty(0), np.empty((0, 0)), np.empty((0, 0, 0))
    return compiled(
        _run_blocks,
        Course(0, 0, 0, 0, 0, 0, False, False),
        Workspace(0, whole, whole, whole, matrix, matrix, cube, cube, cube, matrix, 0, matrix),
        cube,
        ByRun(whole, whole, row, whole, np.empty(0, FINDINGS), np.empty((0, 0), FLAGS), cube, matrix, cube, cube),
    )
