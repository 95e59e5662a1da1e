# Build the tables, figures, claims and report of the papers in config/.

from metachaos.workflow.plan import load_plan

plan = load_plan(workflow.current_basedir.join("config"), config, workflow)


include: "workflow/rules/common.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/summarise.smk"
include: "workflow/rules/draw.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/check.smk"


rule all:
    """Every figure and table, the claims and the report."""
    default_target: True
    input:
        plan.everything(),


rule figures:
    """The published figures only."""
    input:
        plan.figure_files("published"),


rule extensions:
    """The figures that go beyond the papers."""
    input:
        plan.figure_files("extension"),
