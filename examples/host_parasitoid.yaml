# yaml-language-server: $schema=../config/scenarios.schema.json
# A host with density dependence, and its parasitoid. q is the host's equilibrium as a share of its carrying capacity.
# After Beddington, Free & Lawton 1975, Nature. The paper was not at hand.

scenarios:
  parasitoid_circle:
    model:
      growth:
        let:
          attack: r * (1 - q) / (q * (1 - exp(-r * (1 - q))))
          escape: exp(-attack * P)
        next:
          H: H * exp(r * (1 - H)) * escape
          P: H * (1 - escape)
        q: 0.4
        r: 2.0
    initial: {H: 0.45, P: 0.2}
    transient: 5000
    generations: 40000
    provenance: &sources
      chosen:
        growth: The paper's model as we recall it, with hosts in units of their carrying capacity
        growth.q: Recalled as the paper's value, and not checked against it
        growth.r: Ours, a closed curve, a short and a long cycle, and chaos
        initial: Ours, near the equilibrium
  parasitoid_cycle: {like: parasitoid_circle, model: {growth: {r: 2.2}}, provenance: *sources}
  parasitoid_long_cycle: {like: parasitoid_circle, model: {growth: {r: 2.5}}, provenance: *sources}
  parasitoid_chaos: {like: parasitoid_circle, model: {growth: {r: 2.65}}, provenance: *sources}

x-axes: &axes {kind: phase, x_label: Hosts H, y_label: Parasitoids P}

figures:
  host_parasitoid:
    title: A host and its parasitoid, from a closed curve to a strange attractor
    caption: As the host grows faster, a closed curve locks into a 5-cycle, whose period doubles on the way to chaos.
    columns: 2
    panels:
      a: {<<: *axes, scenario: parasitoid_circle}
      b: {<<: *axes, scenario: parasitoid_cycle}
      c: {<<: *axes, scenario: parasitoid_long_cycle}
      d: {<<: *axes, scenario: parasitoid_chaos}
