# yaml-language-server: $schema=scenarios.schema.json
# README.md in this folder explains the keys.

papers:
  doebeli1994:
    cited: Doebeli 1994
    title: Intermittent chaos in population dynamics
    authors: [Michael Doebeli]
    journal: Journal of Theoretical Biology 166, 325-330

scenarios:
  doebeli1994_fig1a:
    model:
      growth: {law: hassell, b_tilde: 1.8, b: 2.1, a: 0.003}
      mutant: {arrives: 0, density: 50, growth: {b_tilde: 5, b: 500, ratio: 1}}
    initial: 2000
    generations: 300
    measure: {laminar: {lag: 2, tolerance: 0.05, min_length: 20}}
    provenance:
      published: [growth, mutant.growth, mutant.arrives, initial]
      chosen:
        mutant.density: The paper says a small amount. The mutant never gains here, and 10 would barely show.
        generations: Not stated. Long enough to settle; the first 100 are drawn.
        measure: &laminar The paper does not define a laminar phase. Ours is 20 or more generations that repeat within 5%.

  doebeli1994_fig1b:
    model:
      growth: {law: hassell, b_tilde: 1.8, b: 2.1, a: 0.003}
      mutant: {arrives: 0, density: 10, growth: {b_tilde: 5, b: 500, ratio: 1.002}}
    initial: 2000
    generations: 3000
    measure: {laminar: {lag: 2, tolerance: 0.05, min_length: 20}}
    provenance: &provenance
      published: [growth, mutant.growth, mutant.arrives, initial]
      chosen:
        mutant.density: &inoculum The paper says a small amount. This is half a percent of the resident.
        generations: Not stated. Long enough for several outbursts.
        measure: *laminar

  doebeli1994_fig1c:
    model:
      growth: {law: hassell, b_tilde: 1.8, b: 2.1, a: 0.003}
      mutant: {arrives: 0, density: 10, growth: {b_tilde: 5, b: 500, ratio: 1.02}}
    initial: 2000
    generations: 1000
    measure: {laminar: {lag: 2, tolerance: 0.05, min_length: 20}}
    provenance: *provenance

  doebeli1994_fig1d:
    model:
      growth: {law: hassell, b_tilde: 1.8, b: 2.1, a: 0.003}
      mutant: {arrives: 0, density: 10, growth: {b_tilde: 5, b: 500, ratio: 1.09}}
    initial: 2000
    generations: 1000
    measure: {laminar: {lag: 2, tolerance: 0.05, min_length: 20}}
    provenance: *provenance

  doebeli1994_fig2a:
    model:
      growth: {law: hassell, b_tilde: 1.8, b: 2.1, a: 0.003}
      mutant: {arrives: 0, density: 10, growth: {b_tilde: 2.75, b: 500, ratio: 1.02}}
    initial: 2000
    generations: 30000
    measure: {laminar: {lag: 2, tolerance: 0.05, min_length: 20}}
    provenance:
      published: [growth, mutant.growth, mutant.arrives, initial]
      chosen:
        mutant.density: *inoculum
        generations: The cycle is approached slowly. The first 10000 are drawn, as in panel b.
        measure: *laminar

  doebeli1994_fig2b:
    model:
      growth: {law: hassell, b_tilde: 1.8, b: 2.1, a: 0.003}
      mutant: {arrives: 0, density: 10, growth: {b_tilde: 5, b: 500, ratio: 1.02}}
    initial: 2000
    generations: 10000
    measure: {laminar: {lag: 2, tolerance: 0.05, min_length: 20}}
    provenance:
      published: [growth, mutant.growth, mutant.arrives, initial, generations]
      chosen: {mutant.density: *inoculum, measure: *laminar}

  doebeli1994_fig2c:
    model:
      growth: {law: hassell, b_tilde: 1.8, b: 2.1, a: 0.003}
      mutant: {arrives: 0, density: 10, growth: {b_tilde: 12, b: 500, ratio: 1.02}}
    initial: 2000
    generations: 10000
    measure: {laminar: {lag: 2, tolerance: 0.05, min_length: 20}}
    provenance: *provenance

  doebeli1994_regions:
    model:
      growth: {law: hassell, b_tilde: 1.8, b: 2.1, a: 0.003}
      mutant: {arrives: 0, density: 10, growth: {b_tilde: 5, b: 500, ratio: 1.02}}
    initial: 2000
    start_at_stable_equilibrium: true
    transient: 20000
    generations: 10000
    sweep:
      growth.b_tilde: {from: 1, to: 1.99, points: 45}
      mutant.growth.b_tilde: {from: 2.02, to: 10, points: 58}
    store: {generations: 0}
    measure: {laminar: {lag: 2, tolerance: 0.05, min_length: 20}}
    provenance: &regions
      published: [growth, mutant.growth, mutant.arrives, initial, start_at_stable_equilibrium]
      chosen:
        mutant.density: *inoculum
        transient: The 2-cycle is approached slowly.
        generations: Long enough for several outbursts.
        sweep: The paper gives no ranges. These lie around its figures, with a stable resident and an unstable mutant.
        store: A map needs only the summary.
        measure: *laminar

  doebeli1994_regions_ratio:
    model:
      growth: {law: hassell, b_tilde: 1.8, b: 2.1, a: 0.003}
      mutant: {arrives: 0, density: 10, growth: {b_tilde: 5, b: 500, ratio: 1.02}}
    initial: 2000
    start_at_stable_equilibrium: true
    transient: 20000
    generations: 10000
    sweep:
      growth.b_tilde: {from: 1, to: 1.99, points: 45}
      mutant.growth.ratio: {from: 1.01, to: 1.9, points: 90}
    store: {generations: 0}
    measure: {laminar: {lag: 2, tolerance: 0.05, min_length: 20}}
    provenance: *regions

  doebeli1994_one_type:
    model:
      growth: {law: hassell, b_tilde: 2.75, b: 500, a: 0.002}
    initial: 1
    transient: 5000
    generations: 2000
    sweep:
      growth.b_tilde: {from: 1.8, to: 3, points: 401}
    store: {generations: 64}
    provenance:
      published: [growth]
      chosen:
        growth.a: It only sets the unit of density. This one puts the equilibrium near b-tilde.
        initial: Not stated. The start is forgotten during the transient.
        transient: Long enough for the cycles to settle.
        generations: Long enough to tell cycles from chaos.
        sweep: The paper gives no range. This one runs from a stable equilibrium to beyond the mutant of Fig 2a.
        store: Enough generations to fill the diagram.

