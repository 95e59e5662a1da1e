# yaml-language-server: $schema=scenarios.schema.json
# The questions that the papers left open. `snakemake extensions` builds them, and docs/open-questions.md has the
# answers. README.md in this folder explains the keys.

scenarios:
  # 1. Pulse and wave control (Doebeli & Ruxton 1997) in other habitats. The runs with gamma = 0 are the twins.

  extensions_pulse_chain: &pulsed
    model: &pulse_model
      patches: 81
      growth: {law: maynard_smith_slatkin, lambda: 14, a: 1.4217, b: 7.5}
      dispersal: {kind: gaussian}
      control: {kind: pulse, period: 2, starts: 1000, patches: {random: 17}}
    initial: {uniform: [0.01, 1]}
    replicates: 24
    seed: 1
    transient: 3000
    generations: 1000
    sweep:
      control.gamma: &strengths [0, -0.2, -0.4]
      dispersal.D: {from: 0.0111/8, to: 0.0111*4, points: 16, scale: log}
    store: {generations: 0}
    provenance:
      published: &line [patches, growth, dispersal, control]
      chosen: &habitat
        <<: &ensemble
          initial: Random starts over the usual range of densities.
          replicates: As many as a few minutes of computing allow.
          seed: The first seed.
          transient: Long enough for most runs that settle to do so.
          generations: Long enough to tell chaos from its absence.
          store: Only the summary is drawn.
        sweep.control.gamma: No control, and the two strengths of the paper's Fig 1.
        sweep.dispersal.D: A 32-fold range. Every habitat goes from about 3 to about 15 times 1/sqrt(D) across.

  extensions_pulse_ring:
    <<: *pulsed
    model: {<<: *pulse_model, dispersal: &ring {kind: gaussian, boundary: periodic}}
    provenance: &on_a_ring
      published: *line
      chosen: {<<: *habitat, dispersal.boundary: The paper names periodic boundaries as an unexplored alternative.}

  extensions_pulse_square: &pulsed_square
    <<: *pulsed
    model: &pulse_square_model
      <<: *pulse_model
      patches: 225
      dispersal: &square {kind: gaussian, shape: [15, 15]}
      control: {kind: pulse, period: 2, starts: 1000, patches: {random: 47}}
    sweep: &on_a_lattice
      control.gamma: *strengths
      dispersal.D: {from: 0.025, to: 0.8, points: 16, scale: log}
    provenance: &lattice
      published: [growth, control]
      chosen:
        <<: *habitat
        patches: A small lattice, with shorter dispersal to match.
        dispersal: The paper's kernel in two dimensions, with open edges (a square) or none (a torus).
        control.patches: About the same share of the patches as on the chain, placed in the same way.

  extensions_pulse_torus:
    <<: *pulsed_square
    model: {<<: *pulse_square_model, dispersal: &torus {kind: gaussian, shape: [15, 15], boundary: periodic}}

  extensions_wave_chain: &waved
    <<: *pulsed
    model: &wave_model
      patches: 41
      growth: {law: maynard_smith_slatkin, lambda: 5, a: 1.172, b: 8.75}
      dispersal: {kind: gaussian}
      control: {kind: wave, period: 2, starts: 500, patches: [0-11, 29-40]}
    sweep:
      control.gamma: *strengths
      dispersal.D: {from: 0.0136/4, to: 0.0136*8, points: 16, scale: log}

  extensions_wave_ring:
    <<: *waved
    model: {<<: *wave_model, dispersal: *ring}  # the two margins join into one arc
    provenance: *on_a_ring

  extensions_wave_square: &waved_square
    <<: *waved
    model: &wave_square_model
      <<: *wave_model
      patches: 225
      dispersal: *square
      control:
        kind: wave
        period: 2
        starts: 500
        # A frame three patches wide. Patches are numbered row by row.
        patches: [0-47, 57-62, 72-77, 87-92, 102-107, 117-122, 132-137, 147-152, 162-167, 177-224]
    sweep: *on_a_lattice
    provenance: *lattice

  extensions_wave_torus:
    <<: *waved_square
    model: {<<: *wave_square_model, dispersal: *torus}

  # 2. Asymmetric dispersal (Doebeli 1995) along a row of patches. With two, right is d1 and left is d2 of eq 8.

  extensions_row_2: &row
    model: &row_model
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 8, a: 0.1, b: 26/7}
      dispersal: {kind: neighbours}
    initial: {uniform: [1, 30]}
    replicates: 24
    seed: 1
    transient: 4000
    generations: 1000
    cases:
      dispersal.left: [
        0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 1,
        0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95,
        0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9,
        0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85,
        0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8,
        0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75,
        0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7,
        0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65,
        0.4, 0.45, 0.5, 0.55, 0.6,
        0.45, 0.5, 0.55,
        0.5]
      dispersal.right: [
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05,
        0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1,
        0.15, 0.15, 0.15, 0.15, 0.15, 0.15, 0.15, 0.15, 0.15, 0.15, 0.15, 0.15, 0.15, 0.15, 0.15,
        0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2,
        0.25, 0.25, 0.25, 0.25, 0.25, 0.25, 0.25, 0.25, 0.25, 0.25, 0.25,
        0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3,
        0.35, 0.35, 0.35, 0.35, 0.35, 0.35, 0.35,
        0.4, 0.4, 0.4, 0.4, 0.4,
        0.45, 0.45, 0.45,
        0.5]
    store: {generations: 0}
    provenance:
      published: [growth]
      chosen:
        <<: *ensemble
        patches: The paper's two, and short and long rows of odd and of even length.
        dispersal: The simplest extension of eq 8. Migrants move to the next patch, and none is lost.
        cases: Every possible pair of rates in steps of 0.05, but for mirror images.

  extensions_row_3: {<<: *row, model: {<<: *row_model, patches: 3}}
  extensions_row_4: {<<: *row, model: {<<: *row_model, patches: 4}}
  extensions_row_15: {<<: *row, model: {<<: *row_model, patches: 15}}
  extensions_row_16: {<<: *row, model: {<<: *row_model, patches: 16}}
  extensions_row_16_ring:
    <<: *row
    model: {<<: *row_model, patches: 16, dispersal: {kind: neighbours, boundary: periodic}}

  # 3. Environmental noise. The runs with a cap, gain or gamma of 0 are the twins.

  extensions_noise_fecundity: &noisy
    model:
      growth: {law: ricker, r: 3.1, q: 5}
      control: {kind: fecundity, rule: one_sided, multiplier: 0.5}
    initial: {uniform: [0.05, 1.5]}
    replicates: 50
    seed: 1
    transient: 50000
    generations: 2000
    sweep:
      control.cap: [0, 0.1]
      noise.sigma: &from_faint {from: 1e-5, to: 1, points: 31, scale: log}
    store: {generations: 0}
    provenance:
      published: [growth, control]
      chosen: &noise
        <<: *ensemble
        generations: The same for every control, because a longer watch sees more of the rare escapes.
        noise: The papers have none. Lognormal noise on fitness keeps densities positive.
        sweep: No control and the paper's control, from noise that it withstands to noise that overwhelms it.

  extensions_noise_emigration:
    <<: *noisy
    model:
      growth: {law: ricker, r: 2.9, q: 5}
      control: {kind: emigration, d: 0.6}
    initial: {uniform: [0.05, 1.3]}
    sweep: {control.gain: [0, 1.38], noise.sigma: *from_faint}

  extensions_noise_dispersal_rate:
    <<: *noisy
    model:
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 1.7, a: 0.1, b: 8.5}
      dispersal: {kind: exchange, d1: 0.1, d2: 0.2}
      control: {kind: dispersal_rate, k1: 1.3, k2: -0.6874}
    initial: {uniform: [5, 12]}
    sweep: {control.cap: [0, 0.36], noise.sigma: *from_faint}
    provenance:
      published: *line
      corrected:
        control.k2: Printed as +0.6874, which leaves the equilibrium unstable.
      chosen:
        <<: *noise
        control.cap: &cap No control, and the cap of doebeli1995_fig5, which the paper does not state.
        sweep.control.cap: *cap

  extensions_noise_pulse: &noisy_pulse
    <<: *noisy
    model: &noisy_pulse_model
      <<: *pulse_model
      dispersal: {kind: gaussian, D: 0.0111}
      control:
        kind: pulse
        period: 2
        starts: 1000
        patches: [1, 2, 7, 9, 25, 31, 38, 40, 42, 44, 45, 48, 51, 57, 60, 70, 73]
    initial: {uniform: [0.01, 1]}
    replicates: 32
    transient: 3000
    sweep:
      control.gamma: [0, -0.2]
      noise.sigma: {from: 0.01, to: 1, points: 13, scale: log}
    provenance:
      published: *line
      chosen:
        <<: *noise
        control.patches: The set of doebeli_ruxton1997_fig1b, which was found by search to control the chain.

  extensions_noise_pulse_shared:
    <<: *noisy_pulse
    model: {<<: *noisy_pulse_model, noise: {shared: true}}

  extensions_noise_wave: &noisy_wave
    <<: *noisy_pulse
    model: &noisy_wave_model {<<: *wave_model, dispersal: {kind: gaussian, D: 0.0091}}
    provenance:
      published: *line
      chosen:
        <<: *noise
        dispersal.D: Of the two values in the paper's Fig 4, the one further inside the window of control.

  extensions_noise_wave_shared:
    <<: *noisy_wave
    model: {<<: *noisy_wave_model, noise: {shared: true}}

  # 4. The evolution of dispersal (Doebeli 1995, section 4), with a cost. N is the resident and M the mutant.

  extensions_dispersal:
    model:
      growth: &costly_growth
        let:
          w1: lambda / (1 + (a1 * (N1 + M1))**b)
          w2: lambda / (1 + (a2 * (N2 + M2))**b)
        next:
          N1: (1 - d) * w1 * N1 + (1 - cost) * d * w2 * N2
          N2: (1 - d) * w2 * N2 + (1 - cost) * d * w1 * N1
          M1: (1 - d_mutant) * w1 * M1 + (1 - cost) * d_mutant * w2 * M2
          M2: (1 - d_mutant) * w2 * M2 + (1 - cost) * d_mutant * w1 * M1
        lambda: 8
        a1: 0.1
        a2: 0.05
        b: 26/7
        cost: 0.1
    initial: {N1: 12, N2: 15, M1: 0, M2: 0}
    transient: 2000
    generations: 20000
    cases: {growth.d: [0], growth.d_mutant: [0]}  # the studies vary these
    sweep:
      growth.b: {from: 2, to: 5, points: 13}
      growth.cost: [0.02, 0.1, 0.3]
    store: {generations: 0}
    provenance:
      published: [growth.lambda, growth.a1, growth.b]
      chosen:
        growth: Eq 6 and 8 with one rate for both patches. The cost is ours, as a share of the migrants that dies.
        growth.a2: The second patch holds twice as many.
        initial: Both patches start below their equilibria, so that their booms and crashes start in step.
        transient: Long enough for most runs that settle to do so.
        generations: Long enough for the sign of the gradient to be clear in chaos.
        cases: No dispersal, to compare the evolved dynamics with.
        sweep: From stable patches to chaotic ones, with a small, a middling and a large cost.
        store: Only the summary is drawn.

  # The branching point that is nearest to the b of Fig 2, at the middling cost, has d = 0.132.
  extensions_dispersal_pair:
    model:
      growth: {<<: *costly_growth, b: 3.75}
    initial: {N1: 12, N2: 15, M1: 12, M2: 15}
    transient: 100000
    generations: 20000
    cases:
      growth.d: [0.066, 0.066]
      growth.d_mutant: [0.198, 0.198]
      initial.N1: [12, 1e-6]
      initial.N2: [15, 1e-6]
      initial.M1: [1e-6, 12]
      initial.M2: [1e-6, 15]
    store: {generations: 60}
    provenance:
      published: [growth.lambda, growth.a1]
      chosen:
        growth: The model above, at the b of that branching point.
        initial: As above.
        cases: Half and one and a half times its rate. Each type in turn begins rare.
        transient: Long enough for a loser to vanish.
        generations: Long enough for a mean share.
        store: Few enough to see each generation.

