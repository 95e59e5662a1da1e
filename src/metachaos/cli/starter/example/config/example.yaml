# yaml-language-server: $schema=scenarios.schema.json
# An example to replace. `metachaos keys` explains the keys.

papers:
  example:  # its scenarios are named example_..., its figures example/..., and its claims are in example.py
    cited: Example
    title: The Ricker map

scenarios:
  example_sweep:
    model:
      growth: {law: ricker, K: 1}
    initial: 0.5
    transient: 5000
    generations: 200
    sweep:
      growth.r: {from: 1.5, to: 3.5, points: 401}

figures:
  example/fig1:
    role: published
    title: The Ricker map
    caption: The densities that remain after a transient, against the growth rate.
    panels:
      a: {scenario: example_sweep, kind: bifurcation, x_label: Growth rate r}
