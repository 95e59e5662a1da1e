"""What the rules under `workflow/` call.

`plan` lists a project's outputs, `recipes` says what each is made from, and `steps` makes them. `build` has Snakemake
rerun any output whose stamp differs from its recipe, and hands the jobs to warm `workers`.
"""
