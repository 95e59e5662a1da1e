# Snakemake reads this file on every run.
rerun-incomplete: true  # go on after Ctrl-C without being asked
scheduler: greedy  # the default solver costs more time than it saves on jobs this short
max-checksum-file-size: 0  # the stamps say what is current, so Snakemake's own checksums would be wasted
quiet: host
