# Simulate each scenario, in one job or in shards.


rule simulate:
    output:
        measurements=update("results/{scenario}/measurements.parquet"),
        trajectory=update("results/{scenario}/trajectory.parquet"),
    log:
        "results/logs/simulate/{scenario}.log",
    wildcard_constraints:
        scenario=one_of(plan.unsplit),
    threads: lambda wildcards: needs.threads(scenarios[wildcards.scenario])
    resources:
        mem_mb=lambda wildcards, attempt: needs.simulation_mb(scenarios[wildcards.scenario], attempt),
        runtime=lambda wildcards, attempt: needs.simulation_minutes(scenarios[wildcards.scenario], 1, attempt),
    params:
        scenario=of_job(plan.settings),
        code=of_rule(code.simulating),
    run:
        build.run(steps.simulate, input, output, params, log, threads)
        tidy(plan, wildcards.scenario, output.trajectory)


rule simulate_shard:
    output:
        measurements=update("results/{scenario}/shards/{shard}/measurements.parquet"),
        trajectory=update("results/{scenario}/shards/{shard}/trajectory.parquet"),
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
        scenario=of_job(plan.settings),
        runs=of_job(plan.runs),
        code=of_rule(code.simulating),
    run:
        build.run(steps.simulate, input, output, params, log, threads)


# Inputs named `shard_...` are no part of a stamp, so these tables are the very ones of an unsplit run.
rule merge:
    input:
        shard_measurements=shards_of("measurements"),
        shard_trajectories=shards_of("trajectory"),
    output:
        measurements=update("results/{scenario}/measurements.parquet"),
        trajectory=update("results/{scenario}/trajectory.parquet"),
    log:
        "results/logs/merge/{scenario}.log",
    wildcard_constraints:
        scenario=one_of(plan.sharded),
    resources:
        mem_mb=lambda wildcards, attempt: needs.simulation_mb(scenarios[wildcards.scenario], attempt),
        runtime=lambda wildcards, attempt: needs.table_minutes([scenarios[wildcards.scenario]], attempt),
    params:
        scenario=of_job(plan.settings),
        code=of_rule(code.simulating),
    run:
        build.run(steps.merge, input, output, params, log)
        tidy(plan, wildcards.scenario, output.trajectory)
