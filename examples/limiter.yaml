# yaml-language-server: $schema=../config/scenarios.schema.json
# Culling whatever exceeds a limit h cuts the top off a chaotic map, and leaves a cycle.
# After Hilker & Westerhoff 2006, Physical Review E. The paper was not at hand.

scenarios:
  limiter:
    model:
      growth:
        next:
          N: min(r * N * (1 - N), h)
        r: 4
    initial: 0.3
    transient: 1000
    generations: 1000
    store: {generations: 100}
    sweep: {growth.h: {from: 0.6, to: 1, points: 801}}
    provenance: &sources
      chosen:
        growth: The paper's model as we recall it, with the logistic map at its most chaotic
        growth.h: Ours, no limit and two that give short cycles
        sweep: Ours, from an equilibrium to no limit
        initial: Ours
  no_limit: {like: limiter, model: {growth: {h: 1}}, transient: 0, store: {generations: 1000}, provenance: *sources}
  high_limit: {like: no_limit, model: {growth: {h: 0.927}}, provenance: *sources}
  low_limit: {like: no_limit, model: {growth: {h: 0.8}}, provenance: *sources}

figures:
  limiter:
    title: A limit turns chaos into cycles
    caption: An orbit that reaches the flat top repeats itself from there, and the limit h decides the period.
    columns: 2
    panels:
      a: {kind: cobweb, scenario: no_limit}
      b: {kind: cobweb, scenario: high_limit}
      c: {kind: cobweb, scenario: low_limit}
      d: {kind: bifurcation, scenario: limiter, x_label: Limit h}
