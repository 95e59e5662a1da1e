"""Place the runs of one model, which differ only in their starts, on its attractors."""

from typing import NamedTuple

import numpy as np

from metachaos.analysis.clouds import START_NUDGE, Cloud, long_orbit, new_clouds, pushed
from metachaos.analysis.going_on import Standing, going_on
from metachaos.analysis.outlines import numbered_alike, reach
from metachaos.engine.threads import joined
from metachaos.model.state import State
from metachaos.scenario.problem import Problem, problem_of
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.regime import PERIODIC, REGIMES

LATEST = 8  # the last states of a run, of which all but one must be near a cloud

_SAME_CYCLE = 1e-6  # the relative distance within which two verified cycles are one
_LONGER = 4  # each stretch of the runs that are not yet placed, than the last
_LEAST_STRETCH = 1000  # generations
_LEAST_EFFORT, _EFFORT = 3e7, 8  # of a stretch: in densities times generations, and times that of the scenario
_MOST_CLOUDS = 32
_LONG_PERIOD, _FEW_SLOTS = 512, 16  # a model of so few densities is searched for such long cycles
_KEPT_STATES = 512  # states of a cloud


class Attractor(NamedTuple):
    """One attractor of one model."""

    regime: str
    period: int  # or 0
    lyapunov: float
    states: np.ndarray  # [generation, slot]: a cycle, or some of a cloud. The first serves for generation 0
    runs: np.ndarray  # the numbers of those that end on it


class Placed(NamedTuple):
    """The attractors of one model, by falling share, and the runs that diverged. Any others could not be placed."""

    attractors: list[Attractor]
    diverged: np.ndarray


def place(scenario: Scenario, standing: Standing) -> Placed:
    """Those that have not settled go on for ever longer stretches, while a few of them look for new attractors."""
    problem = problem_of(scenario, standing.runs[:1]).before(scenario.end)
    units = units_of(scenario.model.state, standing.point[:, ~standing.has("diverged")], scenario)
    max_period = max(scenario.measure.max_period, _LONG_PERIOD if scenario.slots <= _FEW_SLOTS else 0)
    effort = max(_LEAST_EFFORT, _EFFORT * len(standing.runs) * scenario.end * scenario.slots)
    has_slope = not problem.system.has_steps
    stretch, settled = max(scenario.end, _LEAST_STRETCH), []
    clouds: dict[Cloud, list[np.ndarray]] = {}  # with the runs on each
    while True:
        is_settled = standing.has("diverged", "extinct", *PERIODIC) & ~standing.is_open
        settled.append(standing._replace(latest=standing.latest[:0]).some(np.flatnonzero(is_settled)))
        standing = standing.some(np.flatnonzero(~is_settled & ~standing.is_stuck))
        if has_slope:
            standing = _off_the_clouds(scenario, standing, clouds, units, max_period)
        work = len(standing.runs) * stretch * scenario.slots
        if not 0 < work <= effort or stretch > _LONGER**2 * long_orbit(scenario):
            break
        standing = going_on(scenario, pushed(standing, START_NUDGE * has_slope), stretch, LATEST, max_period)
        stretch *= _LONGER

    ends = Standing(**joined([some._asdict() for some in settled]))
    attractors = _cycles(scenario, problem, ends.some(np.flatnonzero(ends.has(*PERIODIC))), units)
    attractors += [_of_cloud(cloud, np.concatenate(runs), problem) for cloud, runs in clouds.items() if runs]
    if (extinct := ends.has("extinct")).any():
        attractors.append(_extinction(scenario, ends.some(np.flatnonzero(extinct))))
    attractors.sort(key=lambda one: (-len(one.runs), reach(one.states.T / units[:, None])[0].max()))
    return Placed(attractors, ends.runs[ends.has("diverged")])


def units_of(layout: State, states: np.ndarray, scenario: Scenario) -> np.ndarray:
    """For each slot, the largest size of its field in some states [slot, state]. Signed values may all settle on 0."""
    sizes = np.nan_to_num(abs(layout.split(states))).max(axis=(1, 2), initial=0)
    least = max(scenario.measure.extinct_below, 1e-300)
    if layout.signed:
        least = max(sizes.max() / 1000, problem_of(scenario, np.array([0, scenario.runs - 1])).least_scale.max())
    return layout.spread(np.maximum(sizes, least))


def _off_the_clouds(
    scenario: Scenario, standing: Standing, clouds: dict[Cloud, list[np.ndarray]], units: np.ndarray, max_period: int
) -> Standing:
    """Add each run to the cloud that it lies on, which may be a new one, and return the others."""
    untried = list(clouds)
    while len(standing.runs):
        for cloud in untried:
            on_it = cloud.share_near(standing.latest) >= 1 - 1 / LATEST
            if on_it.any():
                clouds[cloud].append(standing.runs[on_it])
                standing = standing.some(np.flatnonzero(~on_it))
        if not len(standing.runs) or len(clouds) >= _MOST_CLOUDS:
            break
        untried = list(new_clouds(scenario, standing, list(clouds), units, max_period))
        clouds |= {cloud: [] for cloud in untried if cloud not in clouds}
        if not untried:
            break
    return standing


def _extinction(scenario: Scenario, ends: Standing) -> Attractor:
    """Its exponent is that of the emptiest run from here on."""
    emptiest = ends.some(np.lexsort((ends.generation, *ends.point))[:1])
    later = going_on(scenario, emptiest, _LEAST_STRETCH, 0, scenario.measure.max_period)
    return Attractor("extinct", 0, float(later.lyapunov[0]), later.point.T, ends.runs)


def _of_cloud(cloud: Cloud, runs: np.ndarray, problem: Problem) -> Attractor:
    first = int(cloud.orbit.generation[0]) - 1 - len(cloud.states)  # the generation of its first state
    in_phase = -first % max(int(problem.forcing[0]), 1)
    regime, lyapunov = REGIMES[cloud.orbit.regime[0]], float(cloud.orbit.lyapunov[0])
    return Attractor(regime, 0, lyapunov, cloud.states[in_phase : in_phase + _KEPT_STATES].copy(), runs)


def _cycles(scenario: Scenario, problem: Problem, ends: Standing, units: np.ndarray) -> list[Attractor]:
    """The different cycles among those that some runs have reached."""
    if not len(ends.runs):
        return []
    states, outlines = ends.point.copy(), reach(ends.point / units[:, None])
    for phase in range(1, ends.period.max()):
        longer = np.flatnonzero(ends.period > phase)
        states[:, longer] = problem.system.step(states[:, longer], ends.generation[longer] + phase - 1)
        outlines[:, longer] = np.maximum(outlines[:, longer], reach(states[:, longer] / units[:, None]))

    # With t in a formula a cycle is not verified, but is only approached to within the tolerance.
    tolerance = 4 * scenario.measure.period_tolerance if problem.system.has_time else _SAME_CYCLE
    numbers = numbered_alike(outlines, ends.period, tolerance)
    order = np.lexsort((ends.generation, *ends.point, numbers))
    found = []
    for members in np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1):
        one = ends.some(members[:1])
        period, generation, orbit = int(one.period[0]), int(one.generation[0]), [one.point[:, 0]]
        for phase in range(period - 1):
            orbit.append(problem.system.step(orbit[-1], generation + phase))
        lyapunov = float(np.fmax.reduce(ends.lyapunov[members]))
        from_phase_0 = np.roll(orbit, generation, axis=0)
        found.append(Attractor(REGIMES[one.regime[0]], period, lyapunov, from_phase_0, ends.runs[members]))
    return found
