# yaml-language-server: $schema=scenarios.schema.json
# README.md in this folder explains the keys.

papers:
  doebeli_ruxton1997:
    cited: Doebeli & Ruxton 1997
    title: Controlling spatial chaos in metapopulations with long-range dispersal
    authors: [Michael Doebeli, Graeme D. Ruxton]
    journal: Bulletin of Mathematical Biology 59

scenarios:
  doebeli_ruxton1997_fig1a:
    model:
      patches: 81
      growth: {law: maynard_smith_slatkin, lambda: 14, a: 1.4217, b: 7.5}
      dispersal: {kind: gaussian, D: 0.0111}
    initial: {uniform: [0.01, 1]}
    replicates: 16
    seed: 1
    generations: 30000
    provenance:
      published: [growth, dispersal, generations]
      corrected: &eighty_one
        patches: The captions say 80 populations, but the text labels them 0 to n and uses patch 80.
      chosen: &ensemble
        initial: &random Not stated. A flat start would be mirror-symmetric but for rounding.
        replicates: Enough starts to show how typical the drawn one is.
        seed: &seed The first seed.

  doebeli_ruxton1997_fig1b:
    model:
      patches: 81
      growth: {law: maynard_smith_slatkin, lambda: 14, a: 1.4217, b: 7.5}
      dispersal: {kind: gaussian, D: 0.0111}
      control:
        kind: pulse
        gamma: -0.2
        period: 2
        starts: 1000
        patches: [1, 2, 7, 9, 25, 31, 38, 40, 42, 44, 45, 48, 51, 57, 60, 70, 73]
    initial: {uniform: [0.01, 1]}
    replicates: 64
    seed: 1
    generations: 5000
    provenance: &pulsed
      published: [growth, dispersal, control]
      corrected: *eighty_one
      chosen: &searched
        <<: *ensemble
        control.patches: >-
          The paper's random set is unpublished. This one has the stated size and was found by search to behave as
          the caption says. It is neither the authors' set nor a typical one.
        generations: The caption of Fig 2 ends its run at generation 5000.

  doebeli_ruxton1997_fig1c:
    model:
      patches: 81
      growth: {law: maynard_smith_slatkin, lambda: 14, a: 1.4217, b: 7.5}
      dispersal: {kind: gaussian, D: 0.0111}
      control:
        kind: pulse
        gamma: -0.4
        period: 5
        starts: 1000
        patches: [10, 12, 18, 22-24, 27, 29, 30, 33, 35-39, 45, 47, 51, 54, 55, 57, 60-62, 67, 70-74, 76, 78]
    initial: {uniform: [0.01, 1]}
    replicates: 64
    seed: 1
    generations: 5000
    provenance: *pulsed

  doebeli_ruxton1997_fig2a:
    model:
      patches: 81
      growth: {law: maynard_smith_slatkin, lambda: 14, a: 1.4217, b: 7.5}
      dispersal: {kind: gaussian, D: 0.0111}
      control:
        kind: pulse
        gamma: -0.09679
        period: 2
        starts: 1000
        patches: [1, 2, 7, 9, 25, 31, 38, 40, 42, 44, 45, 48, 51, 57, 60, 70, 73]
    initial: {uniform: [0.01, 1]}
    replicates: 64
    seed: 1
    generations: 5000
    measure: {laminar: {lag: 2, tolerance: 0.04, min_length: 100, min_share: 0.1}}
    provenance:
      published: [growth, dispersal, control]
      corrected: *eighty_one
      chosen:
        <<: *searched
        measure: >-
          The paper does not define intermittency. Here the near-2-cycles fill well under half of the time, so a run
          counts if stretches of 100 generations that repeat within 4% fill a tenth of it.

  doebeli_ruxton1997_fig2b:
    model:
      patches: 81
      growth: {law: maynard_smith_slatkin, lambda: 14, a: 1.4217, b: 7.5}
      dispersal: {kind: gaussian, D: 0.0111}
      control:
        kind: pulse
        gamma: -0.2
        period: 2
        starts: 1000
        patches: [7, 9, 25, 31, 38, 40, 42, 44, 45, 48, 51, 57, 70]
    initial: {uniform: [0.01, 1]}
    replicates: 64
    seed: 1
    generations: 5009
    store: {densities: 8}
    provenance:
      published: [growth, dispersal, control]
      corrected: *eighty_one
      chosen:
        <<: *searched
        generations: Panel b ends at generation 5000, and panel c shows the next eight.
        store: Only panel c needs the patches one by one.

  doebeli_ruxton1997_fig3a:
    model:
      patches: 41
      growth: {law: maynard_smith_slatkin, lambda: 5, a: 1.172, b: 8.75}
      dispersal: {kind: gaussian}
    initial: {uniform: [0.01, 1]}
    seed: 1
    transient: 1000
    generations: 200
    sweep:
      dispersal.D: {from: exp(-6), to: exp(-2), points: 200, scale: log}
    provenance:
      published: [patches, growth, dispersal, transient, generations]
      chosen: &along_D
        initial: *random
        seed: *seed
        sweep: The paper gives 200 values of ln D but no range. This one holds its other values of D.

  doebeli_ruxton1997_fig3b:
    model:
      patches: 41
      growth: {law: maynard_smith_slatkin, lambda: 5, a: 1.172, b: 8.75}
      dispersal: {kind: gaussian}
      control: {kind: wave, gamma: -0.2, period: 2, starts: 500, patches: [0-11, 29-40]}
    initial: {uniform: [0.01, 1]}
    seed: 1
    transient: 1000
    generations: 200
    sweep:
      dispersal.D: {from: exp(-6), to: exp(-2), points: 200, scale: log}
    provenance: &waved
      published: [patches, growth, dispersal, control, transient, generations]
      chosen: *along_D

  doebeli_ruxton1997_fig3c:
    model:
      patches: 41
      growth: {law: maynard_smith_slatkin, lambda: 5, a: 1.172, b: 8.75}
      dispersal: {kind: gaussian}
      control: {kind: wave, gamma: -0.2, period: 2, starts: 500, patches: [0-7, 16-24, 33-40]}
    initial: {uniform: [0.01, 1]}
    seed: 1
    transient: 1000
    generations: 200
    sweep:
      dispersal.D: {from: exp(-6), to: exp(-2), points: 200, scale: log}
    provenance: *waved

  doebeli_ruxton1997_fig4a:
    model:
      patches: 41
      growth: {law: maynard_smith_slatkin, lambda: 5, a: 1.172, b: 8.75}
      dispersal: {kind: gaussian, D: 0.0136}
      control: {kind: wave, period: 2, starts: 500, patches: [0-11, 29-40]}
    initial: {uniform: [0.01, 1]}
    seed: 1
    transient: 1000
    generations: 200
    sweep:
      control.gamma: {from: -0.5, to: 0, points: 200}
    provenance: &along_gamma
      published: [patches, growth, dispersal, control, transient, generations]
      chosen:
        initial: *random
        seed: *seed
        sweep: The paper gives no range. For a wave of period 2, positive values only shift it by one generation.

  doebeli_ruxton1997_fig4b:
    model:
      patches: 41
      growth: {law: maynard_smith_slatkin, lambda: 5, a: 1.172, b: 8.75}
      dispersal: {kind: gaussian, D: 0.0136}
      control: {kind: wave, period: 2, starts: 500, patches: [0-7, 16-24, 33-40]}
    initial: {uniform: [0.01, 1]}
    seed: 1
    transient: 1000
    generations: 200
    sweep:
      control.gamma: {from: -0.5, to: 0, points: 200}
    provenance: *along_gamma

  doebeli_ruxton1997_fig4c:
    model:
      patches: 41
      growth: {law: maynard_smith_slatkin, lambda: 5, a: 1.172, b: 8.75}
      dispersal: {kind: gaussian, D: 0.0091}
      control: {kind: wave, period: 2, starts: 500, patches: [0-11, 29-40]}
    initial: {uniform: [0.01, 1]}
    seed: 1
    transient: 1000
    generations: 200
    sweep:
      control.gamma: {from: -0.5, to: 0, points: 200}
    provenance: *along_gamma

  doebeli_ruxton1997_fig4d:
    model:
      patches: 41
      growth: {law: maynard_smith_slatkin, lambda: 5, a: 1.172, b: 8.75}
      dispersal: {kind: gaussian, D: 0.0091}
      control: {kind: wave, period: 2, starts: 500, patches: [0-7, 16-24, 33-40]}
    initial: {uniform: [0.01, 1]}
    seed: 1
    transient: 1000
    generations: 200
    sweep:
      control.gamma: {from: -0.5, to: 0, points: 200}
    provenance: *along_gamma

  doebeli_ruxton1997_success_by_patches:
    model:
      patches: 81
      growth: {law: maynard_smith_slatkin, lambda: 14, a: 1.4217, b: 7.5}
      dispersal: {kind: gaussian, D: 0.0111}
      control: {kind: pulse, gamma: -0.2, period: 2, starts: 1000}
    initial: {uniform: [0.01, 1]}
    replicates: 128
    seed: 1
    generations: 5000
    sweep:
      control.patches.random: [0, 1, 2, 4, 8, 13, 17, 24, 32, 40, 49, 57, 65, 73, 81]
    measure: {lyapunov: false}
    store: {generations: 0}
    provenance:
      published: [growth, dispersal, control]
      corrected: *eighty_one
      chosen: &success
        initial: *random
        seed: *seed
        control.patches: Each run draws its own set of patches, since the paper's sets are unpublished.
        replicates: Enough sets for intervals of less than ten percentage points to either side.
        generations: The caption of Fig 2 ends its run at generation 5000.
        sweep: From no patch to all, with the sizes of the sets in Figs 1 and 2.
        measure: Cycles are found without the exponent, which would double the cost.
        store: Only the outcome of each run is drawn.

  doebeli_ruxton1997_success_by_gamma:
    model:
      patches: 81
      growth: {law: maynard_smith_slatkin, lambda: 14, a: 1.4217, b: 7.5}
      dispersal: {kind: gaussian, D: 0.0111}
      control: {kind: pulse, period: 2, starts: 1000, patches: {random: 17}}
    initial: {uniform: [0.01, 1]}
    replicates: 128
    seed: 1
    generations: 5000
    sweep:
      control.gamma: [-0.9, -0.75, -0.6, -0.45, -0.3, -0.2, -0.1, -0.05, 0, 0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.75, 0.9]
    measure: {lyapunov: false}
    store: {generations: 0}
    provenance:
      published: [growth, dispersal, control]
      corrected: *eighty_one
      chosen:
        <<: *success
        sweep: Removals and additions over the range that the paper allows, closer together where control sets in.

  doebeli_ruxton1997_all_patches:
    model:
      patches: 41
      growth: {law: maynard_smith_slatkin, lambda: 5, a: 1.172, b: 8.75}
      dispersal: {kind: gaussian, D: 0.0136}
      control: {kind: wave, period: 2, starts: 500, patches: all}
    initial: {uniform: [0.01, 1]}
    replicates: 16
    seed: 1
    generations: 5000
    sweep: &removals
      control.gamma: {from: -0.95, to: 0, points: 20}
    measure: {lyapunov: false}
    store: {generations: 0}
    provenance:
      published: [patches, growth, dispersal, control]
      chosen: &everywhere
        control.patches: The case in which the paper found no control.
        initial: *random
        replicates: Enough starts to tell success from failure.
        seed: *seed
        generations: The caption of Fig 2 ends its run at generation 5000.
        sweep: From no control to almost the strongest that the paper allows.
        measure: Cycles are found without the exponent, which would double the cost.
        store: Only the outcome of each run is drawn.

  doebeli_ruxton1997_short_range_wave:
    model:
      patches: 81
      growth: {law: maynard_smith_slatkin, lambda: 14, a: 1.4217, b: 7.5}
      dispersal: {kind: gaussian, D: 0.7}
      control: {kind: wave, period: 2, starts: 1000, patches: all}
    initial: {uniform: [0.01, 1]}
    replicates: 16
    seed: 1
    generations: 5000
    sweep: *removals
    measure: {lyapunov: false}
    store: {generations: 0}
    provenance:
      published: [growth, dispersal.kind, control]
      corrected: *eighty_one
      chosen:
        <<: *everywhere
        dispersal.D: The paper gives none. At this one, far under 0.5% move more than three patches, as it asks.

  doebeli_ruxton1997_short_range_pulse:
    like: doebeli_ruxton1997_short_range_wave
    model:
      control: {kind: pulse}

  doebeli_ruxton1997_one_patch:
    model:
      growth: {law: maynard_smith_slatkin, lambda: 14, a: 1.4217, b: 7.5}
      control: {kind: pulse, period: 2}
    initial: 0.5
    transient: 2000
    generations: 1000
    sweep:
      control.gamma: {from: -0.95, to: 0.95, points: 191}
      growth.b: {from: 2.5, to: 7.5, points: 51}
    store: {generations: 0}
    provenance:
      published: [growth, control]
      chosen:
        initial: Not stated. The start is forgotten during the transient.
        transient: Long enough for the cycles to settle.
        generations: Long enough to tell cycles from chaos.
        sweep: All pulses that the paper allows, from its own b down to one at which the free patch cycles.
        store: The map needs the summary only.

  doebeli_ruxton1997_transient:
    model:
      patches: 41
      growth: {law: maynard_smith_slatkin, lambda: 5, a: 1.172, b: 8.75}
      dispersal: {kind: gaussian, D: 0.027104915033135862}
    initial: {uniform: [0.01, 1]}
    replicates: 8
    seed: 1
    generations: 50000
    store: {densities: 0}
    provenance:
      published: [patches, growth, dispersal.kind]
      chosen:
        dispersal.D: Of the 200 values in our Fig 3a, the one whose run is the last to settle within 20,000 generations.
        initial: *random
        replicates: Enough starts for one to settle.
        seed: *seed
        generations: Two and a half times the length of that search, so that most runs settle.
        store: Only the total is drawn.

