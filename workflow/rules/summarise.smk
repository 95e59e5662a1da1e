# Turn measurements into regimes and statistics.


rule summarise:
    input:
        measurements="results/{scenario}/measurements.parquet",
    output:
        summary=update("results/{scenario}/summary.parquet"),
    log:
        "results/logs/summarise/{scenario}.log",
    wildcard_constraints:
        scenario=one_of(scenarios),
    resources:
        mem_mb=lambda wildcards, attempt: needs.plain_mb(attempt),
        runtime=lambda wildcards, attempt: needs.table_minutes([scenarios[wildcards.scenario]], attempt),
    params:
        code=of_rule(code.simulating),
    run:
        build.run(steps.summarise, input, output, params, log)


rule study:
    output:
        table=update("results/studies/{study}.parquet"),
    log:
        "results/logs/study/{study}.log",
    wildcard_constraints:
        study=one_of(plan.project.studies),
    priority: 2
    resources:
        mem_mb=lambda wildcards, attempt: needs.drawing_mb([plan.project.studied(wildcards.study)], attempt),
        runtime=lambda wildcards, attempt: needs.study_minutes(plan.project, wildcards.study, attempt),
    params:
        study=of_job(plan.study),
        scenario=of_job(plan.studied),
        code=of_rule(code.analysing),
    run:
        build.run(steps.study, input, output, params, log)


rule statistics:
    input:
        **plan.tables_of(*plan.figure_names("published")),
    output:
        table=update("results/statistics.parquet"),
    log:
        "results/logs/statistics.log",
    resources:
        mem_mb=lambda wildcards, attempt: needs.plain_mb(attempt),
        runtime=lambda wildcards, attempt: needs.minutes(0, attempt),
    params:
        figures=of_rule(lambda: plan.figures("published")),
        code=of_rule(code.drawing),
    run:
        build.run(steps.statistics, input, output, params, log)
