# yaml-language-server: $schema=../config/scenarios.schema.json
# Fit a law to a census, and ask whether the population is chaotic. docs/data.md goes through it.
# After Ricker 1954, Journal of the Fisheries Research Board of Canada 11. The paper was not at hand.
#
# The counts are made, and are of no real population: 40 generations of this law from 200, with r = 2.9, K = 400, noise
# of 0.15 and the seed 1, rounded to whole animals. One year is blanked, to show a missing value.

scenarios:
  moth:
    model:
      growth: {law: ricker, r: 1, K: 100}
    initial: 200
    generations: 100
    provenance:
      chosen:
        growth: Ours, a rough guess for the fit to start from
        initial: Ours. The fit does not use it

studies:
  moth_fit:
    kind: fit
    scenario: moth
    data: {file: data/made_census.csv, columns: [year, count]}
    parameters: [growth.r, growth.K]

figures:
  census:
    title: The Ricker law, fitted to a made census
    columns: 2
    panels:
      a: {kind: fit, study: moth_fit, part: map, title: The fitted map}
      b: {kind: fit, study: moth_fit, part: exponent, title: How sure the exponent is}
      c: {kind: fit, study: moth_fit, part: data, title: The census}
