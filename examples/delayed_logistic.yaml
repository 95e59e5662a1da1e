# yaml-language-server: $schema=../config/scenarios.schema.json
# The logistic map, in which crowding acts one generation late. The delay is a second variable.
# After Maynard Smith 1968, Mathematical Ideas in Biology. The book was not at hand.

scenarios:
  delayed_logistic:
    model:
      growth:
        next: {N: r * N * (1 - before), before: N}
        total: N
    initial: 0.3
    transient: 5000
    generations: 3000
    store: {generations: 150}
    sweep: {growth.r: {from: 1.9, to: 2.27, points: 741}}
    provenance: &sources
      chosen:
        growth: The book's model as we recall it
        growth.r: Ours, from below the loss of stability to just before the density turns negative
        sweep: Ours, as for growth.r
        initial: Ours, near the equilibrium
  delayed_circle:
    like: delayed_logistic
    model: {growth: {r: 2.1}}
    generations: 20000
    store: {generations: 20000}
    provenance: *sources
  delayed_chaos: {like: delayed_circle, model: {growth: {r: 2.27}}, provenance: *sources}

figures:
  delayed_logistic:
    title: The delayed logistic map
    caption: At r = 2 the equilibrium gives way to a closed curve, which locks into a 7-cycle and then folds into chaos.
    columns: 2
    panels:
      a: {kind: bifurcation, scenario: delayed_logistic, variable: N, x_label: Growth rate r}
      b: {kind: exponent, scenario: delayed_logistic, x_label: Growth rate r}
      c: {kind: phase, scenario: delayed_circle, variable: N}
      d: {kind: phase, scenario: delayed_chaos, variable: N}
