# A Snakemake profile that sends each block to the queue: `cavroute study --profile slurm`.
# Account, partition, launcher and ranks are keys of the study's config. See docs/cluster.md.

executor: slurm
jobs: 100           # in the queue at once
local-cores: 2      # for the light rules, which run where Snakemake does
retries: 2          # each with twice the time and memory
keep-going: true
latency-wait: 60    # seconds for a file to show on a shared file system
show-failed-logs: true

slurm-status-command: squeue        # needs no accounting database
slurm-pass-command-as-script: true  # otherwise one more shell expands the paths
