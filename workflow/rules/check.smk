"""Compare a build with `config/reference.json`, or make it the reference."""

# The check looks at a build as it is, so that it can report a missing or stale file instead of mending it. It waits
# for one only if there is none yet, or if the same command asks for one.
TARGETS = set(workflow.dag_settings.targets) if workflow.dag_settings else set()
BUILDS_FIRST = len(TARGETS) > 1 or not os.path.isdir("results")
SHOW = JOB + " --output {log:q} 2>&1 | tee {log:q}"


rule check:
    """Fail if the build differs from the reference."""
    input:
        plan.everything() if BUILDS_FIRST else [],
        order=order("check"),
    log:
        "results/logs/check.log",
    localrule: True
    shell:
        SHOW


rule accept:
    """Build, and record the result as the reference."""
    input:
        plan.everything(),
        order=order("accept"),
    log:
        "results/logs/accept.log",
    localrule: True
    shell:
        SHOW
