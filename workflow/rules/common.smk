# What all rules share.
#
# Each output has a recipe: its rule's `params`, the source that runs, and the recipes of its inputs. It is stamped
# with that recipe, and `unless_current` reruns the job of any output whose stamp differs. Outputs are marked
# `update`, so that a job that fails leaves the earlier ones in place.

import re

from metachaos.workflow import needs, steps
from metachaos.workflow.build import Build

build = Build(plan, config, workflow)
recipes, unless_current, scenarios = build.recipes, build.unless_current, plan.project.scenarios


def setting(recipe_of, name):
    """A param from the job's recipe.

    Taking `input` exempts it from Snakemake's own comparison, which would not adopt results copied from elsewhere.
    """
    return lambda wildcards, input: recipe_of(*wildcards).settings[name]


def files_read_by(recipe_of):
    """The inputs of the job's recipe, for a rule whose inputs depend on the config."""
    return lambda wildcards: list(recipe_of(*wildcards).reads)


def one_of(names):
    """A wildcard constraint that admits just these names."""
    return "|".join(map(re.escape, names)) or "(?!)"


onsuccess:
    build.finish()
