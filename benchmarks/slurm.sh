#!/usr/bin/env bash
# Starts a one-node Slurm on loopback, runs Table 1's problems on it in four shards, and compares with a local run.
# Needs root, and Debian's slurmctld, slurmd, slurm-client and munge.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
daemons=()
trap 'kill "${daemons[@]}" 2>/dev/null; wait; rm -rf "$work"' EXIT
chmod 755 "$work"
cd "$work"

node=$(hostname -s)
export SLURM_CONF=$work/slurm.conf
cat >slurm.conf <<CONF
ClusterName=dtinv
SlurmctldHost=$node(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=$node NodeAddr=127.0.0.1 CPUs=2 State=UNKNOWN
PartitionName=main Nodes=ALL Default=YES State=UP
CONF
echo CgroupPlugin=cgroup/v1 >cgroup.conf
mkdir state spool
(umask 077 && head -c 1024 /dev/urandom >munge.key)
munged --foreground --force --socket=munge.socket --key-file=munge.key --pid-file=munge.pid --seed-file=munge.seed >munged.log 2>&1 &
daemons+=($!)
sleep 1
for daemon in slurmctld slurmd; do
  $daemon -D >$daemon.log 2>&1 &
  daemons+=($!)
done
for _ in $(seq 30); do [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ] && break || sleep 1; done
[ "$(sinfo --noheader --format=%t)" = idle ] || { tail -n 20 ./*.log; exit 1; }

bench() { timeout 300 node "$root/apps/cli/bin/dtinv.js" bench "$root/benchmarks/table1" --timeout 30 "$@"; }
verdicts() { sed -E 's/.*"task":"([^"]*)".*"verdict":"([a-z]*)".*/\1 \2/' "$1" | sort; }
bench -o cluster.jsonl --slurm --shards 4
bench -o local.jsonl
diff <(verdicts cluster.jsonl) <(verdicts local.jsonl)
echo "Four shards on Slurm gave the same $(verdicts cluster.jsonl | wc -l) verdicts as the local run."
