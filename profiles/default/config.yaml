# Snakemake reads this for every run, on a cluster too.
# Each rule's params hold its settings and its stage's version, so a touched script (after a
# `git pull` or a reinstall) need not repeat hours of Hartree-Fock.
rerun-triggers: [mtime, params, input]
rerun-incomplete: true
# One failing conformer stops its own average, and nothing else.
keep-going: true
scheduler: greedy
