# Write the replication report, and its article as a PDF.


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


rule article:
    """The article as a PDF. It needs the extra `article`."""
    input:
        claims="results/claims.parquet",
        statistics="results/statistics.parquet",
        figures=expand("figures/{name}.pdf", name=plan.named_in_article(plan.figure_names("published", "supplement"))),
    output:
        pdf=update("results/article.pdf"),
        stamp=update("results/article.stamp"),
    log:
        "results/logs/article.log",
    localrule: True
    params:
        contents=of_rule(plan.pdf),
        code=of_rule(code.typesetting),
    run:
        build.run(steps.article, input, output, params, log)
