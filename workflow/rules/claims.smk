# Measure what the papers say. Claims that use the same scenarios and studies share a job.


rule claims:
    input:
        unless_current(recipes.claims),
        studies=files_read_by(recipes.claims),
    output:
        update("results/claims/{paper}/{about}.parquet"),
    log:
        "results/logs/claims/{paper}/{about}.log",
    wildcard_constraints:
        paper=one_of(plan.judged),
    priority: 1
    resources:
        mem_mb=lambda wildcards, attempt: needs.plain_mb(attempt),
        runtime=lambda wildcards, attempt: needs.minutes(300, attempt),
    params:
        paper=setting(recipes.claims, "paper"),
        claims=setting(recipes.claims, "claims"),
        scenarios=setting(recipes.claims, "scenarios"),
    run:
        build.run(steps.judge, recipes.claims(*wildcards), params, log)


rule gather_paper:
    input:
        unless_current(recipes.paper_claims),
        tables=files_read_by(recipes.paper_claims),
    output:
        update("results/claims/{paper}.parquet"),
    log:
        "results/logs/gather/{paper}.log",
    wildcard_constraints:
        paper=one_of(plan.judged),
    localrule: True
    run:
        build.run(steps.gather, recipes.paper_claims(*wildcards), params, log)


rule gather:
    input:
        unless_current(recipes.all_claims),
        tables=expand("results/claims/{paper}.parquet", paper=plan.judged),
    output:
        update("results/claims.parquet"),
    log:
        "results/logs/gather.log",
    localrule: True
    run:
        build.run(steps.gather, recipes.all_claims(), params, log)
