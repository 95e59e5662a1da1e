# Turn measurements into regimes and statistics.


rule summarise:
    input:
        unless_current(recipes.summary),
        measurements="results/{scenario}/measurements.parquet",
    output:
        update("results/{scenario}/summary.parquet"),
    log:
        "results/logs/summarise/{scenario}.log",
    wildcard_constraints:
        scenario=one_of(scenarios),
    resources:
        mem_mb=lambda wildcards, attempt: needs.plain_mb(attempt),
        runtime=lambda wildcards, attempt: needs.table_minutes([scenarios[wildcards.scenario]], attempt),
    run:
        build.run(steps.summarise, recipes.summary(*wildcards), params, log)


rule study:
    input:
        unless_current(recipes.study),
    output:
        update("results/studies/{study}.parquet"),
    log:
        "results/logs/study/{study}.log",
    wildcard_constraints:
        study=one_of(plan.project.studies),
    priority: 2
    resources:
        mem_mb=lambda wildcards, attempt: needs.drawing_mb([plan.project.studied(wildcards.study)], attempt),
        runtime=lambda wildcards, attempt: needs.study_minutes(plan.project, wildcards.study, attempt),
    params:
        study=setting(recipes.study, "study"),
        scenario=setting(recipes.study, "scenario"),
    run:
        build.run(steps.study, recipes.study(*wildcards), params, log)


rule statistics:
    input:
        unless_current(recipes.statistics),
        tables=files_read_by(recipes.statistics),
    output:
        update("results/statistics.parquet"),
    log:
        "results/logs/statistics.log",
    resources:
        mem_mb=lambda wildcards, attempt: needs.plain_mb(attempt),
        runtime=lambda wildcards, attempt: needs.minutes(0, attempt),
    params:
        figures=setting(recipes.statistics, "figures"),
    run:
        build.run(steps.statistics, recipes.statistics(), params, log)
