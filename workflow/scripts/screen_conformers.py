from posbind.conformers.mixture import batch_labels
from posbind.molecules.molecule import Molecule
from posbind.positron.screening import screen, write_screening
from posbind.running import job

task = snakemake.params.task
with job(snakemake.log[0], subject=snakemake.wildcards.species):
    carbons = Molecule(**task["molecule"]).carbons
    batch = {
        label: screen(carbons, label, task["alpha_au"], task["rho_bohr"], task["charges"])
        for label in batch_labels(carbons, task["seed"], int(snakemake.wildcards.batch))
    }
    write_screening(snakemake.output[0], batch, task)
