# Test what the papers say, with the files of `workflow/claims/`.


rule evidence:
    input:
        tables=paths_of(claims.evidence_reads),
    output:
        table=update("results/evidence/{paper}/{table}.parquet"),
    log:
        "results/logs/evidence/{paper}/{table}.log",
    wildcard_constraints:
        paper=one_of(claims.sources),
        table=one_of(claims.table_names),
    priority: 2
    resources:
        mem_mb=lambda wildcards, attempt: needs.plain_mb(attempt),
        runtime=lambda wildcards, attempt: needs.minutes(300, attempt),
    params:
        paper=of_job(claims.paper_of_job),
        evidence=of_job(lambda table, **others: table),
        scenarios=of_job(claims.evidence_scenarios),
        tables=by_name(claims.evidence_reads),
        code=of_job(claims.evidence_code),
    run:
        build.run(steps.evidence, input, output, params, log)


# Claims that rest on the same scenarios and studies share a job.
rule claims:
    input:
        tables=paths_of(claims.group_reads),
    output:
        table=update("results/claims/{paper}/{about}.parquet"),
    log:
        "results/logs/claims/{paper}/{about}.log",
    wildcard_constraints:
        paper=one_of(claims.sources),
        about=one_of(claims.group_names),
    priority: 1
    resources:
        mem_mb=lambda wildcards, attempt: needs.plain_mb(attempt),
        runtime=lambda wildcards, attempt: needs.minutes(300, attempt),
    params:
        paper=of_job(claims.paper_of_job),
        claims=of_job(claims.group_claims),
        scenarios=of_job(claims.group_scenarios),
        tables=by_name(claims.group_reads),
        code=of_job(claims.group_code),
    run:
        build.run(steps.judge, input, output, params, log)


rule gather_paper:
    input:
        tables=lambda wildcards: claims.group_files(wildcards.paper),
    output:
        table=update("results/claims/{paper}.parquet"),
    log:
        "results/logs/gather/{paper}.log",
    wildcard_constraints:
        paper=one_of(claims.sources),
    localrule: True
    params:
        order=of_job(lambda paper: in_order(paper)),
        code=of_rule(code.judging),
    run:
        build.run(steps.gather, input, output, params, log)


rule gather:
    input:
        tables=expand("results/claims/{paper}.parquet", paper=claims.sources),
    output:
        table=update("results/claims.parquet"),
    log:
        "results/logs/gather.log",
    localrule: True
    params:
        order=of_rule(lambda: in_order(*claims.sources)),
        code=of_rule(code.judging),
    run:
        build.run(steps.gather, input, output, params, log)


include: "robustness.smk"
