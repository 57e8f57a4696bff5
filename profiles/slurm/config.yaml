# snakemake --profile profiles/slurm results/hexadecane_T300.csv
executor: slurm
jobs: 100

# Edit these two, or leave them out to take the cluster's defaults.
# default-resources:
#   slurm_account: "my_account"
#   slurm_partition: "my_partition"

# Whether a job has ended is asked of sacct if the cluster keeps accounts, and otherwise of squeue,
# which forgets a job some minutes after its end. Left to itself, Snakemake would ask sacct on any
# cluster that has the program, and wait for ever.
__use_yte__: true
__definitions__:
  - import subprocess
slurm-status-command: >-
  ?"squeue" if subprocess.getstatusoutput("sacct --noheader --starttime now")[0] else "sacct"

# A small molecule's conformers share one submission, in which they take turns.
groups:
  link_conformers: conformers
resources:
  posbind_turns: 1

# Each retry asks for 1.5 times the memory and twice the time, up to 24 hours.
retries: 2
latency-wait: 60
rerun-incomplete: true
local-cores: 2
