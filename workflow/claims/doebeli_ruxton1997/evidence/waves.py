"""Evidence on waves: the diagrams of Figs 3 and 4, and the experiments on pulses made again."""

from itertools import product

import pandas as pd

from metachaos.claims import Paper, evidence

from ..runs import (
    CENTRAL_BLOCK,
    SETS_PER_VALUE,
    TEN_PATCHES,
    VERIFIED,
    diagram,
    from_many_starts,
    joined,
    outcomes,
    under_many_controls,
    with_random_sets,
)
from ..settings import part_of_chain
from .ignoring import ONLY_LENGTH, ONLY_SEED, OWN_ENSEMBLE, OWN_GAMMA, OWN_LENGTH, OWN_PATCHES, OWN_PERIOD, OWN_SWEEP

_FIG3, _FIG4 = ("fig3a", "fig3b", "fig3c"), ("fig4a", "fig4b", "fig4c", "fig4d")
_WAVE = {**OWN_ENSEMBLE, "control.kind": "wave"}
_PULSE = {**OWN_ENSEMBLE, "control.kind": "pulse"}
_CENTRE = {**OWN_ENSEMBLE, "control.patches": "8-32"}
_CENTRE_AT_ANY_GAMMA = {**_CENTRE, **OWN_SWEEP, **OWN_GAMMA}
_EVERYWHERE = {**OWN_ENSEMBLE, **OWN_LENGTH, **OWN_GAMMA, "control.patches": "all"}
_ANY_CONTROL = {**OWN_ENSEMBLE, **OWN_SWEEP, **OWN_GAMMA, **OWN_PERIOD, "control.patches": "all"}


@evidence(uses=["{}"], changes={"{}": OWN_ENSEMBLE}, for_each=[*_FIG3, *_FIG4])
def several_starts(paper: Paper, panel: str) -> pd.DataFrame:
    """The diagram of a panel, with several starts at each value."""
    return diagram(paper[panel])


@evidence(uses=["{}"], changes={"{}": OWN_ENSEMBLE}, for_each=_FIG3)
def early_and_late(paper: Paper, panel: str) -> pd.DataFrame:
    """The diagram of a panel with its cycles verified, and the same runs `prolonged` to eight times the length."""
    scenario = paper[panel]
    early, late = diagram(scenario, VERIFIED), diagram(scenario, transient=scenario.transient + 7 * scenario.end)
    return joined("prolonged", {False: early, True: late})


@evidence(
    uses=["fig3b", "fig4a", "fig4c"],
    changes={"fig3b": _CENTRE, "fig4a": _CENTRE_AT_ANY_GAMMA, "fig4c": _CENTRE_AT_ANY_GAMMA},
)
def waves_on_the_centre(paper: Paper) -> pd.DataFrame:
    """The diagram of each `panel` with waves on patches 8 to 32. In Fig 4, γ reaches -0.995 and cycles are verified."""
    strengths = {"control.gamma": {"from": -0.995, "to": 0, "points": 200}}
    fig4 = {panel: diagram(paper[panel], VERIFIED, sweep=strengths) for panel in ("fig4a", "fig4c")}
    return joined("panel", {"fig3b": diagram(paper["fig3b"]), **fig4})


@evidence(
    uses=["fig1b", "fig3b", "fig4a", "fig4c"],
    changes={
        "fig1b": ONLY_LENGTH,
        "fig3b": {**OWN_ENSEMBLE, **OWN_LENGTH, **OWN_SWEEP, **OWN_PATCHES},
        "fig4a": _EVERYWHERE,
        "fig4c": _EVERYWHERE,
    },
)
def waves_on_every_patch(paper: Paper) -> pd.DataFrame:
    """The wave of Fig 3 on the whole chain of each `panel`, from random starts, for as long as Fig 1b runs."""
    changes = {**VERIFIED, "control.gamma": paper["fig3b"]["control.gamma"], "generations": paper["fig1b"].end}
    return joined("panel", {panel: from_many_starts(paper[panel], changes) for panel in ("fig4a", "fig4c")})


@evidence(uses=["fig1b"], changes={"fig1b": _WAVE})
def waves_in_fig1b(paper: Paper) -> pd.DataFrame:
    """Fig 1b with waves on random sets. Each `experiment` but the usual one changes their strength or their patches."""
    waved = with_random_sets(paper, "fig1b")
    runs = {
        "usual": outcomes(waved, replicates=SETS_PER_VALUE),
        "few": outcomes(waved, {"control.patches.random": part_of_chain(waved, 5)}, replicates=SETS_PER_VALUE),
    }
    changes: dict[str, dict[str, object]] = {
        "half": {"control.gamma": waved["control.gamma"] / 2},
        "weak": {"control.gamma": waved["control.gamma"] / 4},
        "many": {"control.patches.random": part_of_chain(waved, 70)},
        "everywhere": {"control.patches": "all"},
        "block": {"control.patches": CENTRAL_BLOCK},
        "ten": {"control.patches": TEN_PATCHES},
    }
    return joined("experiment", runs | {name: from_many_starts(waved, change) for name, change in changes.items()})


@evidence(uses=["fig1b", "fig1c"], changes={"fig1b": ONLY_SEED, "fig1c": _WAVE})
def waves_in_fig1c(paper: Paper) -> pd.DataFrame:
    """Fig 1c with waves on random sets."""
    return outcomes(with_random_sets(paper, "fig1c"), replicates=SETS_PER_VALUE)


@evidence(uses=["fig3b", "fig3c"], changes={"fig3b": _PULSE, "fig3c": _PULSE})
def pulses_in_fig3(paper: Paper) -> pd.DataFrame:
    """The diagram of each controlled `panel` of Fig 3, with pulses in place of waves."""
    return joined("panel", {panel: diagram(paper[panel]) for panel in ("fig3b", "fig3c")})


@evidence(uses=["fig1b", "fig4a", "fig4c"], changes=dict.fromkeys(["fig1b", "fig4a", "fig4c"], _ANY_CONTROL))
def controls_on_every_patch(paper: Paper) -> pd.DataFrame:
    """Pulses and waves with |γ| from 0.05 to 0.95 on the whole chain of each `panel`, for as long as the panel runs."""
    strengths = [step / 20 for step in range(-19, 20) if step]
    return joined(
        "panel", {panel: under_many_controls(paper[panel], strengths) for panel in ("fig1b", "fig4a", "fig4c")}
    )


@evidence(uses=["fig4a", "fig4c"], changes=dict.fromkeys(["fig4a", "fig4c"], _ANY_CONTROL))
def waves_on_one_end(paper: Paper) -> pd.DataFrame:
    """Waves of several amplitudes and periods on the first `quarters` of the chain of each `panel`."""
    sweep = {"control.gamma": {"from": -0.5, "to": -0.05, "points": 10}, "control.period": [2, 3, 4]}
    runs = []
    for panel, quarters in product(("fig4a", "fig4c"), (1, 2, 3)):
        end = {"control.patches": range(part_of_chain(paper[panel], 25 * quarters))}
        runs.append(diagram(paper[panel], end, sweep=sweep).assign(panel=panel, quarters=quarters))
    return pd.concat(runs, ignore_index=True)
