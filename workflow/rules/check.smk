# Compare a build with `config/reference.json`, or make it the reference.

SHOW = JOB + " --output {log:q} 2>&1 | tee {log:q}"


def build_to_check(wildcards):
    """The check looks at a build as it is, so that it reports a missing or stale file instead of mending it.

    It waits for a build only if there is none yet, or if the same command asks for one.
    """
    return plan.everything() if len(workflow.dag_settings.targets) > 1 or not os.path.isdir("results") else []


rule check:
    """Fail if the build differs from the reference."""
    input:
        build_to_check,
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
