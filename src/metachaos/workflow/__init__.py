"""What the rules under `workflow/` call.

`plan` lists a project's outputs and gives the rules their inputs and params. `recipes` reads from the rules what each
output is made from, and `steps` makes it. `build` has Snakemake rerun any output whose stamp differs from its recipe,
and hands the jobs to a `pool` of warm workers.
"""
