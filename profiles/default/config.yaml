# Snakemake reads this file on every run.
rerun-incomplete: true  # go on after Ctrl-C without being asked
scheduler: greedy  # the default solver costs more time than it saves on jobs this short
show-failed-logs: true
