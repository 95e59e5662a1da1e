# Write the replication report.


rule replication_report:
    input:
        unless_current(recipes.report),
        claims="results/claims.parquet",
        statistics="results/statistics.parquet",
        figures=expand("figures/{figure}.png", figure=plan.figure_names("published", "supplement")),
        own_figures=expand("results/{scenario}/figure.png", scenario=plan.unshown),
    output:
        update(report("results/report.html", category="Replication report")),
    log:
        "results/logs/report.log",
    localrule: True
    params:
        contents=setting(recipes.report, "contents"),
    run:
        build.run(steps.report, recipes.report(), params, log)
