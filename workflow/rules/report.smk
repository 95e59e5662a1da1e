# Write the replication report.


rule replication_report:
    input:
        claims="results/claims.parquet",
        statistics="results/statistics.parquet",
        figures=expand("figures/{figure}.png", figure=plan.figure_names("published", "supplement")),
        own_figures=expand("results/{scenario}/figure.png", scenario=plan.unshown),
    output:
        page=update(report("results/report.html", category="Replication report")),
        stamp=update("results/report.stamp"),
    log:
        "results/logs/report.log",
    localrule: True
    params:
        contents=of_rule(plan.report),
        code=of_rule(code.reporting),
    run:
        build.run(steps.report, input, output, params, log)
