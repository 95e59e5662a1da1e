# yaml-language-server: $schema=../config/scenarios.schema.json
# Predators that eat their fill give their prey two stable densities, and the past decides which it has.
# After May 1977, Nature. The paper was not at hand, and its model has continuous time.

scenarios:
  grazed:
    model:
      growth:
        formula: exp(r * (1 - N / K) - p * N / (1 + N * N))
        r: 1.2
        K: 10
        p: 1.5
    initial: 8
    transient: 1000
    generations: 200
    provenance: &sources
      chosen:
        growth: Ours, the paper's grazing term as we recall it, in a Ricker map
        initial: Ours
  grazed_faster: {like: grazed, model: {growth: {r: 2.4}}, provenance: *sources}

studies:
  grazed_loop: &loop
    kind: carry
    scenario: grazed
    parameter: growth.p
    values: {from: 1.5, to: 3.6, points: 106}
    back: true
  grazed_faster_loop: {<<: *loop, scenario: grazed_faster, values: {from: 0, to: 7.5, points: 151}}

figures:
  hysteresis:
    title: A collapse that is hard to undo
    caption: >-
      As predation rises the prey collapses at one fold, and it recovers only at the other. An unstable equilibrium
      joins the two. Prey that grows faster (b) also cycles where predation is weak.
    panels:
      a: {kind: bifurcation, study: grazed_loop, branches: [1], x_label: Predation p}
      b: {kind: bifurcation, study: grazed_faster_loop, branches: [1, 2], x_label: Predation p}
