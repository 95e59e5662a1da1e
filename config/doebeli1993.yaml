# yaml-language-server: $schema=scenarios.schema.json
# README.md in this folder explains the keys.

papers:
  doebeli1993:
    cited: Doebeli 1993
    title: The evolutionary advantage of controlled chaos
    authors: [Michael Doebeli]
    journal: Proceedings of the Royal Society of London B 254, 281-285

scenarios:
  doebeli1993_fig1:
    model:
      growth: {law: ricker, r: 3.1, q: 5}
      mutant:
        arrives: 100
        density: 0.01
        control: {kind: fecundity, rule: one_sided, multiplier: 0.5, cap: 0.1}
    initial: {uniform: [0.05, 1.5]}
    replicates: 100
    seed: 1
    generations: 3000
    store: {generations: 3000}
    provenance:
      published: [growth, mutant.arrives, mutant.control]
      chosen: &chosen
        mutant.control.multiplier: The paper gives the modulus, 0.5. Only the positive sign stabilises the total.
        mutant.density: The paper says a few mutants.
        initial: Not stated. Random starts cover the range of the chaotic resident.
        replicates: Enough starts to show how typical the drawn one is.
        seed: The first seed.
        generations: Not stated. Long enough for the outcome to be clear.
        store: The whole run is kept.

  doebeli1993_fig2:
    model:
      growth: {law: ricker, r: 3.1, q: 5}
      mutant:
        arrives: 100
        density: 0.01
        growth: {q: 5.025}
        # With no target given, the mutant aims at its own equilibrium. Aiming at the resident's gives a 2-cycle.
        control: {kind: fecundity, rule: one_sided, multiplier: 0.5, cap: 0.1}
    initial: {uniform: [0.05, 1.5]}
    replicates: 100
    seed: 1
    generations: 5000
    store: {generations: 5000}
    measure: {laminar: {lag: 2, tolerance: 0.02, min_length: 50}}
    provenance:
      published: [growth, mutant.arrives, mutant.growth, mutant.control]
      chosen:
        <<: *chosen
        mutant.control.target: The caption does not say whose equilibrium the rule aims at. Section 3 points to the mutant's.
        measure: The paper does not define a laminar phase. Ours is 50 or more generations that repeat within 2%.

  doebeli1993_selection:
    model:
      growth: {law: ricker, r: 3.1, q: 5}
      mutant: {density: 0, growth: {r: 3.1, K: 0.62}}
    initial: 0.3
    transient: 1000
    generations: 10000
    sweep:
      mutant.growth.K: {from: 0.5, to: 0.74, points: 13}
      mutant.growth.r: [1.5, 2.5, 3.8]
    store: {generations: 0}
    provenance:
      published: [growth]
      chosen:
        mutant: Only its growth while rare is measured. The sweep replaces its parameters.
        initial: Any start gives the same long-run mean.
        transient: As in the test of eq 9.
        generations: As in the test of eq 9.
        sweep: Equilibria up to a fifth from the resident's, for mutants that alone are stable, cycle or are chaotic.
        store: The fitness needs the summary only.

  doebeli1993_bound:
    model:
      growth: {law: ricker, r: 3.1, q: 5}
      mutant:
        arrives: 100
        density: 0.01
        control: {kind: fecundity, rule: one_sided, c: -93, cap: 0.1}
    initial: {uniform: [0.05, 1.5]}
    replicates: 20
    seed: 1
    generations: 20000
    sweep:
      mutant.control.c: {from: -120, to: -30, points: 46}
    store: {generations: 0}
    provenance:
      published: [growth, mutant.arrives, mutant.control]
      chosen:
        mutant.control.c: The sweep replaces it.
        mutant.density: The paper says a few mutants.
        initial: As in Fig 1.
        replicates: Enough starts to tell success from failure.
        seed: The first seed.
        generations: Capture is slow near the ends of the range that works.
        sweep: The range of eq 5, and a little more on each side.
        store: The shares need the summary only.

  doebeli1993_controlled:  # the resident of Fig 1 alone, under the mutant's rule
    model:
      growth: {law: ricker, r: 3.1, q: 5}
      control: {kind: fecundity, rule: one_sided, multiplier: 0.5, cap: 0.1}
      noise: {sigma: 0}
    initial: {uniform: [0.05, 1.5]}
    replicates: 20
    seed: 1
    generations: 5000
    sweep:
      noise.sigma: [0, 0.002, 0.01]
    provenance:
      published: [growth, control]
      chosen:
        control.multiplier: As in Fig 1.
        noise: The sweep replaces it.
        sweep: No noise, a little and more.
        initial: As in Fig 1.
        replicates: Enough starts to tell most from few.
        seed: The first seed.
        generations: Long enough for the control to take hold.

studies:
  doebeli1993_precision:
    kind: precision
    scenario: doebeli1993_fig2
    changes: {replicates: 1, generations: 100000, sweep.mutant.growth.q: [5.015, 5.025, 5.04]}
    digits: [40, 160]
    phases: 9
    provenance:
      chosen:
        changes: The published q and one on each side. A run stops once it has its phases.
        digits: Enough to show that the lengths depend on them. More digits lengthen the phases further.
        phases: As many as a few seconds of arbitrary precision allow.

  doebeli1993_fitted:
    kind: records
    scenario: doebeli1993_controlled
    lengths: [50]
    starts: [0, 4950]
    parameters: [growth.r, growth.q]
    provenance:
      chosen:
        lengths: A long census.
        starts: One record from the random start, and one long after the control has had time to act.
        parameters: All that the uncontrolled law has.

  doebeli1993_records:
    kind: records
    scenario: doebeli1993_fig2
    changes: {replicates: 10, sweep: {}, cases: {}, transient: 5000, generations: 10000, store: {generations: 10000}}
    lengths: [20, 30, 40, 50]
    provenance:
      chosen:
        changes: Long enough for many outbursts, once the mutant has invaded.
        lengths: The usual lengths of a census.

