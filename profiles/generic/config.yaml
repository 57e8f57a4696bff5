# snakemake --profile profiles/generic results/hexadecane_T300.csv
executor: cluster-generic
jobs: 100

# PBS Pro. Add your queue (-q) and account (-A). The runtime is in minutes, and qsub takes seconds.
cluster-generic-submit-cmd: >-
  qsub -V -N posbind -j oe -o .snakemake/log
  -l select=1:ncpus={threads}:mem={resources.mem_mb}mb -l walltime=$(({resources.runtime} * 60))
# SGE counts memory by slot. Add your queue (-q) and project (-P).
# cluster-generic-submit-cmd: >-
#   qsub -terse -V -cwd -N posbind -j y -o .snakemake/log -pe smp {threads}
#   -l mem_free=$(({resources.mem_mb} / {threads}))M -l h_rt=$(({resources.runtime} * 60))
cluster-generic-cancel-cmd: qdel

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
