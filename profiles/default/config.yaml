# Snakemake reads this for every run, on a cluster too.
# Each output holds the proof of what made it, so Snakemake's notes on code, params and inputs add
# nothing. To have those triggers for rules of your own, delete this line: posbind's results stay
# the same, and a few quick jobs may run twice.
rerun-triggers: [mtime]
rerun-incomplete: true
# One failing conformer stops its own average, and nothing else.
keep-going: true
scheduler: greedy
