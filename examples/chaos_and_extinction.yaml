# yaml-language-server: $schema=../config/scenarios.schema.json
# Chaos amplifies local noise, so patches drift apart and a bad year cannot empty them all at once.
# After Allen, Schaffer & Rosko 1993, Nature. The paper was not at hand.

scenarios:
  global_risk:
    model:
      patches: 10
      growth:
        let: {noise: sigma_local * normal() + sigma_global * shared_normal()}
        next: {N: (N >= N_c) * N * exp(r * (1 - N) + noise)}
        sigma_local: 0.01
        sigma_global: 0.3
        N_c: 0.01
      dispersal: {kind: neighbours, d: 0.02, boundary: periodic}
    initial: {uniform: [0.5, 1.5]}
    generations: 500
    replicates: 300
    store: {generations: 0}
    sweep: {growth.r: {from: 1.5, to: 3.6, points: 22}}
    provenance: &sources
      chosen:
        growth: &ours The idea of the paper as we recall it, with values of ours that give extinctions in 500 generations
        dispersal: *ours
        patches: *ours
        initial: Ours, around the equilibrium
        sweep: Ours, from a stable patch to deep in chaos
  cycling_patches:
    like: global_risk
    model: {growth: {r: 2.5}}
    store: {generations: 500}
    replicates: 100
    provenance: *sources
  chaotic_patches: {like: cycling_patches, model: {growth: {r: 3.4}}, provenance: *sources}

figures:
  chaos_and_extinction:
    title: Chaos can lower the risk of global extinction
    caption: >-
      The risk for the whole ring peaks where a lone patch cycles, and falls again where it is chaotic (above r = 2.69).
    panels:
      a: {kind: share, scenario: global_risk, only: {regime: extinct}, x_label: Growth rate r, y_label: Share extinct, title: Risk in 500 generations}
      b: {kind: space_time, scenario: cycling_patches, pick: {extinction_time: {max: 150}}, generations: [0, 150]}
      c: {kind: space_time, scenario: chaotic_patches, pick: {min_total: {min: 0.01}}, generations: [0, 150]}
