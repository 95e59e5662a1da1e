# yaml-language-server: $schema=../config/scenarios.schema.json
# Two competing Ricker populations. Y invades a chaotic X if it suffers less from X than X does from itself.
# After May 1974, Science. The paper was not at hand.

scenarios:
  invasion:
    model:
      growth:
        next:
          X: X * exp(r1 * (1 - X - a12*Y))
          Y: Y * exp(r2 * (1 - Y - a21*X))
        r1: 2.8
        r2: 1.5
        a12: 0.5
        a21: 0.8
    initial: {X: 0.3, Y: 1e-7}
    generations: 120
    provenance: &sources
      chosen:
        growth: The paper's model as we recall it. The values are ours, so that X alone is chaotic and Y is stable
        initial: Ours, with Y rare where it invades and common where it is excluded
        sweep: Ours, to both sides of the threshold of invasion
  exclusion: {like: invasion, model: {growth: {a21: 1.1}}, initial: {Y: 1}, provenance: *sources}
  competition:
    like: invasion
    transient: 3000
    generations: 3000
    store: {generations: 150}
    sweep: {growth.a21: {from: 0.2, to: 1.2, points: 401}}
    provenance: *sources
  rare_competitor:
    like: competition
    measure: {invader: [Y]}
    sweep: {growth.a21: {from: 0.2, to: 1.2, points: 11}}
    provenance: *sources

x-axis: &a21 Effect of X on Y, a21

figures:
  competition:
    title: Competition and invasion
    caption: >-
      A lone X averages 1 even in chaos, so a rare Y grows at the rate r2 (1 − a21), and invades if a21 is below 1.
    columns: 2
    panels:
      a: {kind: series, scenario: invasion, title: Y invades}
      b: {kind: series, scenario: exclusion, title: Y is excluded}
      c: {kind: lines, scenario: rare_competitor, x: growth.a21, y: invasion_fitness, x_label: *a21, y_label: Growth rate of Y while rare}
      d: {kind: bifurcation, scenario: competition, variable: Y, x_label: *a21}
