# yaml-language-server: $schema=scenarios.schema.json
# README.md in this folder explains the keys.

papers:
  doebeli1995:
    cited: Doebeli 1995
    title: Dispersal and dynamics
    authors: [Michael Doebeli]
    journal: Theoretical Population Biology 47, 82-106
    seed: 1  # the first seed; for the draws of the claims

scenarios:
  doebeli1995_fig1:
    model:
      growth: {law: ricker, r: 2.9, q: 5}
      control: {kind: emigration, gain: 1.38, d: 0.6}  # the paper calls the gain a
    initial: {uniform: [0.05, 1.3]}
    replicates: 200
    seed: 1
    generations: 5000
    measure: {capture_tolerance: 0.03}
    provenance:
      published: [growth, control]
      chosen:
        initial: Not stated. Random starts cover the chaotic attractor.
        replicates: &replicates Enough starts to show how typical the drawn one is.
        seed: &seed The first seed.
        generations: Not stated. The last approach to the equilibrium is slow; the first 400 are drawn.
        measure: The orbit looks flat once it is within 3% for good, long before it is within the default 1%.

  doebeli1995_controlled:  # the population of Fig 1, for the claim on fitted parameters
    model:
      growth: {law: ricker, r: 2.9, q: 5}
      control: {kind: emigration, gain: 1.38, d: 0.6}
      noise: {sigma: 0}
    initial: {uniform: [0.05, 1.3]}
    replicates: 20
    seed: 1
    generations: 5000
    sweep:
      noise.sigma: [0, 0.002, 0.01]
    provenance:
      published: [growth, control]
      chosen:
        noise: The sweep replaces it.
        sweep: No noise, a little and more.
        initial: As in Fig 1.
        replicates: Enough starts to tell most from few.
        seed: The first seed.
        generations: Long enough for the control to take hold.

  doebeli1995_immigration:
    model:
      growth: {law: maynard_smith_slatkin, lambda: 1.2, a: 0.1, b: 10}
      dispersal: {kind: immigration}
    initial: 9
    transient: 2000
    generations: 200
    sweep:
      dispersal.c: {from: 0, to: 5, points: 501}
    provenance:
      published: [growth.law, dispersal]
      chosen:
        growth: Section 2 gives no example. This equilibrium is stable, and lies left of the inflection point.
        initial: Near the equilibrium.
        transient: As in Fig 2.
        generations: As in Fig 2.
        sweep: From no immigrants to more than half of the equilibrium density.

  doebeli1995_fig2a:
    model:
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 8, a: 0.1, b: 26/7}
      dispersal: {kind: exchange}
    initial: [10, 20]
    transient: 2000
    generations: 200
    sweep:
      dispersal.d: {from: 0, to: 0.5, points: 1001}
    provenance: &symmetric
      published: [patches, growth, dispersal, generations, sweep]
      chosen:
        initial: &unequal Not stated. Equal densities would stay equal under symmetric dispersal.
        transient: &transient The paper says long enough for transients to end.

  doebeli1995_fig2b:
    model:
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 8, a: 0.1, b: 26/7}
      dispersal: {kind: exchange, d1: 0.04}
    initial: [10, 20]
    start_at_stable_equilibrium: true
    transient: 2000
    generations: 200
    sweep:
      dispersal.d2: {from: 0, to: 1, points: 1001}
    provenance: &asymmetric
      # Where the equilibrium coexists with other attractors, the paper's caption shows only the equilibrium.
      published: [patches, growth, dispersal, generations, start_at_stable_equilibrium]
      chosen: &whole_range
        initial: *unequal
        transient: *transient
        sweep: The caption gives no range, so this is all of it.

  doebeli1995_fig2c:
    model:
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 8, a: 0.1, b: 26/7}
      dispersal: {kind: exchange, d1: 0.12}
    initial: [10, 20]
    start_at_stable_equilibrium: true
    transient: 2000
    generations: 200
    sweep:
      dispersal.d2: {from: 0, to: 1, points: 1001}
    provenance: *asymmetric

  doebeli1995_fig2d:
    model:
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 8, a: 0.1, b: 26/7}
      dispersal: {kind: exchange, d1: 0.175}
    initial: [10, 20]
    start_at_stable_equilibrium: true
    transient: 2000
    generations: 200
    sweep:
      dispersal.d2: {from: 0, to: 1, points: 1001}
    provenance: *asymmetric

  doebeli1995_fig2e:
    model:
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 8, a: 0.1, b: 26/7}
      dispersal: {kind: exchange, d1: 0.6}
    initial: [10, 20]
    start_at_stable_equilibrium: true
    transient: 2000
    generations: 200
    sweep:
      dispersal.d2: {from: 0, to: 1, points: 1001}
    provenance: *asymmetric

  doebeli1995_fig3a:
    model:
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 7, a: 0.1, b: 4.9}
      dispersal: {kind: exchange, d1: 0.4, d2: 0.8}
    initial: [10, 5]
    generations: 300
    provenance:
      published: [patches, growth, dispersal]
      chosen:
        initial: Not stated.
        generations: Not stated. Long enough to settle; the first 60 are drawn.

  doebeli1995_fig3b:
    model:
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 7, a: 0.1, b: 4.9}
      dispersal: {kind: exchange, d1: 0.4, d2: 0.754}
    initial: [10, 5]
    transient: 1000
    generations: 10000
    measure: {laminar: {lag: 2}}
    provenance:
      published: [patches, growth, dispersal]
      chosen:
        initial: Not stated.
        transient: Not stated.
        generations: Not stated. The statistics need many outbursts; the first 600 generations are drawn.
        measure: The regular motion is a 2-cycle.

  doebeli1995_fig4a:
    model:
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 8, a: 0.1, b: 26/7}
      dispersal: {kind: staggered}
    initial: [10, 20]
    transient: 2000
    generations: 200
    sweep:
      dispersal.d: {from: 0, to: 0.5, points: 1001}
    provenance: *symmetric

  doebeli1995_fig4b:
    model:
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 8, a: 0.1, b: 26/7}
      dispersal: {kind: staggered, d1: 0.07}
    initial: [10, 20]
    transient: 2000
    generations: 200
    sweep:
      dispersal.d2: {from: 0, to: 1, points: 1001}
    provenance: &staggered
      published: [patches, growth, dispersal, generations]
      chosen: *whole_range

  doebeli1995_fig4c:
    model:
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 8, a: 0.1, b: 26/7}
      dispersal: {kind: staggered, d1: 0.3}
    initial: [10, 20]
    transient: 2000
    generations: 200
    sweep:
      dispersal.d2: {from: 0, to: 1, points: 1001}
    provenance: *staggered

  doebeli1995_fig4d:
    model:
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 8, a: 0.1, b: 26/7}
      dispersal: {kind: staggered, d1: 0.45}
    initial: [10, 20]
    transient: 2000
    generations: 200
    sweep:
      dispersal.d2: {from: 0, to: 1, points: 1001}
    provenance: *staggered

  doebeli1995_fig5:
    model:
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 1.7, a: 0.1, b: 8.5}
      dispersal: {kind: exchange, d1: 0.1, d2: 0.2}
      mutant:
        arrives: 200
        density: 0.01
        control: {kind: dispersal_rate, k1: 1.3, k2: -0.6874, cap: 0.36}
    initial: {uniform: [5, 12]}
    replicates: 64
    seed: 1
    generations: 8000
    provenance:
      published: [patches, growth, dispersal, mutant.arrives, mutant.control]
      corrected:
        mutant.control.k2: >-
          Printed as +0.6874, which leaves the equilibrium unstable. With the minus sign, the determinant of A - C
          (eq 21) vanishes to all four printed digits.
      chosen: &invasion
        mutant.control.cap: >-
          The paper limits the adjustment to some fraction of the rate. This value was found by search: capture is
          far slower at 0.35 and at 0.37.
        mutant.density: The paper says a small amount.
        initial: Not stated. Random starts lie around the resident's attractor.
        replicates: *replicates
        seed: *seed
        generations: Not stated. The mutant takes over well within this time, but most runs are captured later.

  doebeli1995_fig5_as_printed:
    model:
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 1.7, a: 0.1, b: 8.5}
      dispersal: {kind: exchange, d1: 0.1, d2: 0.2}
      mutant:
        arrives: 200
        density: 0.01
        control: {kind: dispersal_rate, k1: 1.3, k2: 0.6874, cap: 0.36}
    initial: {uniform: [5, 12]}
    replicates: 64
    seed: 1
    generations: 8000
    provenance:
      published: [patches, growth, dispersal, mutant.arrives, mutant.control]
      chosen: *invasion

  doebeli1995_cycle_uncontrolled:
    model:
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 8, a: 0.1, b: 26/7}
      dispersal: {kind: exchange, d1: 0.04, d2: 0.4}
    initial: {uniform: [1, 30]}
    replicates: 32
    seed: 1
    generations: 3000
    provenance:
      published: [patches, growth, dispersal]
      chosen: &far_from_equilibrium
        dispersal.d2: Section 3 gives no example. At this rate of Fig 2b the chaos stays away from the equilibrium.
        initial: Random starts over the usual range of densities.
        replicates: *replicates
        seed: *seed
        generations: Long enough for the control to capture most starts; the first 200 are drawn.

  doebeli1995_cycle_control:
    model: &held_on_a_cycle
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 8, a: 0.1, b: 26/7}
      dispersal: {kind: exchange, d1: 0.04, d2: 0.4}
      control:
        kind: dispersal_rate
        cycle: [[4.362315, 4.8207744], [46.49652, 23.030983]]
        k1: [0.024605162, 0.5798382]
        k2: [-0.10968781, -1.044384]
        cap: 0.05
    initial: {uniform: [1, 30]}
    replicates: 32
    seed: 1
    generations: 3000
    provenance:
      published: [patches, growth, dispersal]
      chosen: &cycle_control
        <<: *far_from_equilibrium
        control: >-
          The paper gives no rule for cycles. These are the unstable 2-cycle and the gains that analysis.aim_at_cycle
          finds for it. They do not follow an edit of the model.
        control.cap: Of five caps tried, the largest that captured every start. The figure shows a range of caps.

  doebeli1995_cycle_caps:
    model: *held_on_a_cycle
    initial: {uniform: [1, 30]}
    replicates: 32
    seed: 1
    transient: 10000
    generations: 200
    sweep:
      control.cap: {from: 0.005, to: 0.5, points: 21, scale: log}
    store: {generations: 0}
    provenance:
      published: [patches, growth, dispersal]
      chosen:
        <<: *cycle_control
        control.cap: The sweep replaces it.
        transient: The time that the control is given to capture a run.
        generations: As in Fig 2.
        sweep: From tiny adjustments to large ones.
        store: The shares need the summary only.

  doebeli1995_regimes_exchange:
    model:
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 8, a: 0.1, b: 26/7}
      dispersal: {kind: exchange}
    initial: [10, 20]
    transient: 2000
    generations: 1000
    sweep: &both_rates
      dispersal.d1: {from: 0, to: 1, points: 161}
      dispersal.d2: {from: 0, to: 1, points: 161}
    store: {generations: 0}
    provenance: &regimes
      published: [patches, growth, dispersal]
      chosen:
        initial: *unequal
        transient: *transient
        generations: Long enough to tell chaos from quasiperiodic motion.
        sweep: All pairs of rates.
        store: &summary_only The map needs the summary only.

  doebeli1995_regimes_staggered:
    model:
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 8, a: 0.1, b: 26/7}
      dispersal: {kind: staggered}
    initial: [10, 20]
    transient: 2000
    generations: 1000
    sweep: *both_rates
    store: {generations: 0}
    provenance: *regimes

  doebeli1995_basins:
    model:
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 8, a: 0.1, b: 26/7}
      dispersal: {kind: exchange, d: 0.11}
    initial: [10, 20]
    transient: 800
    generations: 200
    sweep:
      initial.0: {from: 1, to: 45, points: 241}
      initial.1: {from: 1, to: 45, points: 241}
    store: {generations: 0}
    provenance:
      published: [patches, growth, dispersal.kind]
      chosen:
        dispersal.d: A rate inside the window of Fig 2a at which two cycles are stable.
        initial: The sweep replaces both densities.
        transient: Long enough for nearly all starts to reach a cycle.
        generations: As in Fig 2.
        sweep: A range of densities that holds both cycles.
        store: *summary_only

  doebeli1995_invasibility_stable:
    model:
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 2, a: [0.1, 0.05], b: 2}
      dispersal: {kind: exchange, d1: 0.5}
      mutant: {density: 0}
    initial: [10, 20]
    transient: 300
    generations: 100
    sweep: &resident_and_mutant
      dispersal.d2: {from: 0, to: 1, points: 81}
      mutant.dispersal.d2: {from: 0, to: 1, points: 81}
    measure: {lyapunov: false}
    store: {generations: 0}
    provenance:
      published: [patches]
      chosen: &invasibility
        growth: Section 4 gives no example. These patches are stable, and the second holds twice as many.
        dispersal: The middle of the range of d1.
        mutant: Only the mutant's growth while rare is measured.
        initial: *unequal
        transient: Long enough for the resident to settle.
        generations: Long enough for the sign of the invasion fitness to be clear.
        sweep: All rates of the resident and of the mutant.
        measure: The map does not need the Lyapunov exponent.
        store: *summary_only

  doebeli1995_invasibility_chaotic:
    model:
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 8, a: 0.1, b: 26/7}
      dispersal: {kind: exchange, d1: 0.5}
      mutant: {density: 0}
    initial: [10, 20]
    transient: 500
    generations: 2000
    sweep: *resident_and_mutant
    measure: {lyapunov: false}
    store: {generations: 0}
    provenance:
      published: [patches]
      chosen: {<<: *invasibility, growth: Section 4 gives no example. These are the patches of Fig 2.}

  doebeli1995_ess_density:
    model:
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 10, a: 0.1, b: 2}
      dispersal: {kind: exchange}
    initial: [10, 20]
    transient: 1000
    generations: 100
    sweep:
      dispersal.d1: [0.2, 0.4, 0.6]
      dispersal.d2: {from: 0, to: 1, points: 51}
    store: {generations: 0}
    provenance:
      published: [patches]
      chosen:
        growth: Section 4 gives no example. These patches are identical and stable, and were chosen as a counterexample.
        dispersal: As in eq 8.
        initial: *unequal
        transient: Long enough for the total to settle.
        generations: Enough to tell an equilibrium.
        sweep: All rates out of patch 2, for a low, a middling and a high rate out of patch 1.
        store: The totals need the summary only.

