"""Mistaken calls get a message with the fix."""

import pytest

import metachaos as mc
from metachaos import analysis

SWEEP, SINGLE = mc.load("doebeli1995_fig2c"), mc.load("doebeli1995_fig3a")


@pytest.mark.parametrize(
    ("call", "fix"),
    [
        (lambda: mc.simulate("doebeli1995_fig2c"), "from load"),
        (lambda: mc.plot(SINGLE), "from simulate"),
        (lambda: mc.load("mine.yaml"), "name first"),
        (lambda: mc.read("nowhere"), "run its scenario first"),
        (lambda: mc.simulate(SINGLE).orbit(3), "count from 0 to 0"),
        (lambda: SINGLE.replace(d1=0.2), "did you mean 'dispersal.d1'"),
        (lambda: analysis.share(["chaos", "cycle"]), "compare first"),
        (lambda: analysis.find_cycle(SWEEP, [33, 8]), "dispersal.d2 is swept"),
        (lambda: analysis.invasion_fitness(SINGLE, [1], [2]), "by dotted name"),
    ],
)
def test_a_mistaken_call(call, fix):
    with pytest.raises(mc.MetachaosError, match=fix):
        call()
