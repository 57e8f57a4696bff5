#!/usr/bin/env bash
# Runs ethanol and propane through profiles/slurm on a private one-node SLURM at 127.0.0.1.
# Needs root, and Debian's slurm-wlm and munge. Usage: tests/slurm.sh [accounting | lowest]
# With `accounting` the cluster keeps accounts, which needs slurmdbd and mariadb-server too.
# With `lowest` it takes the oldest Snakemake and plugins that pyproject.toml allows.
set -euo pipefail
ROOT="$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)"
source "$ROOT/envs/activate.sh"
activate requirements.txt

site="$(mktemp -d)"
chmod 755 "$site"
mkdir "$site/state" "$site/spool"
daemons=()
trap 'kill "${daemons[@]}" 2>/dev/null; wait; echo "Files and logs: $site"' EXIT

host="$(hostname -s)"
export SLURM_CONF="$site/slurm.conf"
cat >"$SLURM_CONF" <<CONF
ClusterName=posbind
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$site/munge.socket
StateSaveLocation=$site/state
SlurmdSpoolDir=$site/spool
SlurmctldPidFile=$site/slurmctld.pid
SlurmdPidFile=$site/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=6000
PartitionName=test Nodes=ALL Default=YES State=UP
CONF

# NoInAddrAny binds to the address of the host's own name, so that must be the loopback one.
if [ "$(getent ahostsv4 "$host" | awk 'NR == 1 {print $1}')" != 127.0.0.1 ]; then
    echo "The name $host does not resolve to 127.0.0.1. Run this under that name instead:" >&2
    echo "  unshare --uts sh -c 'hostname localhost && tests/slurm.sh'" >&2
    exit 1
fi

(umask 077 && head -c 1024 /dev/urandom >"$site/munge.key")
munged --foreground --force --key-file "$site/munge.key" --socket "$site/munge.socket" \
    --pid-file "$site/munge.pid" --seed-file "$site/munge.seed" >"$site/munge.log" 2>&1 &
daemons+=($!)
sleep 1
if [ "${1:-}" = accounting ]; then
    database=(--no-defaults --user=root --datadir="$site/db")
    mariadb-install-db "${database[@]}" >"$site/db.log" 2>&1
    mariadbd "${database[@]}" --socket="$site/db.socket" --bind-address=127.0.0.1 --port=16820 \
        --skip-grant-tables >>"$site/db.log" 2>&1 &
    daemons+=($!)
    (umask 077 && cat >"$site/slurmdbd.conf") <<CONF
AuthType=auth/munge
AuthInfo=socket=$site/munge.socket
CommunicationParameters=NoInAddrAny
DbdHost=$host
DbdAddr=127.0.0.1
DbdPort=16819
PidFile=$site/slurmdbd.pid
StorageType=accounting_storage/mysql
StorageHost=127.0.0.1
StoragePort=16820
CONF
    # squeue forgets a job at once here, so only the accounts can tell that it has ended.
    cat >>"$SLURM_CONF" <<CONF
AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost=127.0.0.1
AccountingStoragePort=16819
AccountingStoragePass=$site/munge.socket
MinJobAge=2
CONF
    slurmdbd -D >"$site/slurmdbd.log" 2>&1 &
    daemons+=($!)
    for _ in $(seq 60); do
        sacctmgr --noheader list clusters >/dev/null 2>&1 && break
        sleep 1
    done
fi
for daemon in slurmctld slurmd; do
    "$daemon" -D >"$site/$daemon.log" 2>&1 &
    daemons+=($!)
done
for _ in $(seq 30); do
    [ "$(sinfo --noheader --format %t 2>/dev/null)" = idle ] && break
    sleep 1
done
sinfo

# Snakemake clears SLURM_* before it calls srun, which would then look in /etc/slurm.
mkdir "$site/bin"
printf '#!/bin/sh\nSLURM_CONF=%s exec %s "$@"\n' "$SLURM_CONF" "$(command -v srun)" >"$site/bin/srun"
chmod +x "$site/bin/srun"
export PATH="$site/bin:$PATH"

if [ "${1:-}" = lowest ]; then
    python -m venv "$site/env"
    # Older plugins read USER, which a container may not set.
    export PATH="$site/env/bin:$PATH" USER=root
    sed -n 's/^ *"\(snakemake[a-z-]*\)>=\([0-9.]*\).*/\1==\2/p' "$ROOT/pyproject.toml" |
        tee "$site/lowest.txt"
    pip install --quiet "$ROOT" -r "$site/lowest.txt"
fi

posbind init "$site/work"
cd "$site/work"
submit() {
    timeout --kill-after 30 900 snakemake "$@" --profile profiles/slurm --retries 0 \
        --slurm-init-seconds-before-status-checks 5
}
echo "molecules: [ethanol]" >config/config.yaml
submit results/binding.csv
cat results/binding.csv
submissions="$(grep -c "_slurm_rpc_submit_batch_job" "$site/slurmctld.log")"
echo "Ethanol's binding energy took $submissions submissions."
[ "$submissions" -le 3 ]
submit results/propane_T300.csv --config geometry=mmff
cat results/propane_T300.csv
