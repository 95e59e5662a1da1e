# yaml-language-server: $schema=../config/scenarios.schema.json
# Chaotic patches on a ring of four fall into step if enough animals move between them.
# After Earn, Levin & Rohani 2000, Science. The paper was not at hand.

scenarios:
  coherence:
    model:
      patches: 4
      growth: {law: logistic, r: 3.9}
      dispersal: {kind: neighbours, boundary: periodic}
    initial: {uniform: [0.1, 0.9]}
    transient: 2000
    generations: 1000
    replicates: 50
    measure: {synchrony: true}
    store: {generations: 0}
    sweep: {dispersal.d: {from: 0, to: 1, points: 51}}
    provenance: &sources
      chosen:
        growth: The paper's map as we recall it. r is ours, in the chaotic range
        patches: Ours, since a ring of more than six such patches is coherent at no rate
        dispersal: Ours, to the two nearest neighbours
        initial: Ours, out of step
        sweep: Ours, every possible rate
  out_of_step:
    like: coherence
    model: {dispersal: {d: 0.1}}
    transient: 0
    store: {generations: 1000}
    provenance: *sources
  in_step: {like: out_of_step, model: {dispersal: {d: 0.5}}, provenance: *sources}

x-patches: &patches {kind: series, show: patches, generations: [0, 50]}

figures:
  coherence:
    title: Coherence on a ring
    caption: >-
      The ring can stay coherent if dispersal damps each difference between patches faster than chaos amplifies it,
      which here is for d between 0.39 and 0.80. Near d = 0.85 every patch comes to rest, so there is no synchrony to
      measure.
    panels:
      a: {<<: *patches, scenario: out_of_step, pick: {synchrony: {max: 0.9}}}
      b: {<<: *patches, scenario: in_step, pick: {synchrony: {min: 0.9}}}
      c: {kind: lines, scenario: coherence, x: dispersal.d, y: synchrony, title: Median and middle 90% of 50 starts}
