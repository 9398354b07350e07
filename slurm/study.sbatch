#!/bin/bash
# The whole study inside one allocation. The arguments are those of `cavroute study`.
#
#   cavroute study --sbatch -c 32 [TARGET…]         with the config's account and partition
#   sbatch -A ACCOUNT -n 32 slurm/study.sbatch [TARGET…]
#
# It uses every CPU of every node that it is given. If time runs out, submit it again:
# finished blocks are kept.
#
#SBATCH --job-name=cavroute
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=2G
#SBATCH --time=4:00:00
set -euo pipefail

# sbatch runs a copy of this file, so a checkout's environment is found from the working folder.
PATH="$PATH:$PWD/.venv/bin"
if ! cavroute=$(command -v cavroute); then
    echo "Error: cavroute is neither on the PATH nor in $PWD/.venv." >&2
    exit 2
fi

CAVROUTE_COMMAND="$(printf %q "$cavroute") study --sbatch"
export CAVROUTE_COMMAND
exec "$cavroute" study "$@"
