# Write the replication report.


rule replication_report:
    input:
        order=order("report"),
        tables=[
            "results/claims.parquet",
            "results/statistics.parquet",
            *expand("figures/{figure}.png", figure=plan.figure_names("published", "supplement")),
            *expand("results/{scenario}/figure.png", scenario=plan.unshown),
        ],
    output:
        update(report("results/report.html", category="Replication report")),
    log:
        "results/logs/report.log",
    shell:
        DERIVE
