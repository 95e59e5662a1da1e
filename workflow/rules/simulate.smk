# Simulate each scenario, in one job or in shards.

SHARDED = [name for name in plan.project.scenarios if plan.shards(name) > 1]


rule compile:
    input:
        order=order("compile"),
    output:
        COMPILED,
    log:
        "results/logs/compile.log",
    shell:
        MAKE


rule simulate:
    input:
        order=order("simulate", "scenario"),
        compiled=COMPILED,
    output:
        update("results/{scenario}/measurements.parquet"),
        update("results/{scenario}/trajectory.parquet"),
    log:
        "results/logs/simulate/{scenario}.log",
    wildcard_constraints:
        scenario=one_of(name for name in plan.project.scenarios if name not in SHARDED),
    threads: lambda wildcards: plan.threads(plan.seconds(wildcards.scenario))
    resources:
        mem_mb=1000,
        runtime=lambda wildcards: plan.minutes(wildcards.scenario),
    shell:
        MAKE


rule simulate_shard:
    input:
        order=order("simulate", "scenario", "shard"),
        compiled=COMPILED,
    output:
        "results/{scenario}/shards/{shard}/measurements.parquet",
        "results/{scenario}/shards/{shard}/trajectory.parquet",
    log:
        "results/logs/simulate/{scenario}/{shard}.log",
    wildcard_constraints:
        scenario=one_of(SHARDED),
        shard=r"\d+",
    threads: lambda wildcards: plan.threads(plan.seconds(wildcards.scenario))
    resources:
        mem_mb=1000,
        runtime=lambda wildcards: plan.minutes(wildcards.scenario),
    shell:
        MAKE


rule merge:
    input:
        order=order("merge", "scenario"),
        tables=lambda wildcards: expand(
            "results/{scenario}/shards/{shard}/{table}.parquet",
            scenario=wildcards.scenario,
            shard=range(plan.shards(wildcards.scenario)),
            table=["measurements", "trajectory"],
        ),
    output:
        update("results/{scenario}/measurements.parquet"),
        update("results/{scenario}/trajectory.parquet"),
    log:
        "results/logs/merge/{scenario}.log",
    wildcard_constraints:
        scenario=one_of(SHARDED),
    shell:
        DERIVE