studies:
  doebeli1995_fitted:
    kind: records
    scenario: doebeli1995_controlled
    lengths: [50]
    starts: [0, 4950]
    parameters: [growth.r, growth.q]
    provenance:
      chosen:
        lengths: A long census.
        starts: One record from the random start, and one long after the control has had time to act.
        parameters: All that the uncontrolled law has.

  # How typical the runs of Fig 3 are: the same models from random starts.
  doebeli1995_fig3a_starts: &starts
    kind: ensemble
    scenario: doebeli1995_fig3a
    changes: {initial: {uniform: [1, 30]}, replicates: 200, seed: 1}
    provenance:
      chosen: {changes: Random starts over the usual range of densities.}
  doebeli1995_fig3b_starts: {<<: *starts, scenario: doebeli1995_fig3b}

  doebeli1995_basins_attractors: {kind: basins, scenario: doebeli1995_basins}

  # Section 4: where a series of invasions takes the two rates.
  doebeli1995_walks_chaotic: &walks
    kind: walks
    scenario: doebeli1995_fig2b
    changes:
      sweep: null
      start_at_stable_equilibrium: false
      transient: 500
      generations: 2000
      cases: &first_residents
        dispersal.d1: [0.05, 0.1, 0.3, 0.45, 0.65, 0.7]
        dispersal.d2: [0.35, 0.6, 0.7, 0.05, 0.1, 0.55]
    traits: [dispersal.d1, dispersal.d2]
    steps: 100
    step_sd: 0.03
    seed: 1
    provenance:
      chosen: &walk
        changes: The patches of Fig 2, with first residents on both sides of the diagonal.
        traits: Both rates evolve, as in section 4.
        steps: The walks reach their line in the first half, and wander along it in the second.
        step_sd: Mutations are small against the range of the rates.
        seed: *seed
  doebeli1995_walks_stable:
    <<: *walks
    scenario: doebeli1995_invasibility_stable
    changes: {sweep: null, mutant: null, cases: *first_residents}
    provenance:
      chosen: {<<: *walk, changes: First residents on both sides of the line of eq 28.}

