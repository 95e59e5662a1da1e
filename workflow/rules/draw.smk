# Draw each figure from its tables.


rule draw:
    input:
        order=order("draw", "figure"),
        tables=lambda wildcards: plan.tables_of(wildcards.figure),
    output:
        update(report("figures/{figure}.png", category="Figures", labels={"figure": "{figure}"})),
        update("figures/{figure}.pdf"),
    log:
        "results/logs/draw/{figure}.log",
    wildcard_constraints:
        figure=one_of(plan.project.figures),
    shell:
        DERIVE


rule draw_default:
    input:
        order=order("draw_default", "scenario"),
        tables=lambda wildcards: plan.tables([wildcards.scenario]),
    output:
        update(report("results/{scenario}/figure.png", category="Own scenarios", labels={"scenario": "{scenario}"})),
        update("results/{scenario}/figure.pdf"),
    log:
        "results/logs/draw_default/{scenario}.log",
    wildcard_constraints:
        scenario=one_of(plan.project.scenarios),
    resources:
        mem_mb=lambda wildcards: 1000 + plan.project.scenarios[wildcards.scenario].runs // 2000,
    shell:
        DERIVE
