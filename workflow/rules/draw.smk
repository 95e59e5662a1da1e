# Draw each figure from its tables. Its stamp is under `results/`, so a committed figure changes only with its pixels.


rule draw:
    input:
        unpack(lambda wildcards: plan.tables_of(wildcards.figure)),
    output:
        png=update(report("figures/{figure}.png", category="Figures", labels={"figure": "{figure}"})),
        pdf=update("figures/{figure}.pdf"),
        stamp=update("results/figures/{figure}.stamp"),
    log:
        "results/logs/draw/{figure}.log",
    wildcard_constraints:
        figure=one_of(plan.project.figures),
    resources:
        mem_mb=lambda wildcards, attempt: needs.drawing_mb(plan.shown_in(wildcards.figure), attempt),
        runtime=lambda wildcards, attempt: needs.table_minutes(plan.shown_in(wildcards.figure), attempt),
    params:
        figure=of_job(plan.figure),
        edited=of_job(plan.edited_in),
        code=of_rule(code.drawing),
    run:
        build.run(steps.draw, input, output, params, log)


# A rule's outputs cannot depend on a key, so the figures that ask for SVG have a job for it.
rule draw_svg:
    input:
        unpack(lambda wildcards: plan.tables_of(wildcards.figure)),
    output:
        svg=update("figures/{figure}.svg"),
        stamp=update("results/figures/{figure}.svg-stamp"),
    log:
        "results/logs/draw_svg/{figure}.log",
    wildcard_constraints:
        figure=one_of([name for name, figure in plan.project.figures.items() if figure.svg]),
    resources:
        mem_mb=lambda wildcards, attempt: needs.drawing_mb(plan.shown_in(wildcards.figure), attempt),
        runtime=lambda wildcards, attempt: needs.table_minutes(plan.shown_in(wildcards.figure), attempt),
    params:
        figure=of_job(plan.figure),
        edited=of_job(plan.edited_in),
        code=of_rule(code.drawing),
    run:
        build.run(steps.draw, input, output, params, log)


rule draw_default:
    input:
        summaries=["results/{scenario}/summary.parquet"],
        trajectories=["results/{scenario}/trajectory.parquet"],
    output:
        png=update(report("results/{scenario}/figure.png", category="Own scenarios", labels={"scenario": "{scenario}"})),
        pdf=update("results/{scenario}/figure.pdf"),
        stamp=update("results/{scenario}/figure.stamp"),
    log:
        "results/logs/draw_default/{scenario}.log",
    wildcard_constraints:
        scenario=one_of(scenarios),
    resources:
        mem_mb=lambda wildcards, attempt: needs.drawing_mb([scenarios[wildcards.scenario]], attempt),
        runtime=lambda wildcards, attempt: needs.table_minutes([scenarios[wildcards.scenario]], attempt),
    params:
        figure=of_job(plan.default_figure),
        edited=of_job(lambda scenario: plan.edited([scenario])),
        code=of_rule(code.drawing),
    run:
        build.run(steps.draw, input, output, params, log)
