"""What the summary's `note` says of a run: sentences, the first of which begins with what was seen."""

from collections.abc import Mapping
from string import Formatter

import numpy as np

from metachaos.scenario.scenario import Scenario

Measured = Mapping[str, np.ndarray]
Conditions = dict[str, np.ndarray | bool]

CHAOS_GENERATIONS = 50


def first_that_holds(conditions: Conditions, otherwise: str) -> np.ndarray:
    """For each run, the name of the first condition that holds."""
    masks = np.broadcast_arrays(*conditions.values())
    return np.array([*conditions, otherwise], object)[np.select(masks, range(len(masks)), len(masks))]


def repels(measured: Measured) -> np.ndarray:
    """Whether a run's cycle does. With t in a formula it has no multipliers, so the measured exponent decides."""
    stretched = measured["timed"] & (measured["repeats"] > 0) & (measured["lyapunov"] > 2 * measured["lyapunov_se"])
    return (measured["cycle_exponent"] > 0) | stretched


def notes(scenario: Scenario, measured: Measured, regime: np.ndarray) -> np.ndarray:
    """The note of each run, or None."""
    lost, diverged = measured["rounded_away"], regime == "diverged"
    unresolved = (regime == "unresolved") & ~lost
    without_chance = np.isin(regime, ("chaos", "intermittent")) & ~np.isnan(measured["skeleton_exponent"])
    on_edge = ~np.isnan(measured["edge_rate"]) & ~lost & ~diverged & (measured["edge_repels"] | (regime != "extinct"))
    parts: list[tuple[str, np.ndarray, Conditions]] = [
        ("", unresolved, _what_was_seen(measured)),
        ("; ", unresolved, _why_unresolved(scenario, measured)),
        ("", diverged, _why_diverged(scenario, measured)),
        (
            "",
            without_chance,
            {"Without its noise the map is not chaotic; its exponent is {skeleton_exponent:.3g}": True},
        ),
        (". ", lost, _what_was_lost(measured)),
        (". ", on_edge, _which_edge(measured)),
        ("; ", on_edge, _how_it_repels(measured)),
    ]
    if "fitness_elsewhere" in measured:
        parts.append((". ", ~diverged, _doubts_on_fitness(measured)))
    texts = np.full(len(regime), None, object)
    for joint, applies, conditions in parts:
        left = applies.copy()
        for template, holds in conditions.items():
            runs = np.flatnonzero(left & holds)
            left[runs] = False
            added = _filled(template, measured, runs)
            texts[runs] = [text + joint + more if text else more for text, more in zip(texts[runs], added, strict=True)]
    return texts


def _filled(template: str, measured: Measured, runs: np.ndarray) -> list[str]:
    """A text for each of some runs, with their values in place of the names in braces."""
    names = [name for _, name, _, _ in Formatter().parse(template) if name]
    if not names:
        return [template] * len(runs)
    rows = zip(*(measured[name][runs].tolist() for name in names), strict=True)
    return [template.format_map(dict(zip(names, row, strict=True))) for row in rows]


def _what_was_seen(measured: Measured) -> Conditions:
    return {
        "A front is still spreading": measured["spreading"],
        "It grows at the rate {trend:.3g} per generation": measured["trend"] > 0,
        "It declines, with the growth rate {trend:.3g} per generation": measured["trend"] < 0,
        "It rests at {mean_total:.4g}": measured["min_total"] == measured["max_total"],
        "It levels off near {level:.3g}": ~np.isnan(measured["level"]),
        "It wanders, with no level and no clear trend": measured["wanders"],
        "It fluctuates about {mean_total:.3g}": True,
    }


def _why_unresolved(scenario: Scenario, measured: Measured) -> Conditions:
    repeats, lyapunov, repelling = measured["repeats"], measured["lyapunov"], repels(measured)
    return {
        "the orbit sits on a cycle that repels, where rounding or a special start put it": (
            repelling & measured["cycle_exact"]
        ),
        "the run is too short to tell, so raise generations": scenario.generations < CHAOS_GENERATIONS,
        "the run ends near a cycle that repels, so raise generations": repelling,
        "the state nearly repeats, but no cycle was found near it; it may be in a slow passage, so raise transient": (
            repeats > 0
        ),
        "raise transient, unless this goes on for ever": measured["spreading"] | (measured["trend"] != 0),
        "under noise nothing repeats, so read sd_total and lyapunov": measured["noisy"],
        "some density keeps rising or falling, so raise transient, unless that goes on for ever": ~measured["returns"],
        "it depends on t or a series and does not repeat throughout, so raise transient or measure.max_period": (
            measured["timed"]
        ),
        "whole numbers have no exponent and no period was found, so raise measure.max_period": measured["stepped"],
        "the state nearly repeats but has not settled, so raise transient": repeats < 0,
        "nothing repeats, and chaos is tested for only if measure.lyapunov is true": not scenario.measure.lyapunov,
        "perturbations shrink but no period was found, so raise measure.max_period or transient": (
            lyapunov < -2 * measured["lyapunov_se"]
        ),
        "perturbations grow, but too little to be sure of chaos, so raise generations": (
            lyapunov > 2 * measured["lyapunov_se"]
        ),
        "no period was found and the exponent may be 0, so raise transient, generations and measure.max_period": True,
    }


def _why_diverged(scenario: Scenario, measured: Measured) -> Conditions:
    has_next = scenario.model.state.variables_are_named
    return {
        "A density grew beyond the largest float": measured["overflowed"],
        "A density became negative; if the variables may be, add signed: true beside next": (
            measured["negative"] & has_next
        ),
        "A density became negative": measured["negative"],
        "A density became undefined; check that the mean of poisson and the n of binomial cannot be negative, "
        "and that its p stays between 0 and 1": measured["draws_counts"],
        "A density became undefined; check the formula": True,
    }


def _what_was_lost(measured: Measured) -> Conditions:
    cause = "by underflow or rounding; this is no extinction, since it grows at the rate {edge_rate:.3g} when rare"
    return {
        "The population fell to exactly 0 " + cause: measured["edge_empty"],
        "{edge_variables} fell to exactly 0 " + cause: measured["edge_variables"] != "",
        "A density fell to exactly 0 " + cause: True,
    }


def _which_edge(measured: Measured) -> Conditions:
    return {
        "The patches are exactly equal": measured["edge_equal"],
        "The orbit landed exactly on 0, by a cut in the model or a special start": measured["edge_empty"],
        "Absent: {edge_variables}": measured["edge_variables"] != "",
        "Some patches are empty": True,
    }


def _how_it_repels(measured: Measured) -> Conditions:
    return {
        "this state may repel, since a departure from it grows at the rate {edge_rate:.2g} ± {edge_error:.2g}": (
            ~measured["edge_repels"]
        ),
        "this state repels, since a difference would grow at the rate {edge_rate:.3g}": measured["edge_equal"],
        "this state repels, since what is absent could invade at the rate {edge_rate:.3g}": True,
    }


def _doubts_on_fitness(measured: Measured) -> Conditions:
    return {
        "The invader has no finite growth rate; it grows ever faster as it gets rarer": measured["gain_from_rarity"]
        > 0,
        "The invader has no finite growth rate; it declines ever faster as it gets rarer": (
            measured["gain_from_rarity"] < 0
        ),
        "The invasion fitness depends on where the others start, and is {fitness_elsewhere:.3g} from a lower start; "
        "start the invader at 0, and the others as they would be without it": ~np.isnan(measured["fitness_elsewhere"]),
    }