studies:
  doebeli_ruxton1997_lifetimes:
    kind: survival
    scenario: doebeli_ruxton1997_transient
    changes: {replicates: 200, measure.lyapunov: false}
    provenance:
      chosen:
        changes.replicates: Enough starts for intervals of seven percentage points to either side.
        changes.measure.lyapunov: Cycles are found without the exponent, which would double the cost.
        time: A transient is over when the run has reached its cycle.

figures:
  doebeli_ruxton1997/fig1:
    title: "Doebeli & Ruxton 1997, Fig 1: pulses control a chaotic chain of patches"
    caption: >-
      Without control the total density stays chaotic (a). Removing a fixed fraction from some patches at regular
      intervals (eq 7) brings a cycle with the period of the pulses (b), or with twice that period when the pulses
      are further apart (c). Insets show the last generations. The
      sets of patches are our substitutes for the paper's unpublished ones.
    role: published
    panels:
      a: {scenario: doebeli_ruxton1997_fig1a, kind: series, title: No control, pick: {regime: chaos}}
      b: {scenario: doebeli_ruxton1997_fig1b, kind: series, title: Pulses, inset: 21, pick: {period: 2}}
      c:
        scenario: doebeli_ruxton1997_fig1c
        kind: series
        title: Pulses
        inset: 21
        pick: {period: 10, capture_time: {min: 1150, max: 1600}}  # within a factor of two of the caption's wait

  doebeli_ruxton1997/fig2:
    title: "Doebeli & Ruxton 1997, Fig 2: where pulse control almost works"
    caption: >-
      Weaker pulses hold the chain near a 2-cycle for a while, between bursts of full chaos (a). Pulses on fewer
      patches leave small chaotic fluctuations (b), because the right end of the chain escapes the 2-cycle that the
      rest follows (c).
    role: published
    panels:
      a: {scenario: doebeli_ruxton1997_fig2a, kind: series, pick: {regime: intermittent}}
      b: &loose
        scenario: doebeli_ruxton1997_fig2b
        kind: series
        generations: [0, 5000]
        pick: {regime: chaos, sd_total: {max: 35}}
      c: {<<: *loose, kind: profiles, title: The patches at the end of that run, generations: [5001, 5008]}

  doebeli_ruxton1997/fig3:
    title: "Doebeli & Ruxton 1997, Fig 3: wave control against the range of dispersal"
    caption: >-
      Small D means long-range dispersal. The uncontrolled chain is chaotic almost throughout
      (a). A wave (eq 8) opens windows of cycles at intermediate ranges, wider when it acts
      on the margins alone (b) than on margins and centre (c).
    role: published
    companion: true
    panels:
      a: {scenario: doebeli_ruxton1997_fig3a, kind: bifurcation, ln: dispersal.D, title: No control}
      b: {scenario: doebeli_ruxton1997_fig3b, kind: bifurcation, ln: dispersal.D, title: Margins}
      c: {scenario: doebeli_ruxton1997_fig3c, kind: bifurcation, ln: dispersal.D, title: Margins and centre}

  doebeli_ruxton1997/fig4:
    title: "Doebeli & Ruxton 1997, Fig 4: wave control against its strength"
    caption: >-
      At both ranges of dispersal, controlling the margins alone (a, c) starts to work at a weaker wave, and works
      over more of the range, than controlling margins and centre (b, d). Each strength has its own random start. Where
      the points jump between branches, as in (a), several attractors coexist and the start decides.
    role: published
    columns: 2
    companion: true
    panels:
      a: {scenario: doebeli_ruxton1997_fig4a, kind: bifurcation, title: Margins}
      b: {scenario: doebeli_ruxton1997_fig4b, kind: bifurcation, title: Margins and centre}
      c: {scenario: doebeli_ruxton1997_fig4c, kind: bifurcation, title: Margins}
      d: {scenario: doebeli_ruxton1997_fig4d, kind: bifurcation, title: Margins and centre}

  doebeli_ruxton1997/success:
    title: "Doebeli & Ruxton 1997, supplement: how often pulses on random patches gain control"
    caption: >-
      The chain and pulses of Fig 1b, with a new random set of patches in every run. Success rises quickly with the
      first few patches and then declines gradually, without a threshold (a). Weak pulses of either sign fail. Strong
      removals mostly fail too, whereas strong additions keep working (b).
    columns: 2
    panels:
      a: {scenario: doebeli_ruxton1997_success_by_patches, kind: share, only: {regime: cycle}}
      b: {scenario: doebeli_ruxton1997_success_by_gamma, kind: share, only: {regime: cycle}}

  doebeli_ruxton1997/all_patches:
    title: "Doebeli & Ruxton 1997, supplement: control on every patch, even at short range"
    caption: >-
      The paper found no control when every patch is acted on, and calls it impossible when dispersal is very short.
      A wave on every patch brings the chain of Fig 4a to a cycle at many strengths (a). If it is strong enough, a
      wave (b) or a pulse (c) on every patch also does so for the chain of Fig 1 with short-range dispersal.
    columns: 3
    panels:
      a: &cycling
        scenario: doebeli_ruxton1997_all_patches
        kind: share
        title: "Wave, long range"
        only: {regime: cycle}
        y_label: Share on a cycle
      b: {<<: *cycling, scenario: doebeli_ruxton1997_short_range_wave, title: "Wave, short range"}
      c: {<<: *cycling, scenario: doebeli_ruxton1997_short_range_pulse, title: "Pulse, short range"}

  doebeli_ruxton1997/one_patch:
    title: "Doebeli & Ruxton 1997, supplement: pulses on one isolated patch"
    caption: >-
      One patch of the chain of Fig 1, with a pulse in every second generation. Below b = 3 or so it cycles even
      without pulses. Above, up to the paper's own b along the top, only narrow bands of strengths bring a cycle, so
      the strength has to be chosen to suit the map.
    panels:
      a: {scenario: doebeli_ruxton1997_one_patch, kind: map, y_label: Strength of density dependence b}

  doebeli_ruxton1997/transient:
    title: "Doebeli & Ruxton 1997, supplement: one of the long transients that the paper sets aside"
    caption: >-
      The uncontrolled chain of Fig 3a, at the value of D whose run in that diagram is the last to settle within 20,000
      generations. It fluctuates irregularly for thousands of generations, and then falls abruptly on to a cycle (a).
      The share of random starts that have not yet settled (b) declines along a nearly straight line on this logarithmic
      axis, as it does if the chance of settling is the same in every generation.
    panels:
      a: {scenario: doebeli_ruxton1997_transient, kind: series, title: One start, inset: 19, pick: {regime: cycle}}
      b:
        study: doebeli_ruxton1997_lifetimes
        kind: survival
        title: Lifetimes
        log: y
        y_label: Share not yet settled
        marks: [{x: 1200, label: end of the paper's runs}]