figures:
  doebeli1995/fig1:
    title: "Doebeli 1995, Fig 1: emigration captures a chaotic population"
    caption: >-
      Below its equilibrium, a chaotic Ricker population sends out a few emigrants in proportion to the shortfall
      (eq 7). The control holds the orbit for a while when it comes near, and for good once it comes near enough.
    role: published
    panels:
      a:
        scenario: doebeli1995_fig1
        kind: series
        generations: [0, 400]
        y_label: Density
        reference: {label: Equilibrium, formula: r / q}
        pick: {regime: equilibrium, capture_time: {min: 100, max: 400}}

  doebeli1995/fig2:
    title: "Doebeli 1995, Fig 2: symmetric and asymmetric dispersal between two chaotic patches"
    caption: >-
      The total density of eq 8. Symmetric dispersal has one window, in which the patches cycle out of phase and the
      total is constant (a). With d₁ fixed (dashed line), windows of simple dynamics open at intermediate or low d₂,
      and a stable equilibrium appears at high d₂ (b to e). Where that equilibrium is stable, only it is shown.
    role: published
    columns: 2
    companion: true
    panels:
      a: {scenario: doebeli1995_fig2a, kind: bifurcation, title: Symmetric dispersal}
      b: {scenario: doebeli1995_fig2b, kind: bifurcation, mark: dispersal.d1}
      c: {scenario: doebeli1995_fig2c, kind: bifurcation, mark: dispersal.d1}
      d: {scenario: doebeli1995_fig2d, kind: bifurcation, mark: dispersal.d1}
      e: {scenario: doebeli1995_fig2e, kind: bifurcation, mark: dispersal.d1}

  doebeli1995/fig3:
    title: "Doebeli 1995, Fig 3: the source-sink equilibrium, and intermittency where it fails"
    caption: >-
      High dispersal out of patch 2 makes it a sparse source and patch 1 a crowded sink, with a stable total well
      above the sum of the two local equilibria (a). At a lower rate the total follows a 2-cycle that breaks up now
      and then (b).
    role: published
    panels:
      a:
        scenario: doebeli1995_fig3a
        kind: series
        show: [total, patches]
        first_patch: 1
        generations: [0, 60]
        reference: {label: Sum of local equilibria, formula: (lambda - 1)**(1 / b) / a}
        typical: doebeli1995_fig3a_starts
      b:
        scenario: doebeli1995_fig3b
        kind: series
        generations: [1000, 1600]
        typical: doebeli1995_fig3b_starts

  doebeli1995/fig4:
    title: "Doebeli 1995, Fig 4: staggered reproduction and dispersal"
    caption: >-
      As Fig 2, but the patches reproduce in turn (eq 17). Simple dynamics fill much more of the symmetric range (a),
      and of the range of d₂ once d₁ is large (b to d). In (d) a second chaotic band lies just before extinction, near
      d₂ = 0.62, which the paper's caption does not mention. Where a patch dies out, nothing is drawn. As eq 17 is
      printed, the migrants into patch 2 compete there but leave no offspring.
    role: published
    columns: 2
    companion: true
    panels:
      a: &survivors
        scenario: doebeli1995_fig4a
        kind: bifurcation
        only: {extinct_patches: 0}
        y_limits: [0, 90]
        title: Symmetric dispersal
      b: {<<: *survivors, scenario: doebeli1995_fig4b, mark: dispersal.d1, title: ""}
      c: {<<: *survivors, scenario: doebeli1995_fig4c, mark: dispersal.d1, title: ""}
      d: {<<: *survivors, scenario: doebeli1995_fig4d, mark: dispersal.d1, title: ""}

  doebeli1995/fig5:
    title: "Doebeli 1995, Fig 5: a mutant that controls its dispersal invades (sign of k₂ corrected)"
    caption: >-
      A mutant that adjusts its dispersal rates to the local densities (eq 20) enters a chaotic metapopulation. It
      takes over, stays chaotic for a time, and then locks on to the equilibrium (a), while the resident all but
      vanishes (b).
    role: published
    panels:
      a: &captured
        scenario: doebeli1995_fig5
        kind: series
        title: Mutant
        show: [mutant]
        generations: [0, 5000]
        pick: {regime: equilibrium, capture_time: {max: 6000}, mutant_share: {min: 0.99}}
      b: {<<: *captured, title: Resident, show: [resident]}

  doebeli1995/fig5_as_printed:
    title: "Doebeli 1995, Fig 5 with k₂ as printed"
    caption: >-
      The first of the starts of Fig 5, with the printed sign of k₂. The mutant still
      invades, but its control does not stabilise the equilibrium.
    panels:
      a: &never {<<: *captured, scenario: doebeli1995_fig5_as_printed, generations: null, pick: null}
      b: {<<: *never, title: Resident, show: [resident]}

  doebeli1995/immigration:
    title: "Doebeli 1995, section 2: immigration can make a stable population cycle"
    caption: >-
      The densities that one patch visits in the long run, against the number of immigrants in each generation (eq 3
      and 6). Without them it is stable. A few move its equilibrium to a steeper part of the map, and it cycles. More
      bring chaos, and still more bring cycles back. The paper gives no example, so the parameters are ours.
    panels:
      a: {scenario: doebeli1995_immigration, kind: bifurcation, x_label: Immigrants per generation c, y_label: Density}

  doebeli1995/cycle_control:
    title: "Doebeli 1995, section 3: small adjustments of dispersal hold a cycle"
    caption: >-
      This chaotic metapopulation never comes near its equilibrium, but often passes an unstable 2-cycle (a). If both
      rates follow the distance from the nearer point of that cycle, by eq 20 and up to a cap, it is held there (b).
      The rule acts at all times, so large adjustments also change the motion far from the cycle, and a higher cap
      need not capture more runs (c). Some runs end on another 2-cycle, which the control itself creates. The paper
      says that such a rule exists; its form is ours.
    panels:
      a:
        scenario: doebeli1995_cycle_uncontrolled
        kind: series
        title: Without control
        generations: [0, 200]
        pick: {regime: [chaos, intermittent]}
      b:
        scenario: doebeli1995_cycle_control
        kind: series
        title: With control
        generations: [0, 200]
        pick: {period: 2, capture_time: {min: 50, max: 150}}
      c:
        scenario: doebeli1995_cycle_caps
        kind: share
        title: Runs held on a 2-cycle
        only: {period: 2}
        log: x
        x_label: Cap on the adjustment, as a fraction of the rate

  doebeli1995/regimes:
    title: "Doebeli 1995, section 3: the dynamics for all pairs of dispersal rates"
    caption: >-
      The long-run behaviour of two chaotic patches from one start, when they reproduce together (a, eq 8) and in turn
      (b, eq 17). The panels of Figs 2 and 4 are vertical cuts through these maps, or follow their diagonals.
    columns: 2
    panels:
      a: {scenario: doebeli1995_regimes_exchange, kind: map, title: Simultaneous reproduction}
      b: {scenario: doebeli1995_regimes_staggered, kind: map, title: Staggered reproduction}

  doebeli1995/basins:
    title: "Doebeli 1995, section 3: the basins of coexisting cycles"
    caption: >-
      The cycle that each pair of starting densities leads to, under weak symmetric dispersal inside the window of
      Fig 2a. Dots mark the cycles themselves. The basins are interleaved on ever finer scales. Exactly equal densities
      stay equal and chaotic, but the least difference grows, so the diagonal is coloured by where it then leads.
    panels:
      a:
        study: doebeli1995_basins_attractors
        kind: map
        colour: attractor
        title: Symmetric dispersal, d = 0.11
        x_label: Initial density in patch 1
        y_label: Initial density in patch 2

  doebeli1995/evolution:
    title: "Doebeli 1995, section 4: the evolution of dispersal rates"
    caption: >-
      Above, pairwise invasibility plots for d₂ with d₁ fixed: a rare mutant grows where the map is blue and declines
      where it is white. Every mutant is neutral against the resident at which the colours change sides. Below, walks in
      which each successful mutant replaces the resident; dots mark their ends. With stable patches they reach the
      line of eq 28 (c), and with identical chaotic patches the line of equal rates (d). Then they wander along it.
    columns: 2
    panels:
      a: &pairwise
        scenario: doebeli1995_invasibility_stable
        kind: invasibility
        title: Unequal stable patches
      b: {<<: *pairwise, scenario: doebeli1995_invasibility_chaotic, title: Identical chaotic patches}
      c: &paths
        study: doebeli1995_walks_stable
        kind: lines
        x: dispersal.d1
        y: dispersal.d2
        by: walk
        title: Unequal stable patches
        guide: {label: Eq 28, formula: x / 2}  # patch 2 holds twice as many
      d:
        <<: *paths
        study: doebeli1995_walks_chaotic
        title: Identical chaotic patches
        guide: {label: Equal rates, formula: x}

  doebeli1995/ess_density:
    title: "Doebeli 1995, section 4: evolution does not maximise the total density"
    caption: >-
      The stable total of two identical patches, each stable on its own. At the evolutionarily stable rates, which here
      are equal (eq 28), the total is the sum of the local equilibria. The paper finds this to be the largest, but
      unequal rates give more.
    panels:
      a:
        scenario: doebeli1995_ess_density
        kind: lines
        x: dispersal.d2
        y: mean_total
        only: {regime: equilibrium}
        y_label: Total density at equilibrium
        guide: {label: At equal rates, formula: 2 * (10 - 1)**(1 / 2) / 0.1}  # twice the equilibrium of one patch

  doebeli1995/warning:
    title: "Doebeli 1995: what a fit says of a population that controls itself by emigration"
    caption: >-
      The Ricker law without control is fitted to 50 generations of each of 20 controlled populations, from a random
      start (generation 0) or long after it. A record that cannot identify the parameters counts as not chaotic. The
      noise defeats the control, so the late fits that find chaos are right.
    panels:
      a:
        study: doebeli1995_fitted
        kind: lines
        x: noise.sigma
        y: fitted_chaotic
        by: start
        x_label: Environmental noise σ
        y_label: Share of fits that are chaotic
        y_limits: [-0.04, 1.04]
