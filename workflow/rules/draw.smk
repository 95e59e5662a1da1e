# Draw each figure from its tables.


rule draw:
    input:
        unless_current(recipes.figure),
        tables=files_read_by(recipes.figure),
    output:
        update(report("figures/{figure}.png", category="Figures", labels={"figure": "{figure}"})),
        update("figures/{figure}.pdf"),
    log:
        "results/logs/draw/{figure}.log",
    wildcard_constraints:
        figure=one_of(plan.project.figures),
    resources:
        mem_mb=lambda wildcards, attempt: needs.drawing_mb(plan.shown_in(wildcards.figure), attempt),
        runtime=lambda wildcards, attempt: needs.table_minutes(plan.shown_in(wildcards.figure), attempt),
    params:
        figure=setting(recipes.figure, "figure"),
        edited=setting(recipes.figure, "edited"),
    run:
        build.run(steps.draw, recipes.figure(*wildcards), params, log)


rule draw_default:
    input:
        unless_current(recipes.default_figure),
        summary="results/{scenario}/summary.parquet",
        trajectory="results/{scenario}/trajectory.parquet",
    output:
        update(report("results/{scenario}/figure.png", category="Own scenarios", labels={"scenario": "{scenario}"})),
        update("results/{scenario}/figure.pdf"),
    log:
        "results/logs/draw_default/{scenario}.log",
    wildcard_constraints:
        scenario=one_of(scenarios),
    resources:
        mem_mb=lambda wildcards, attempt: needs.drawing_mb([scenarios[wildcards.scenario]], attempt),
        runtime=lambda wildcards, attempt: needs.table_minutes([scenarios[wildcards.scenario]], attempt),
    params:
        figure=setting(recipes.default_figure, "figure"),
        edited=setting(recipes.default_figure, "edited"),
    run:
        build.run(steps.draw, recipes.default_figure(*wildcards), params, log)
