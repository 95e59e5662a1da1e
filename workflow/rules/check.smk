# Compare a build with `config/reference.json`, or make it the reference.


rule check:
    """Fail if the build differs from the reference."""
    input:
        build.inputs_of_check,
    log:
        "results/logs/check.log",
    localrule: True
    run:
        build.compare(steps.check, log)


rule accept:
    """Build, and record the result as the reference."""
    input:
        plan.everything(),
    log:
        "results/logs/accept.log",
    localrule: True
    run:
        build.accept(log)
