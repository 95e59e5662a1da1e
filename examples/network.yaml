# yaml-language-server: $schema=../config/scenarios.schema.json
# Twelve chaotic populations on a map, between which animals move more often the closer they are.
# After Hanski 1994, Journal of Animal Ecology, for the kernel. The paper was not at hand. The sites are made data.

scenarios:
  network:
    model:
      patches: 12
      growth: {law: ricker, r: 2.8, K: {file: data/sites.csv, column: area}}
      dispersal:
        kind: network
        sites: {file: data/sites.csv, columns: [x, y]}
        kernel: exp(-distance / 2)
    initial: {uniform: [10, 80]}
    transient: 2000
    generations: 1000
    replicates: 20
    measure: {synchrony: true}
    store: {generations: 0}
    sweep: {dispersal.d: {from: 0, to: 1, points: 51}}
    provenance:
      chosen:
        growth: Ours, in the chaotic range, with a capacity in proportion to the area
        dispersal: The kernel's form as we recall it. Its scale of 2 km is ours
        initial: Ours, out of step
        sweep: Ours, every possible rate

figures:
  network:
    title: Dispersal between twelve sites
    caption: >-
      The sites are made data. Alone they are chaotic, but once half of the animals move, no start leads to chaos. The
      lines are medians of 20 starts, and the bands hold the middle 90%.
    panels:
      a: {kind: lines, scenario: network, x: dispersal.d, y: lyapunov, title: Median and middle 90% of 20 starts}
      b: {kind: lines, scenario: network, x: dispersal.d, y: synchrony}
