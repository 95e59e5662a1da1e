"""Limits on input, set well above real use. `config/README.md` lists them for users."""

FILE_BYTES = 2_000_000
NESTING = 20
VALUES = 500_000  # in one file, with YAML aliases expanded
NUMBER_LENGTH = 500  # of a number that is written as arithmetic
EXPRESSION_LENGTH = 2000
EXPRESSION_DEPTH = 40
EXPRESSION_TERMS = 200  # in a row, as in a sum, together with the levels that it is nested in
PATCHES = 100_000
MATRIX_PATCHES = 500
VARIABLES = 64
NAMED_PARTS = 128  # under `let`
FORMULA_LENGTH = 8000  # of all formulas of a model together
DENSITIES = 4_000_000  # variables times patches
DISPERSAL_MATRIX = 10_000  # patches, for `analysis.dispersal_matrix`
JACOBIAN = 4096  # densities, in an analysis that needs the whole Jacobian
PERIOD = 1024  # of a cycle that is looked for, of a control, and of the laminar lag
GENERATIONS = 10**9
SWEEP_AXES = 6
SWEEP_POINTS = 1_000_000  # on one axis
RUNS = 100_000_000
STORED_ROWS = 200_000_000
STORED_DENSITIES = 1_000_000_000
STORED_PER_RUN = 50_000_000  # numbers; one run's trajectory has to fit in memory
SHARDS = 10_000
SECONDS = 365 * 86400  # as estimated, of one scenario in `metachaos run`
