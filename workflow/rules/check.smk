# Compare a build with `config/reference.json`, or make it the reference.


rule changes:
    input:
        **plan.tables(plan.scenarios, plan.studies),
        statistics="results/statistics.parquet",
        claims="results/claims.parquet",
        figures=expand("figures/{figure}.png", figure=plan.figure_names("published", "supplement")),
    output:
        page=update("results/changes.html"),
        summary=update("results/changes.txt"),
        stamp=update("results/changes.stamp"),
    log:
        "results/logs/changes.log",
    localrule: True
    params:
        configured=of_rule(plan.configured),
        reference=of_rule(lambda: reference_digest(plan.reference)),
        code=of_rule(code.reporting),
    run:
        build.run(steps.changes, input, output, params, log)


rule check:
    """Fail if the build differs from the reference."""
    input:
        build.inputs_of_check,
    log:
        "results/logs/check.log",
    localrule: True
    run:
        build.check(log)


rule accept:
    """Build, and record the result as the reference."""
    input:
        plan.everything(),
    log:
        "results/logs/accept.log",
    localrule: True
    run:
        build.accept(log)
