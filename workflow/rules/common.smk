"""What all rules share. `metachaos.workflow.plan` explains the orders that decide what reruns."""

import os
import re
import sys

# Every job is this command. It starts faster than `script:`, and works when the interpreter's path has a space.
PYTHON = sys.executable
JOB = "NUMBA_NUM_THREADS={threads} {PYTHON:q} -m metachaos.workflow.steps {input.order:q} --threads {threads}"
MAKE = JOB + " --output {output:q} >{log:q} 2>&1"
DERIVE = JOB + " --input {input.tables:q} --output {output:q} >{log:q} 2>&1"


def order(step, *wildcards):
    """The input function for the order of a step, whose job is named by some wildcards."""
    return lambda given: plan.order(step, *(given[name] for name in wildcards))


def one_of(names):
    """A wildcard constraint that admits just these names."""
    return "|".join(map(re.escape, names)) or "(?!)"