studies:
  # How typical each drawn run is: the same model with other inocula.
  doebeli1994_fig1a_inocula: &inocula
    kind: ensemble
    scenario: doebeli1994_fig1a
    changes: {sweep.mutant.density: {from: 0.1, to: 50, points: 100, scale: log}}
    provenance:
      chosen: {changes: "Small amounts, up to 2.5% of the resident."}
  doebeli1994_fig1b_inocula: {<<: *inocula, scenario: doebeli1994_fig1b}
  doebeli1994_fig1c_inocula: {<<: *inocula, scenario: doebeli1994_fig1c}
  doebeli1994_fig1d_inocula: {<<: *inocula, scenario: doebeli1994_fig1d}
  doebeli1994_fig2a_inocula: {<<: *inocula, scenario: doebeli1994_fig2a}
  doebeli1994_fig2b_inocula: {<<: *inocula, scenario: doebeli1994_fig2b}
  doebeli1994_fig2c_inocula: {<<: *inocula, scenario: doebeli1994_fig2c}

  doebeli1994_records:
    kind: records
    scenario: doebeli1994_fig1b
    changes:
      transient: 5000
      generations: 100000
      replicates: 1
      cases: {}
      sweep: {mutant.growth.ratio: [1.002, 1.02, 1.09]}
      store: {generations: 100000}
    lengths: [20, 30, 40, 50]
    provenance:
      chosen:
        changes: The ratios of Figs 1b to 1d, for long enough to have many outbursts.
        lengths: The usual lengths of a census.

  doebeli1994_precision:
    kind: precision
    scenario: doebeli1994_fig1b
    changes: {generations: 100000, sweep.mutant.growth.ratio: [1.002, 1.004, 1.008, 1.016]}
    digits: [30, 160, 200]
    phases: 12
    provenance:
      chosen:
        changes: The gap between the equilibria doubles from that of Fig 1b on. A run stops once it has its phases.
        digits: The two highest give the same phases, which shows that they are enough. A smaller gap needs more.
        phases: Enough to outweigh the first four or so, which are shorter than the rest.

