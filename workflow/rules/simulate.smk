# Simulate each scenario, in one job or in shards.


rule simulate:
    input:
        unless_current(recipes.simulation),
    output:
        update("results/{scenario}/measurements.parquet"),
        update("results/{scenario}/trajectory.parquet"),
    log:
        "results/logs/simulate/{scenario}.log",
    wildcard_constraints:
        scenario=one_of(plan.unsplit),
    threads: lambda wildcards: needs.threads(scenarios[wildcards.scenario])
    resources:
        mem_mb=lambda wildcards, attempt: needs.simulation_mb(scenarios[wildcards.scenario], attempt),
        runtime=lambda wildcards, attempt: needs.simulation_minutes(scenarios[wildcards.scenario], 1, attempt),
    params:
        scenario=setting(recipes.simulation, "scenario"),
    run:
        build.run(steps.simulate, recipes.simulation(*wildcards), params, log, threads)
        build.tidy(*wildcards)


rule simulate_shard:
    input:
        unless_current(recipes.shard),
    output:
        update("results/{scenario}/shards/{shard}/measurements.parquet"),
        update("results/{scenario}/shards/{shard}/trajectory.parquet"),
    log:
        "results/logs/simulate/{scenario}/{shard}.log",
    wildcard_constraints:
        scenario=one_of(plan.sharded),
        shard=r"\d+",
    threads: lambda wildcards: needs.threads(scenarios[wildcards.scenario], plan.shards(wildcards.scenario))
    resources:
        mem_mb=lambda wildcards, attempt: needs.simulation_mb(scenarios[wildcards.scenario], attempt),
        runtime=lambda wildcards, attempt: needs.simulation_minutes(
            scenarios[wildcards.scenario], plan.shards(wildcards.scenario), attempt
        ),
    params:
        scenario=setting(recipes.shard, "scenario"),
        runs=setting(recipes.shard, "runs"),
    run:
        build.run(steps.simulate, recipes.shard(*wildcards), params, log, threads)


rule merge:
    input:
        unless_current(recipes.merge),
        shards=files_read_by(recipes.merge),
    output:
        update("results/{scenario}/measurements.parquet"),
        update("results/{scenario}/trajectory.parquet"),
    log:
        "results/logs/merge/{scenario}.log",
    wildcard_constraints:
        scenario=one_of(plan.sharded),
    resources:
        mem_mb=lambda wildcards, attempt: needs.plain_mb(attempt),
        runtime=lambda wildcards, attempt: needs.table_minutes([scenarios[wildcards.scenario]], attempt),
    params:
        scenario=setting(recipes.merge, "scenario"),
    run:
        build.run(steps.merge, recipes.merge(*wildcards), params, log)
        build.tidy(*wildcards)