figures:
  doebeli1993/fig1:
    title: "Doebeli 1993, Fig 1: a self-controlled mutant stabilises a chaotic population"
    caption: >-
      A chaotic Ricker population is invaded by a mutant that raises its fecundity a little when the total density is
      above equilibrium. The mutant gains ground (a), the total locks on to the equilibrium (b), and the resident
      survives at a low, constant density (c). Every start is stabilised. The drawn run is in the middle half of them,
      both in when it is captured and in the share that the mutant ends with.
    role: published
    panels:
      a: &stabilised
        scenario: doebeli1993_fig1
        kind: series
        title: Mutant
        show: [mutant]
        generations: [0, 400]
        pick: {regime: equilibrium, capture_time: {min: 235, max: 350}, mutant_share: {min: 0.84, max: 0.999}}
      b: {<<: *stabilised, title: Total, show: [total]}
      c: {<<: *stabilised, title: Resident, show: [resident]}

  doebeli1993/fig2:
    title: "Doebeli 1993, Fig 2: a mutant with a lower equilibrium brings intermittency"
    caption: >-
      As Fig 1, but the mutant's own equilibrium is slightly below the resident's. The total is flat for long spells
      between chaotic outbursts (a). During each flat spell the mutant declines (b) and the resident recovers (c),
      until the control fails.
    role: published
    panels:
      a: &intermittent
        scenario: doebeli1993_fig2
        kind: series
        title: Total
        pick: {regime: intermittent}
      b: {<<: *intermittent, title: Mutant, show: [mutant]}
      c: {<<: *intermittent, title: Resident, show: [resident]}

  doebeli1993/precision:
    title: "Doebeli 1993: the laminar phases of Fig 2 depend on the arithmetic"
    caption: >-
      The model of Fig 2 is run in ordinary floating point and with more digits, for mutants whose equilibria fall
      short of the resident's by different amounts. During a laminar phase the control damps the oscillation down to
      the rounding error, from which the next outburst grows. More digits give longer phases (a), in which the mutant
      declines further (b). Each point rests on a few phases of one run, whose lengths scatter widely: the bars
      reach one standard deviation to each side.
    columns: 2
    panels:
      a: &precision
        study: doebeli1993_precision
        kind: lines
        title: Length of the phases
        x: gap
        y: mean_length
        error: sd_length
        by: arithmetic
        x_label: Relative gap between the equilibria
        y_label: Mean laminar length (generations)
      b: {<<: *precision, title: End of the phases, y: last_share, error: null, y_label: Median share of the mutant}

  doebeli1993/warning:
    title: "Doebeli 1993: what a census says of a controlled or intermittent population"
    caption: >-
      In (a), the Ricker law without control is fitted to 50 generations of each of 20 controlled populations, from a
      random start (generation 0) or long after it. A record that cannot identify the parameters counts as not
      chaotic. In (b), long runs of Fig 2 are cut into records, and one looks stable if it stays within 5% of its mean.
    columns: 2
    panels:
      a:
        study: doebeli1993_fitted
        kind: lines
        title: Control
        x: noise.sigma
        y: fitted_chaotic
        by: start
        x_label: Environmental noise σ
        y_label: Share of fits that are chaotic
        y_limits: [-0.04, 1.04]
      b:
        study: doebeli1993_records
        kind: lines
        title: Intermittency
        x: length
        y: flat
        x_label: Length of the record (generations)
        y_label: Share that look stable
        y_limits: [-0.04, 1.04]

  doebeli1993/selection:
    title: "Doebeli 1993, eq 9: without control, the higher equilibrium invades"
    caption: >-
      The growth rate of a rare mutant without control in the chaotic resident of Fig 1 (eq 7). It is positive just
      where the mutant's equilibrium exceeds the resident's, whether the mutant alone would be stable (r = 1.5), cycle
      (2.5) or be chaotic (3.8).
    panels:
      a:
        scenario: doebeli1993_selection
        kind: lines
        x: mutant.growth.K
        y: invasion_fitness
        x_label: Mutant's equilibrium density
        marks: [{x: 3.1 / 5, label: resident's equilibrium}, {y: 0}]

  doebeli1993/bound:
    title: "Doebeli 1993: the rule of Fig 1 needs a stronger control than eq 5 asks for"
    caption: >-
      The share of starts from which the mutant of Fig 1 stabilises the total, against its control constant c. Eq 5 is
      derived for a rule that acts on both sides of the equilibrium. The rule of Fig 1 acts only above it, so a step
      that overshoots is followed by an uncontrolled one, and the two together must shrink the distance. That gives
      our bound.
    panels:
      a:
        scenario: doebeli1993_bound
        kind: share
        only: {regime: equilibrium}
        y_label: Share stabilised
        marks:  # by eq 4, the multiplier m needs c = -(r - 1 + m) q exp(r) / r
          - {x: -(3.1 - 1 + 1) * 5 * exp(3.1) / 3.1, label: "eq 5, lower end"}
          - {x: -(3.1 - 1 - 1 / (3.1 - 1)) * 5 * exp(3.1) / 3.1, label: our bound}
          - {x: -(3.1 - 1 - 1) * 5 * exp(3.1) / 3.1, label: "eq 5, upper end"}
