# snakemake --profile profiles/slurm results/hexadecane_T300.csv
executor: slurm
jobs: 100

# Edit these two, or leave them out to take the cluster's defaults.
# default-resources:
#   slurm_account: "my_account"
#   slurm_partition: "my_partition"

# Each retry asks for 1.5 times the memory and twice the time.
retries: 2
latency-wait: 60
rerun-incomplete: true
local-cores: 2
