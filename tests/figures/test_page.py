import io

import matplotlib.text
import pytest
from models import CHAIN, RICKER, logistic, scenario, two_patches

from metachaos import load, plot, simulate
from metachaos.figures.page import draw
from metachaos.project.project import published

pytestmark = pytest.mark.filterwarnings("error")

CHAINED = {"patches": 12, "growth": CHAIN, "dispersal": {"kind": "gaussian", "D": 0.3}}
D1, D2 = ({f"dispersal.{name}": {"from": 0.01, "to": 1, "points": 9, "scale": "log"}} for name in ("d1", "d2"))


def texts(page):
    page.savefig(io.BytesIO())
    return {text.get_text().replace("\n", " ") for text in page.findobj(matplotlib.text.Text)}


@pytest.mark.parametrize(
    ("of", "expected"),
    [
        (scenario({"growth": RICKER}), {"Generation", "Total density", "Regime: chaos"}),
        (
            scenario({"growth": RICKER, "mutant": {"arrives": 50, "density": 0.1}}),
            {"Resident", "Mutant", "mutant arrives"},
        ),
        (scenario(CHAINED), {"Generation", "Patch", "Density"}),
        (scenario(CHAINED | {"dispersal": {"kind": "gaussian", "D": 0.3, "shape": [3, 4]}}), {"Row"}),
        (scenario(two_patches(), sweep=D2), {"Total density", "Lyapunov exponent", "Period", "Dispersal rate d₂"}),
        (scenario(two_patches(), sweep=D1 | D2), {"Chaos", "Equilibrium", "Dispersal rate d₁"}),
        (scenario(two_patches(), sweep={"dispersal.d1": [0.1], "dispersal.d2": [0.9]}), {"Equilibrium"}),
        (scenario({"growth": RICKER}, cases={"growth.r": [2, 3], "growth.q": [1, 2]}), {"Also varying: growth.r"}),
        (
            scenario(two_patches(), sweep=D1 | D2 | {"growth.b": [2, 5]}),
            {"Each cell shows the first of its 2 runs, at growth.b = 2"},
        ),
        (scenario(logistic(4.5)), {"Regime: diverged"}),
        (scenario(logistic(4.5), sweep={"growth.r": [4.5, 5]}), {"2 of 2 runs diverged"}),
        (scenario(logistic(3), 0, 1), {"Regime: extinct"}),
        (scenario(logistic(3.9), replicates=3, store={"generations": 0}), {"Run", "Lyapunov exponent"}),
    ],
)
def test_the_default_figure_fits_the_scenario(of, expected):
    assert texts(plot(simulate(of))) >= expected


def test_a_series_draws_the_stored_totals():
    result = simulate(scenario({"growth": RICKER}))
    assert (
        plot(result).axes[0].lines[0].get_xydata().tolist()
        == result.trajectory[["generation", "total"]].to_numpy().tolist()
    )


def test_a_title_stays_text():
    assert r"\$5 or \$\frac{" in texts(plot(simulate(scenario({"growth": RICKER}, title=r"$5 or $\frac{"))))


def test_when_an_edit_leaves_no_run_to_pick_the_first_is_drawn_and_the_figure_says_so():
    result = simulate(load("doebeli1993_fig1").replace({"mutant.control.multiplier": -0.5}, replicates=4))
    page = draw(published().figures["doebeli1993/fig1"], {"doebeli1993_fig1": result})
    assert any(text.startswith("No run of 4 meets the rule") and "the first is drawn" in text for text in texts(page))
    assert page.axes[1].lines[0].get_ydata().tolist() == result.orbit(0)["total"][:401].tolist()