figures:
  doebeli1994/fig1:
    title: "Doebeli 1994, Fig 1: intermittency as the mutant's equilibrium rises above the resident's"
    caption: >-
      A mutant that would be chaotic alone enters a stable Hassell population. With equal equilibria the total
      settles with both types present (a). Once the mutant's equilibrium is higher, it builds up while the total
      stays flat, sets off an outburst and crashes (b). Outbursts come more often as the gap grows (c), until they
      merge (d).
    role: published
    panels:
      a:
        scenario: doebeli1994_fig1a
        kind: series
        typical: doebeli1994_fig1a_inocula
        show: [total, resident, mutant]
        generations: [0, 100]
      b:
        scenario: doebeli1994_fig1b
        kind: series
        typical: doebeli1994_fig1b_inocula
        show: [total, resident, mutant]
      c:
        scenario: doebeli1994_fig1c
        kind: series
        typical: doebeli1994_fig1c_inocula
      d:
        scenario: doebeli1994_fig1d
        kind: series
        typical: doebeli1994_fig1d_inocula

  doebeli1994/fig2:
    title: "Doebeli 1994, Fig 2: intermittency as the mutant's own dynamics grow more complex"
    caption: >-
      The ratio of the equilibria is fixed, and the mutant's complexity b-tilde rises from panel to panel. The total
      approaches a 2-cycle (a, with a dot for each generation), breaks out at fairly even intervals (b), or breaks out rarely, unevenly and very
      high (c, on a logarithmic axis).
    role: published
    panels:
      a:
        scenario: doebeli1994_fig2a
        kind: series
        typical: doebeli1994_fig2a_inocula
        generations: [0, 10000]
        dots: true
        inset: 11
      b:
        scenario: doebeli1994_fig2b
        kind: series
        typical: doebeli1994_fig2b_inocula
      c:
        scenario: doebeli1994_fig2c
        kind: series
        typical: doebeli1994_fig2c_inocula
        log: y
        y_label: Total density (log scale)

  doebeli1994/one_type:
    title: "Doebeli 1994: one type alone doubles its period on the way to chaos"
    caption: >-
      The mutant of Figs 1 and 2 on its own (eq 1). As its complexity b-tilde rises, the equilibrium gives way to cycles
      of period 2, 4, 8 and so on, and then to chaos (a). The caption of Fig 2a gives its mutant a stable cycle of high
      period, but the exponent is positive there, so it is chaotic (b).
    panels:
      a: &alone
        scenario: doebeli1994_one_type
        kind: bifurcation
        x_label: Complexity b̃
        y_label: Density
        marks: [{x: 2.75, label: mutant of Fig 2a}]
      b: {<<: *alone, kind: exponent, y_label: null, y_limits: [-1, 0.7]}

  doebeli1994/precision:
    title: "Doebeli 1994: rounding error shortens the laminar phases near the threshold"
    caption: >-
      The model of Fig 1b is run in ordinary floating point and with more digits. Where two lines coincide, the
      digits are enough. In a long laminar phase the oscillation dies down to the rounding error and regrows too early.
      This flattens the power law of the interval between outbursts (a), and makes the outbursts smaller (b).
      The dotted line has the power −1, at an arbitrary height.
    columns: 2
    panels:
      a: &precision
        study: doebeli1994_precision
        kind: lines
        title: Interval between outbursts
        x: gap
        y: mean_interval
        by: arithmetic
        log: xy
        guide: {label: Power −1, formula: 3 / x}
        x_label: Ratio of the equilibria minus 1
        y_label: Mean interval (generations)
      b: {<<: *precision, title: Size of the outbursts, y: peak, log: x, guide: null, y_label: Median peak of the total}

  doebeli1994/regions:
    title: "Doebeli 1994: the region of period 2 beside the region of intermittency"
    caption: >-
      The long-run behaviour after an invasion, around the parameters of Fig 1c. Period 2 takes over from
      intermittency when the resident or the mutant is less complex, behind a strip of other regular motion (a).
      A higher ratio of the equilibria leads through ordinary chaos and longer cycles first (b).
    columns: 2
    panels:
      a:
        scenario: doebeli1994_regions
        kind: map
        x: mutant.growth.b_tilde
        x_label: Mutant's b̃
        y_label: Resident's b̃
      b:
        scenario: doebeli1994_regions_ratio
        kind: map
        x: mutant.growth.ratio
        x_label: Mutant's equilibrium over the resident's
        y_label: Resident's b̃

  doebeli1994/warning:
    title: "Doebeli 1994: short records of an intermittent population look stable"
    caption: Long runs are cut into records, and one looks stable if it stays within 5% of its mean.
    panels:
      a:
        study: doebeli1994_records
        kind: lines
        x: length
        y: flat
        by: mutant.growth.ratio
        x_label: Length of the record (generations)
        y_label: Share that look stable
        y_limits: [-0.04, 1.04]
