"""Limits on input, set well above real use. `config/README.md` lists them for users."""

FILE_BYTES = 2_000_000
NESTING = 20
VALUES = 500_000  # in one file, with YAML aliases expanded
EXPRESSION_LENGTH = 500
EXPRESSION_DEPTH = 40
PATCHES = 100_000
MATRIX_PATCHES = 500
PERIOD = 1024  # of a cycle that is looked for, of a control, and of the laminar lag
GENERATIONS = 10**9
SWEEP_AXES = 6
SWEEP_POINTS = 1_000_000  # on one axis
RUNS = 100_000_000
STORED_ROWS = 200_000_000
STORED_DENSITIES = 1_000_000_000
STORED_PER_RUN = 50_000_000  # numbers; one run's trajectory has to fit in memory
SHARDS = 10_000
