# Turn measurements into regimes and statistics.


rule summarise:
    input:
        order=order("summarise", "scenario"),
        tables="results/{scenario}/measurements.parquet",
    output:
        update("results/{scenario}/summary.parquet"),
    log:
        "results/logs/summarise/{scenario}.log",
    wildcard_constraints:
        scenario=one_of(plan.project.scenarios),
    shell:
        DERIVE


rule study:
    input:
        order=order("study", "study"),
        compiled=COMPILED,
    output:
        update("results/studies/{study}.parquet"),
    log:
        "results/logs/study/{study}.log",
    wildcard_constraints:
        study=one_of(plan.project.studies),
    shell:
        MAKE


rule statistics:
    input:
        order=order("statistics"),
        tables=plan.tables_of(*plan.figure_names("published")),
    output:
        update("results/statistics.parquet"),
    log:
        "results/logs/statistics.log",
    shell:
        DERIVE
