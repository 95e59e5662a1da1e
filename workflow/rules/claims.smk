# Measure what the papers say.


rule claims:
    input:
        order=order("claims", "paper"),
        tables=lambda wildcards: plan.tables([], plan.of_paper(wildcards.paper, plan.project.studies)),
        compiled=COMPILED,
    output:
        update("results/claims/{paper}.parquet"),
    log:
        "results/logs/claims/{paper}.log",
    wildcard_constraints:
        paper=one_of(plan.papers),
    priority: 1
    threads: lambda wildcards: 4 if wildcards.paper == "doebeli_ruxton1997" else 1
    resources:
        runtime=30,
    shell:
        DERIVE


rule gather:
    input:
        order=order("gather"),
        tables=expand("results/claims/{paper}.parquet", paper=plan.papers),
    output:
        update("results/claims.parquet"),
    log:
        "results/logs/gather.log",
    shell:
        DERIVE
