# yaml-language-server: $schema=../config/scenarios.schema.json
# A trait x sets the carrying capacity, and like types compete most. N is the resident, and M a mutant with the trait y.
# A rare mutant grows at r (1 - overlap Kx / Ky), so x = 0 is singular, with the curvature r (1 / sa² - 1 / sK²).
# After Dieckmann & Doebeli 1999, Nature, in discrete time. The paper was not at hand.

scenarios:
  niche:
    model:
      growth:
        let:
          Kx: exp(-x**2 / (2 * sK**2))
          Ky: exp(-y**2 / (2 * sK**2))
          overlap: exp(-(x - y)**2 / (2 * sa**2))
        next:
          N: N * exp(r * (1 - (N + overlap * M) / Kx))
          M: M * exp(r * (1 - (M + overlap * N) / Ky))
        r: 1
        sK: 1
        sa: 0.6
        x: 0.5
        y: 0.4
    initial: {N: 0.5, M: 0}
    transient: 100
    generations: 50
    measure: {invader: [M]}
    provenance:
      chosen:
        growth: Gaussian competition on Ricker's map. The values are ours, so that the resident is at rest
        initial: Ours, without the mutant

studies:
  strategies: &trait
    kind: singular_strategies
    scenario: niche
    changes: {sweep: {growth.sa: [0.6, 1.5]}}
    trait: growth.x
    mutant_trait: growth.y
    low: -2
    high: 2
  narrow: {<<: *trait, kind: invasibility, changes: {}}
  wide: {<<: *trait, kind: invasibility, changes: {growth.sa: 1.5}}

figures:
  branching:
    title: Evolutionary branching
    caption: >-
      Evolution leads to x = 0. If competition is narrower than the resource, mutants invade there from both sides (a).
      Otherwise none can (b).
    columns: 2
    panels:
      a: &pairwise
        kind: invasibility
        study: narrow
        title: Branching
        mutual: true
        x_label: Resident's trait x
        y_label: Mutant's trait y
      b: {<<: *pairwise, study: wide, title: Continuously stable}
