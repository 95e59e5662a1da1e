# What all rules share. `metachaos.workflow.plan` explains the orders that decide what reruns.

import os
import re
import shlex
import sys

# Every job is this command. It starts faster than `script:`, and works when the interpreter's path has a space.
PYTHON = shlex.quote(sys.executable).replace("{", "{{").replace("}", "}}")
JOB = "NUMBA_NUM_THREADS={threads} " + PYTHON + " -m metachaos.workflow.steps {input.order:q} --threads {threads}"
MAKE = JOB + " --output {output:q} >{log:q} 2>&1"
DERIVE = JOB + " --input {input.tables:q} --output {output:q} >{log:q} 2>&1"

# Not an `ancient` input: Snakemake skips the checks of every job downstream of one that reruns, and so would
# leave them stale.
COMPILED = "results/.compiled"


def order(step, *wildcards):
    """The input function for the order of a step, whose job is named by some wildcards."""
    return lambda given: plan.order(step, *(given[name] for name in wildcards))


def one_of(names):
    """A wildcard constraint that admits just these names."""
    return "|".join(map(re.escape, names)) or "(?!)"
