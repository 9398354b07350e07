# Snakemake reads this by itself.
rerun-triggers: [mtime, input]  # a record's path holds all that its numbers depend on
ignore-incomplete: true         # files appear whole, so one that outlived a killed run is good
nolock: true                    # the workflow takes a lock that does not outlast a kill
scheduler: greedy
