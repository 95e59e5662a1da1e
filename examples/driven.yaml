# yaml-language-server: $schema=../config/scenarios.schema.json
# A series of temperatures drives a population, and a census is drawn over it.
# After Ricker 1954, with a covariate. The temperatures and the counts are made data, as their files say.

scenarios:
  warm_years:
    model:
      growth:
        formula: exp(r * (1 - N / K) + b * (T - 8))
        r: 1.2
        K: 100
        b: 0.2
        T: {by_generation: {file: data/climate.csv, column: temp}}
    initial: 60
    generations: 24
    provenance: &sources
      chosen:
        growth: Ours, and the values from which the counts were made
        initial: Ours, below the capacity
  repeated_climate:
    like: warm_years
    model: {growth: {T: {then: repeat}}}
    transient: 2400
    generations: 2400
    store: {generations: 0}
    sweep: {growth.r: {from: 0.5, to: 3.5, points: 301}}
    provenance: *sources
  constant_climate: {like: repeated_climate, model: {growth: {b: 0}}, provenance: *sources}

figures:
  driven:
    title: A population that the weather drives
    caption: >-
      The temperatures and the counts are made data. (a) Warm years raise the growth rate. (b) If the 24 years repeat,
      a stable population follows them on a cycle of 24 generations. (c) The same population without the weather.
    panels:
      a: {kind: series, scenario: warm_years, data: {file: data/counts.csv, x: year, y: count}, title: Model and made counts}
      b: {kind: exponent, scenario: repeated_climate, title: The 24 years repeat}
      c: {kind: exponent, scenario: constant_climate, title: No weather}
