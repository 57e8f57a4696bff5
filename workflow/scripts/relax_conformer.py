from posbind.conformers.search import read_search
from posbind.conformers.start import starting_geometry
from posbind.molecules.molecule import Molecule
from posbind.running import job
from posbind.storage import write_geometry

task, label = snakemake.params.task, snakemake.wildcards.label
with job(snakemake.log[0], subject=f"{snakemake.wildcards.species} {label}"):
    found = read_search(snakemake.input.search) if snakemake.input else {}
    geometry, energy = starting_geometry(Molecule(**task["molecule"]), label, found)
    write_geometry(snakemake.output[0], geometry, energy, task)
