# yaml-language-server: $schema=../config/scenarios.schema.json
# The flour beetle's route to chaos: larvae, pupae and adults, as adults eat more of the pupae.
# After Costantino, Desharnais, Cushing & Dennis 1997, Science. The paper was not at hand.

scenarios:
  flour_beetle:
    model:
      growth:
        next:
          L: b * A * exp(-c_el*L - c_ea*A)
          P: (1 - mu_l) * L
          A: P * exp(-c_pa*A) + (1 - mu_a) * A
        b: 6.598
        c_el: 0.01209
        c_ea: 0.01155
        mu_l: 0.2055
        mu_a: 0.96
    initial: {L: 250, P: 5, A: 100}
    transient: 3000
    generations: 3000
    store: {generations: 150}
    sweep: {growth.c_pa: {from: 0, to: 1, points: 801}}
    provenance: &sources
      chosen:
        growth: Recalled as the paper's model and estimates, and not checked against it
        initial: Recalled as the start of the experiment, and not checked
        sweep: Ours, from no cannibalism of pupae to well inside the 3-cycle
  flour_beetle_chaos:
    like: flour_beetle
    model: {growth: {c_pa: 0.35}}
    generations: 20000
    store: {generations: 20000}
    provenance: {chosen: {growth.c_pa: "Ours, a value in the chaotic range"}}

figures:
  flour_beetle:
    title: The flour beetle's route to chaos
    caption: >-
      As adults eat more pupae, an equilibrium gives way to quasiperiodic cycles, to chaos, and at last to a 3-cycle.
    columns: 2
    panels:
      a: {kind: bifurcation, scenario: flour_beetle, variable: total, y_label: Beetles of all stages, x_label: &c Cannibalism of pupae c_pa}
      b: {kind: exponent, scenario: flour_beetle, x_label: *c}
      c: {kind: series, scenario: flour_beetle_chaos, generations: [3000, 3040], x_label: Census, y_label: Beetles}
      d: {kind: phase, scenario: flour_beetle_chaos, x: L, y: A, x_label: Larvae L, y_label: Adults A}
