# yaml-language-server: $schema=../config/scenarios.schema.json
# Where two coupled logistic patches end up depends on where they start.
# After Hastings 1993, Ecology. The paper was not at hand.

scenarios:
  two_cycles:
    model:
      patches: 2
      growth: {law: logistic, r: 3.8}
      dispersal: {kind: exchange, d: 0.15}
    initial: [0.3, 0.6]
    transient: 500
    generations: 300
    store: {generations: 0}
    sweep:
      initial.0: {from: 0.002, to: 0.998, points: 250}
      initial.1: {from: 0.002, to: 0.998, points: 250}
    provenance: &sources
      chosen:
        growth: The paper's map as we recall it. r is ours, in the chaotic range
        dispersal: Ours, at which several attractors coexist
        initial: Replaced by the sweep
        sweep: Ours, every start at which both patches are alive
  mirrored_chaos: {like: two_cycles, model: {growth: {r: 3.6}, dispersal: {d: 0.004}}, provenance: *sources}

studies:
  attractors: {kind: attractors, scenario: two_cycles}

x-basins: &basins {kind: map, colour: attractor, x_label: Start of one patch, y_label: Start of the other}

figures:
  basins:
    title: Basins of attraction
    caption: >-
      Each start has the colour of the attractor that it leads to, and the dots lie on the attractors. (a) Two cycles,
      whose basins are finely mixed. (b) Three chaotic attractors, two of which are mirror images with the same totals.
    columns: 2
    panels:
      a: {<<: *basins, scenario: two_cycles}
      b: {<<: *basins, scenario: mirrored_chaos}
