# yaml-language-server: $schema=../config/scenarios.schema.json
# A Ricker population of whole animals, whose offspring are a Poisson draw. Its deterministic equilibrium is K.
# After Melbourne & Hastings 2008, Nature. The paper was not at hand.

scenarios:
  poisson_ricker:
    model:
      growth:
        next: {N: poisson(R * N * exp(-log(R) * N / K))}
        R: 15
        K: 30
    initial: 30
    generations: 200
    replicates: 1000
    provenance: &sources
      chosen:
        growth: The simplest of the paper's models, as we recall it. The values are ours, so that runs are short
        initial: Ours, at the equilibrium
        sweep: Ours, from slow growth to deep in chaos
  poisson_risk:
    like: poisson_ricker
    replicates: 400
    store: {generations: 0}
    sweep: {growth.R: {from: 1.02, to: 25, points: 41, scale: log}}
    provenance: *sources

figures:
  poisson_extinction:
    title: Extinction under Poisson demography
    caption: >-
      A population that grows slowly drifts to extinction, and one that grows fast overshoots and crashes. Between them
      it is safe.
    panels:
      a: {kind: series, scenario: poisson_ricker, pick: {extinction_time: {min: 50, max: 150}}, y_label: Animals}
      b: {kind: share, scenario: poisson_risk, only: {regime: extinct}, x_label: "Offspring per animal when rare, R", y_label: Share extinct, title: Risk in 200 generations}
