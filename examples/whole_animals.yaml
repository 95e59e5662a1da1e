# yaml-language-server: $schema=../config/scenarios.schema.json
# Rounding a chaotic Ricker map to whole animals leaves it finitely many states, so every run ends on a cycle.
# After Henson, Costantino, Cushing, Desharnais, Dennis & King 2001, Science. The paper was not at hand.

scenarios:
  habitat_3:
    model:
      growth:
        next: {N: round(b * N * exp(-N / V))}
        b: 17
        V: 3
    initial: 6
    transient: 100
    generations: 300
    provenance: &sources
      chosen:
        growth: Recalled as the paper's model and value of b, and not checked against it
        growth.V: Ours, sizes of the habitat that give different cycles
        initial: Ours, twice V
  habitat_5: {like: habitat_3, model: {growth: {V: 5}}, initial: 10, provenance: *sources}
  habitat_35: {like: habitat_3, model: {growth: {V: 35}}, initial: 70, provenance: *sources}
  continuous:
    like: habitat_35
    model: {growth: {next: {N: b * N * exp(-N / V)}}}
    provenance: *sources

x-series: &series {kind: series, generations: [100, 150], y_label: Animals}

figures:
  whole_animals:
    title: Cycles of whole animals
    caption: With whole animals, the size of the habitat V decides the period. Without rounding, the map is chaotic.
    columns: 2
    panels:
      a: {<<: *series, scenario: habitat_3}
      b: {<<: *series, scenario: habitat_5}
      c: {<<: *series, scenario: habitat_35}
      d: {<<: *series, scenario: continuous}
