#!/usr/bin/env bash
# Opt-in, as root on Debian: prices a book on a one-node Slurm cluster bound to loopback, kills one task, resubmits it,
# and compares the merged shards with one run. The cluster lives in a temporary folder and stops with the script.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
command -v slurmctld >/dev/null || { apt-get -qq update && DEBIAN_FRONTEND=noninteractive apt-get -qq install -y --no-install-recommends slurm-wlm munge iproute2 >/dev/null; }

# In a network namespace of its own, loopback is the only interface that the daemons can listen on.
if [ -z "${HESTON_ISOLATED:-}" ]; then
    "$root/build.sh" run doctor >/dev/null
    HESTON_ISOLATED=1 exec unshare --net --uts "$0"
fi
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # the resolver returns IPv4 results only if some address besides 127.0.0.1 exists

work=$(mktemp -d)
daemons=()
trap 'kill "${daemons[@]}" 2>/dev/null; wait; rm -rf "$work"' EXIT
cd "$work"
chmod 755 .
mkdir state spool
export SLURM_CONF=$work/slurm.conf HESTON=$root/artifacts/bin/heston
cat >slurm.conf <<EOF
ClusterName=heston
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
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
MpiDefault=none
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=localhost Default=YES State=UP
EOF

await() {
    for _ in $(seq 600); do
        if "$@"; then return 0; fi
        sleep 0.2
    done
    echo "gave up waiting for: $*" >&2
    tail -n 20 ./*.log >&2
    return 1
}
node_is_idle() { [ "$(sinfo -h -o %t 2>/dev/null)" = idle ]; }
queue_is_empty() { [ -z "$(squeue -h)" ]; }

(umask 077 && head -c 1024 /dev/urandom >munge.key)
munged --foreground --force --key-file=munge.key --socket="$work/munge.socket" --pid-file=munge.pid --seed-file=munge.seed 2>munge.log &
daemons+=($!)
await test -S munge.socket
slurmctld -D >slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D >slurmd.log 2>&1 &
daemons+=($!)
await node_is_idle

{
    echo type,exercise,spot,strike,maturity,rate,v0,kappa,theta,sigma,rho
    for model in $(seq 10 129); do
        for strike in 90 100 110; do echo "put,american,100,$strike,1,0.04,0.04,2.$model,0.05,0.6,-0.7"; done
    done
} >book.csv

job=$(sbatch --parsable --array=0-3 "$root/examples/price.sbatch" 4 book.csv shards)
await test -e shards/shard-1.part
scancel "${job}_1"
await queue_is_empty
if "$HESTON" merge shards/*.csv >/dev/null; then
    echo "merge accepted a missing shard" >&2
    exit 1
fi

sbatch --array=1 "$root/examples/price.sbatch" 4 book.csv shards
await queue_is_empty
"$HESTON" merge shards/*.csv >merged.csv
"$HESTON" price book.csv --format csv | cmp - merged.csv
echo "the merged shards equal one run, byte for byte"
