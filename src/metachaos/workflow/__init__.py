"""What the Snakefile builds on: the plan of jobs, and the steps that carry them out."""
