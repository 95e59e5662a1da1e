"""One batch of runs through the compiled code: arrays in, arrays out."""

from typing import NamedTuple

import numpy as np

from metachaos.engine.driver import BATCHES, RING, Found, Monitor, Plan, Results, Room, compiled_driver
from metachaos.engine.kernel import RARE, fresh_tally, kernel
from metachaos.engine.layout import Follows, History, Integer, Layout, aligned
from metachaos.model.draws import Purpose
from metachaos.scenario.scenario import Scenario
from metachaos.scenario.settings import Stored
from metachaos.scenario.setup import Setup
from metachaos.tracer import random

_ENDLESS_DEBT = float(2**44)  # keeps an invader rare however long it grows, and still counts exactly
NOTHING_STORED = Stored(0, 0)


class Outcome(NamedTuple):
    """A simulated batch."""

    results: Results
    tally: np.ndarray  # [Tally, run]
    state: np.ndarray  # [slot, run], one generation after the end, as stored
    debt: np.ndarray  # [phenotype, run]


def new_monitor() -> np.ndarray:
    """The `Monitor` of a batch that has not begun."""
    return np.zeros(len(Monitor), np.int64)


def block_width(scenario: Scenario) -> int:
    """How many runs go through the vector registers together. This affects speed only."""
    if scenario.runs <= 2 or scenario.slots > 20_000:
        return 1
    return 8 if scenario.slots > 512 or (scenario.model.patches > 2 and scenario.runs <= 16) else 32


def run_batch(
    scenario: Scenario,
    setup: Setup,
    follows: Follows,
    stored: Stored = NOTHING_STORED,
    resume: int | None = None,
    monitor: np.ndarray | None = None,
) -> Outcome:
    """Simulate the runs of `setup`.

    With `resume`, `setup.initial` is a complete state in that generation, and the scenario's length counts from there.
    """
    layout, width, measure = Layout.of(setup, follows), block_width(scenario), scenario.measure
    runs, start = setup.initial.shape[1], resume or 0
    memory, shared = layout.pack(setup, _contents(scenario, setup, layout, resume is not None), width)
    plan = Plan(
        kernel=kernel(layout, width),
        start=start,
        transient=start + scenario.transient,
        end=start + scenario.transient + scenario.generations,
        last_event=_latest(scenario, follows),
        lag=measure.laminar.lag,
        slots=layout.slots,
        patches=layout.patches,
        period_tolerance=measure.period_tolerance,
        capture_tolerance=measure.capture_tolerance,
        extinct_below=measure.extinct_below,
    )
    recorded = layout.slots + layout.phenotypes
    results = Results(
        found=np.zeros((runs, len(Found))),
        marks=np.zeros((runs, BATCHES + 1, 3)),
        extinct=np.zeros((runs, layout.slots), bool),
        totals=np.empty((runs, stored.generations)),
        states=np.empty((runs, stored.densities, recorded)),
    )
    forcing = int(max(_extremes(scenario, "control.period"), default=1))
    monitor = new_monitor() if monitor is None else monitor
    room = _room(plan, memory.shape[1:], recorded, max(measure.max_period, 2 * forcing), shared, monitor)
    compiled_driver()(plan, room, memory, results)
    if len(room.states) < 3 * forcing:  # the calm between two pulses is no equilibrium
        results.found[results.found[:, Found.PERIOD] > 0, Found.PERIOD] = -1
    final = (memory[:, layout.rows[name]] for name in ("tally", "state", "debt"))
    return Outcome(results, *(rows.transpose(1, 0, 2).reshape(rows.shape[1], -1)[:, :runs] for rows in final))


def _contents(scenario: Scenario, setup: Setup, layout: Layout, resumed: bool) -> dict[object, np.ndarray]:
    laminar, patches = scenario.measure.laminar, layout.patches
    contents: dict[object, np.ndarray] = {
        "tally": np.c_[fresh_tally()],
        "laminar": np.c_[[laminar.tolerance, laminar.min_length, laminar.burst]],
        "state": setup.initial,
    }
    if layout.follows == "tangent":
        # Off every axis and diagonal, and clear of a mutant that has not arrived.
        seed = random.keys(0, Purpose.TANGENT, np.zeros(1), layout.slots) - 1.25
        seed[layout.slots if resumed else patches :] = 0
        contents["tangent"] = contents["seed"] = seed / np.cumsum(abs(seed))[-1]
    if layout.follows == "invader":
        resident = setup.initial[:patches]
        mutant = np.where((resident > 0).all(axis=0), resident / resident.max(axis=0, initial=1e-300), 1.0)
        contents["state"] = np.vstack([resident, np.ldexp(mutant, RARE)])
        contents["debt"] = np.c_[[0, _ENDLESS_DEBT]]
    if layout.phenotypes == 2 and (resumed or layout.follows == "invader"):
        contents["arrives"] = np.c_[[-1]]
    return contents


def _extremes(scenario: Scenario, name: str) -> list[float]:
    """The values that a setting has in the resident or the mutant, at the ends of any sweep over it."""
    values: list[float] = []
    for key in (name, f"mutant.{name}"):
        if key in scenario.swept:
            values += scenario.cases.get(key) or scenario.sweep[key].ends
        elif (value := scenario.get(key)) is not None:
            values.append(value)
    return values


def _latest(scenario: Scenario, follows: Follows) -> int:
    """The generation of the last scheduled change in any run. It does not depend on how runs are batched."""
    events = _extremes(scenario, "control.starts") + _extremes(scenario, "arrives") * (follows != "invader")
    return int(max((event for event in events if event < scenario.transient + scenario.generations), default=0))


def _room(
    plan: Plan, shape: tuple[int, ...], recorded: int, max_period: int, shared: np.ndarray, monitor: np.ndarray
) -> Room:
    width, generations = shape[1], plan.end + 1 - plan.start
    tail = min(3 * max_period, generations)
    block, states = aligned(*shape), aligned(tail, recorded, width)
    history = aligned(min(RING, 1 << generations.bit_length()), len(History), width)
    integers = np.zeros(len(Integer), np.int64)
    integers[[Integer.MEASURE_FROM, Integer.MEASURE_STOP]] = plan.transient, plan.end
    integers[[Integer.RING_MASK, Integer.LAG]] = len(history) - 1, plan.lag
    arrays = np.array([array.ctypes.data for array in (block, shared, history, states)], np.int64)
    return Room(block, history, states, np.empty((tail, width)), arrays, integers, monitor)
