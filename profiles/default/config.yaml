# Snakemake reads this for every run, on a cluster too.
rerun-incomplete: true
# One failing conformer stops its own average, and nothing else.
keep-going: true
scheduler: greedy