studies:
  extensions_dispersal_strategies: &strategies
    kind: singular_strategies
    scenario: extensions_dispersal
    changes: {measure.invader: [M1, M2]}
    trait: growth.d
    mutant_trait: growth.d_mutant
    low: 0
    high: 1
    provenance:
      chosen: &evolving
        changes: The mutant is held rare.
        trait: One rate, which both patches share.
        mutant_trait: The same rate of the mutant.
        low: Every possible rate.
        high: Every possible rate.
  extensions_dispersal_out_of_step:
    <<: *strategies
    changes: {measure.invader: [M1, M2], initial.N2: 60, sweep.growth.cost: [0.1]}
    provenance:
      chosen:
        <<: *evolving
        changes: The second patch starts above its equilibrium. We added this start after seeing the first results.
  extensions_dispersal_pairs:
    <<: *strategies
    kind: invasibility
    changes: {measure.invader: [M1, M2], sweep: null, growth.b: 3.75, generations: 5000}
    high: 0.4
    points: 61
    provenance:
      chosen:
        <<: *evolving
        changes: The patches of the confirmed branching point, for long enough to show the signs.
        high: Three times the branching point.
        points: Enough to show the regions.

figures:
  extensions/pulse:
    title: Pulse control on a ring and in two dimensions
    caption: >-
      The share of runs that stay chaotic, against the range of dispersal (small D is long range). Each run has its
      own start and its own random set of controlled patches. The line of zero strength shows the uncontrolled twins.
    role: extension
    columns: 2
    panels:
      a: &chaotic
        scenario: extensions_pulse_chain
        kind: share
        title: Open chain
        x: dispersal.D
        ln: dispersal.D
        only: {regime: [chaos, intermittent]}
        y_label: Share chaotic
      b: {<<: *chaotic, scenario: extensions_pulse_ring, title: Ring}
      c: {<<: *chaotic, scenario: extensions_pulse_square, title: Open square}
      d: {<<: *chaotic, scenario: extensions_pulse_torus, title: Torus}

  extensions/wave:
    title: Wave control on a ring and in two dimensions
    caption: >-
      The share of runs that stay chaotic, against the range of dispersal (small D is long range). The wave acts on
      the margins (a, c), or on the same patches once the edges are joined (b, d). The line of zero strength shows
      the uncontrolled twins.
    role: extension
    columns: 2
    panels:
      a: {<<: *chaotic, scenario: extensions_wave_chain}
      b: {<<: *chaotic, scenario: extensions_wave_ring, title: Ring}
      c: {<<: *chaotic, scenario: extensions_wave_square, title: Open square}
      d: {<<: *chaotic, scenario: extensions_wave_torus, title: Torus}

  extensions/asymmetry:
    title: Asymmetric dispersal among more than two patches
    caption: >-
      The share of runs that settle on an equilibrium or a cycle with every patch occupied. Dispersal is symmetric
      along the left edge of each triangle, absent in its left corner, and more one-sided towards the right.
    role: extension
    columns: 2
    panels:
      a: &periodic
        scenario: extensions_row_2
        kind: map
        x: dispersal.left
        y: dispersal.right
        x_label: Fraction that moves left
        y_label: Fraction that moves right
        only: {regime: [equilibrium, cycle], extinct_patches: 0}
      b: {<<: *periodic, scenario: extensions_row_3}
      c: {<<: *periodic, scenario: extensions_row_4}
      d: {<<: *periodic, scenario: extensions_row_15}
      e: {<<: *periodic, scenario: extensions_row_16}
      f: {<<: *periodic, scenario: extensions_row_16_ring}

  # The limit on sd_total is half that of the twins under the faintest noise. The limit on mean_total keeps out the
  # populations that are steady because they have died out.
  extensions/noise:
    title: How much environmental noise each control survives
    caption: >-
      The share of runs that are alive and fluctuate at most half as much as the uncontrolled system does under the
      faintest noise. The line at zero shows the uncontrolled twins. Each patch has its own noise, except in d and f.
    role: extension
    columns: 2
    panels:
      a: &held
        scenario: extensions_noise_fecundity
        kind: share
        title: Fecundity control
        x: noise.sigma
        y_label: Share held
        only: {sd_total: {max: 0.31}, mean_total: &alive {min: 0.01}}
      b:
        <<: *held
        scenario: extensions_noise_emigration
        title: Emigration control
        only: {sd_total: {max: 0.2}, mean_total: *alive}
      c:
        <<: *held
        scenario: extensions_noise_pulse
        title: Pulse control
        only: {sd_total: {max: 26}, mean_total: *alive}
      d:
        <<: *held
        scenario: extensions_noise_pulse_shared
        title: Pulse control, shared noise
        only: {sd_total: {max: 26}, mean_total: *alive}
      e:
        <<: *held
        scenario: extensions_noise_wave
        title: Wave control
        only: {sd_total: {max: 9.7}, mean_total: *alive}
      f:
        <<: *held
        scenario: extensions_noise_wave_shared
        title: Wave control, shared noise
        only: {sd_total: {max: 9.7}, mean_total: *alive}
      g:
        <<: *held
        scenario: extensions_noise_dispersal_rate
        title: Dispersal-rate control
        only: {sd_total: {max: 1.8}, mean_total: *alive}

  extensions/fluctuations:
    title: The size of the fluctuations under noise
    caption: >-
      The standard deviation of the total density with and without control (a to g), as the median of the runs in a
      band that holds the middle 90%. A population that has died out counts as zero (b). The Lyapunov exponent of
      fecundity control is still negative when its first outbursts appear (h).
    role: extension
    columns: 2
    panels:
      a: &spread
        scenario: extensions_noise_fecundity
        kind: lines
        title: Fecundity control
        x: noise.sigma
        y: sd_total
        by: control.cap
        y_label: SD of the total
      b: {<<: *spread, scenario: extensions_noise_emigration, by: control.gain, title: Emigration control}
      c: {<<: *spread, scenario: extensions_noise_pulse, by: control.gamma, title: Pulse control}
      d: {<<: *spread, scenario: extensions_noise_pulse_shared, by: control.gamma, title: "Pulse control, shared noise"}
      e: {<<: *spread, scenario: extensions_noise_wave, by: control.gamma, title: Wave control}
      f: {<<: *spread, scenario: extensions_noise_wave_shared, by: control.gamma, title: "Wave control, shared noise"}
      g: {<<: *spread, scenario: extensions_noise_dispersal_rate, by: control.cap, title: Dispersal-rate control}
      h: {<<: *spread, y: lyapunov, y_label: Lyapunov exponent, title: Exponent of fecundity control}

  extensions/evolution:
    title: The evolution of costly dispersal between two unlike patches
    caption: >-
      Where selection on the rate of dispersal changes its direction, from a start in step at all three costs (a), and
      from one out of step at the cost 0.1 (b). The Lyapunov exponent without dispersal (c), and at the branching points
      of a (d). For one of those, the invasibility plot (e), and two types with the rates 0.066 (N1) and 0.198 (M1), in
      patch 1 after 120,000 generations (f). The cost is our addition.
    role: extension
    columns: 2
    panels:
      a: &turns
        study: extensions_dispersal_strategies
        kind: lines
        title: Where selection turns, in step
        x: growth.b
        y: value
        by: kind
        joined: false
        x_label: &steepness Steepness of competition b
        y_label: Dispersal rate d
        x_limits: [1.9, 5.1]
        y_limits: [-0.03, 0.85]
      b: {<<: *turns, study: extensions_dispersal_out_of_step, title: Out of step}
      c: &exponents
        scenario: extensions_dispersal
        kind: lines
        title: Without dispersal
        x: growth.b
        y: lyapunov
        by: regime
        only: {growth.cost: 0.1}
        joined: false
        x_label: *steepness
        y_label: Lyapunov exponent
        x_limits: [1.9, 5.1]
        y_limits: [-0.75, 0.6]
      d:
        <<: *exponents
        scenario: null
        study: extensions_dispersal_strategies
        title: At the branching points
        by: growth.cost
        only: {kind: branching}
      e:
        study: extensions_dispersal_pairs
        kind: invasibility
        title: Who invades whom
        mutual: true
        x_label: Resident's dispersal rate
        y_label: Mutant's dispersal rate
      f:
        scenario: extensions_dispersal_pair
        kind: series
        title: Two types coexist
        show: [N1, M1]
