#!/usr/bin/env bash
# Run a small sweep through a real Slurm of one node. As root, after
#   apt-get install --no-install-recommends slurmctld slurmd slurm-client munge iproute2
# The cluster lives in namespaces of its own, where there is no network but loopback.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
if [ "${1:-}" != --inside ]; then
    exec unshare --net --uts --pid --fork --mount-proc "$0" --inside
fi
hostname localhost
ip link set lo up
# Slurm resolves no IPv4 address on a host whose only one is 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
work=$(mktemp -d)
chmod 755 "$work"
cd "$work"
mkdir state spool
head -c 1024 /dev/urandom > munge.key
chmod 400 munge.key
munged --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
    --pid-file="$work/munge.pid" --log-file="$work/munge.log" --seed-file="$work/munge.seed"

# Snakemake hides SLURM_CONF from its jobs. Only these namespaces see this mount.
mount --bind "$work" /etc/slurm
cat > slurm.conf <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
JobCompType=jobcomp/filetxt
JobCompLoc=$work/jobs.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
MinJobAge=43200
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=main Nodes=localhost Default=YES State=UP
END
slurmctld
slurmd
for _ in $(seq 30); do sinfo -h -o %t | grep -qx idle && break; sleep 1; done
sinfo -h -o %t | grep -qx idle || { tail slurmctld.log slurmd.log; exit 1; }

cp "$root/tests/hamlet.csv" .
sed '/^objectives/d; /^front/d' "$root/tests/hamlet.yaml" > hamlet.yaml
echo 'scenarios: {price: {grid: {technologies.grid.buy.price: [0.2, 0.3]}}}' >> hamlet.yaml
export PATH=$root/.venv/bin:$PATH
hubfront run hamlet.yaml -j 8 --out out -- --profile slurm --slurm-no-account \
    --slurm-status-command squeue --slurm-init-seconds-before-status-checks 2 \
    --seconds-between-status-checks 2
test -s out/report.html -a -s out/price_0.3/front.csv
echo "Slurm completed $(grep -c JobState=COMPLETED jobs.log) jobs. The results are in $work/out."
