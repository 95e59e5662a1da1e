# Judge all claims again under other seeds. Each seed has its own tables, made by the same rules.


use rule study as reseeded_study with:
    output:
        table=update("results/robustness/{seed,[0-9]+}/studies/{study}.parquet"),
    log:
        "results/logs/robustness/{seed}/study/{study}.log",


use rule study as reseeded_summary with:
    output:
        table=update("results/robustness/{seed,[0-9]+}/{scenario}/summary.parquet"),
    log:
        "results/logs/robustness/{seed}/summarise/{scenario}.log",
    wildcard_constraints:
        scenario=one_of(scenarios),
    resources:
        mem_mb=lambda wildcards, attempt: needs.simulation_mb(scenarios[wildcards.scenario], attempt),
        runtime=lambda wildcards, attempt: needs.simulation_minutes(scenarios[wildcards.scenario], 1, attempt),
    params:
        study=of_job(lambda scenario, seed: {"kind": "ensemble", "scenario": scenario}),
        scenario=of_job(lambda scenario, seed: claims.reseeded(plan.settings(scenario), seed)),
        code=of_rule(code.analysing),


use rule evidence as reseeded_evidence with:
    output:
        table=update("results/robustness/{seed,[0-9]+}/evidence/{paper}/{table}.parquet"),
    log:
        "results/logs/robustness/{seed}/evidence/{paper}/{table}.log",


use rule claims as reseeded_claims with:
    output:
        table=update("results/robustness/{seed,[0-9]+}/claims/{paper}/{about}.parquet"),
    log:
        "results/logs/robustness/{seed}/claims/{paper}/{about}.log",


rule robustness:
    """Every claim's verdict under four other seeds."""
    input:
        claims="results/claims.parquet",
        trials=[
            path for seed in claims.seeds for paper in claims.sources for path in claims.group_files(paper, str(seed))
        ],
    output:
        table=update("results/robustness.parquet"),
    log:
        "results/logs/robustness.log",
    localrule: True
    params:
        seeds=of_rule(lambda: claims.seeds),
        code=of_rule(code.judging),
    run:
        build.run(steps.robustness, input, output, params, log)
