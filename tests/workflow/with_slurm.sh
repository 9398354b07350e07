#!/bin/bash
# Run a command beside a throwaway SLURM cluster: with_slurm.sh COMMAND [ARGUMENT…]
#
# Both live in namespaces of their own, where the only network is loopback and the cluster's files
# are in memory. When the command ends, the system ends every process in there.
set -euo pipefail
PATH="$PATH:/usr/sbin:/sbin"

refuse() {
    echo "Cannot start a throwaway SLURM: $1" >&2
    exit 2
}

if [[ $$ != 1 ]]; then
    for need in slurmctld:slurm-wlm slurmd:slurm-wlm sbatch:slurm-wlm munged:munge ip:iproute2 \
        unshare:util-linux; do
        command -v "${need%:*}" >/dev/null ||
            refuse "${need%:*} is missing. On Debian: apt-get install ${need#*:}"
    done
    [[ $EUID == 0 ]] || refuse "slurmd needs root."
    isolate=(unshare --net --mount --uts --pid --fork --kill-child --mount-proc)
    "${isolate[@]}" true || refuse "this system does not let root create namespaces."
    exec "${isolate[@]}" bash "$0" "$@"
fi

unset "${!SLURM_@}" "${!SBATCH_@}" "${!SRUN_@}"
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # without a second address, names do not resolve

# At SLURM's default path, because the executor plugin drops SLURM_CONF inside a job.
mount -n -t tmpfs -o mode=755 none /etc/slurm
mount -n -t tmpfs -o mode=755 none /run
mkdir -p /run/munge /run/slurm/{state,spool}
cat >/etc/slurm/slurm.conf <<CONF
ClusterName=throwaway
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
StateSaveLocation=/run/slurm/state
SlurmdSpoolDir=/run/slurm/spool
SlurmctldLogFile=/run/slurm/slurmctld.log
SlurmdLogFile=/run/slurm/slurmd.log
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
MessageTimeout=60
MinJobAge=3600
ReturnToService=2
# The node claims this size, whatever the machine has.
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=32000
PartitionName=main Nodes=localhost Default=YES State=UP
PartitionName=other Nodes=localhost State=UP
CONF

(umask 077 && head -c 128 /dev/urandom >/run/munge/key)
munged --force --key-file /run/munge/key --log-file /run/munge/log --seed-file /run/munge/seed
slurmctld -c
slurmd -N localhost
for _ in {1..120}; do
    if [[ $(sinfo --noheader --partition main --format %T) == idle ]]; then
        # Not exec: as process 1, this shell has to reap the daemons' orphans.
        THROWAWAY_SLURM=1 "$@" && exit 0 || exit
    fi
    sleep 1
done
tail /run/slurm/*.log >&2
refuse "its node did not come up."
