# Snakemake reads this by itself.
rerun-incomplete: true
rerun-triggers: [mtime, input]  # a record's path holds all that its numbers depend on
scheduler: greedy
