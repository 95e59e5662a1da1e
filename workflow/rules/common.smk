# What all rules share.
#
# A rule's `input`, `output` and `params` are all that its job depends on, and `params.code` names the source that it
# runs. Each output is stamped with its params and the stamps of its inputs, and is made again if its stamp differs. A
# table holds its own stamp, and other files have theirs in the output `stamp`. Outputs are marked `update`, so that a
# job that fails leaves the earlier ones in place.

import re

from metachaos.changes.reference import reference_digest
from metachaos.workflow import code, needs, steps
from metachaos.workflow.build import Build
from metachaos.workflow.tidy import tidy

build = Build(plan, config, workflow)
scenarios, claims = plan.project.scenarios, plan.claims


def of_job(function):
    """A param that is a function of the job's wildcards.

    Taking `input` exempts a param from Snakemake's own comparison, which would not adopt results copied from elsewhere.
    """
    return lambda wildcards, input: function(**wildcards)


def of_rule(function):
    """A param that is the same for all jobs of a rule."""
    return lambda wildcards, input: function()


def one_of(names):
    """A wildcard constraint that admits just these names."""
    return "|".join(map(re.escape, names)) or "(?!)"


def shards_of(table):
    """An input function for one table of all shards of a scenario."""
    return lambda wildcards: [
        f"results/{wildcards.scenario}/shards/{shard}/{table}.parquet"
        for shard in range(plan.shards(wildcards.scenario))
    ]


def paths_of(tables):
    """An input function for the tables that a job uses."""
    return lambda wildcards: list(tables(**wildcards).values())


def by_name(tables):
    """A param that tells the job which of its inputs is which."""
    return lambda wildcards, input: dict(zip(tables(**wildcards), input.tables, strict=True))


def in_order(*papers):
    """The ids of some papers' claims."""
    return {paper: list(claims.sources[paper].claims) for paper in papers}
