# yaml-language-server: $schema=../config/scenarios.schema.json
# Where an equilibrium gives way to cycles, to a torus, or to another equilibrium.
# After Hassell, Lawton & May 1976 and Beddington, Free & Lawton 1975. The papers were not at hand.

scenarios:
  hassell_plane:
    model:
      growth: {formula: R * (1 + N)**-b, R: 20, b: 5}
    initial: 0.5
    transient: 1000
    generations: 1000
    store: {generations: 0}
    sweep:
      growth.R: {from: 2, to: 1000, points: 150, scale: log}
      growth.b: {from: 1, to: 8, points: 150}
    provenance: &sources
      chosen:
        growth: The paper's model as we recall it
        sweep: Ours
        initial: Ours
  parasitoid_plane:
    model:
      growth:
        next:
          H: H * exp(r * (1 - H) - a * P)
          P: H * (1 - exp(-a * P))
        r: 1
        a: 2
    initial: {H: 0.5, P: 0.3}
    transient: 2000
    generations: 1000
    store: {generations: 0}
    sweep:
      growth.a: {from: 1.1, to: 5, points: 150}
      growth.r: {from: 0.3, to: 3.5, points: 150}
    provenance: *sources

studies:
  hassell_equilibrium: {kind: bifurcations, scenario: hassell_plane, guess: 1}
  hassell_two_cycle: {kind: bifurcations, scenario: hassell_plane, guess: 0.3, period: 2}
  parasitoid_equilibrium: {kind: bifurcations, scenario: parasitoid_plane, guess: {H: 0.5, P: 0.3}}

figures:
  stability_diagram:
    title: Where an equilibrium loses its stability
    caption: >-
      The colours come from runs, and the curves from the multipliers. One species flips to a 2-cycle and then to a
      4-cycle (a). A host and its parasitoid either flip or begin to circle on a torus (b).
    columns: 2
    panels:
      a:
        kind: map
        title: One species
        scenario: hassell_plane
        curves: [hassell_equilibrium, hassell_two_cycle]
        x_label: Growth rate R
        y_label: Strength of density dependence b
      b:
        kind: map
        title: Host and parasitoid
        scenario: parasitoid_plane
        curves: parasitoid_equilibrium
        x_label: Attack rate a
        y_label: Host's growth rate r
