# yaml-language-server: $schema=../config/scenarios.schema.json
# Nicholson-Bailey hosts and parasitoids die out in one patch, but persist on a lattice.
# After Hassell, Comins & May 1991, Nature. The paper was not at hand.

scenarios:
  spirals:
    model:
      patches: 3600
      growth:
        let: {escape: exp(-P)}
        next: {H: lambda * H * escape, P: H * (1 - escape)}
        lambda: 2
      dispersal: {kind: neighbours, shape: [60, 60], diagonal: true, boundary: open, d: {H: 1, P: 0.89}}
    initial: {H: {at: {120: 1}}, P: {at: {120: 0.5}}}
    transient: 1300
    generations: 200
    provenance: &sources
      chosen:
        growth: Recalled as the paper's model and value, and not checked against it
        dispersal: Recalled likewise, with eight neighbours and an absorbing edge
        dispersal.d.H: Ours, one value for each pattern
        dispersal.shape: Ours, large enough for several turns of a spiral
        patches: Follows from the shape
        initial: Ours, one patch at the edge, in the third row
  spatial_chaos: {like: spirals, model: {dispersal: {d: {H: 0.2}}}, provenance: *sources}

figures:
  spirals:
    title: Hosts and parasitoids on a lattice
    caption: >-
      Mobile hosts form spiral waves, and less mobile ones a pattern without order. Both species persist in both.
    columns: 2
    panels:
      a: {kind: snapshot, scenario: spirals, variable: H, title: Spiral waves}
      b: {kind: snapshot, scenario: spatial_chaos, variable: H, title: Spatial chaos}
      c: {kind: series, scenario: spirals, y_label: Density in all patches}
      d: {kind: series, scenario: spatial_chaos, y_label: Density in all patches}
