from posbind.conformers.search import search_conformers, write_search
from posbind.molecules.molecule import Molecule
from posbind.running import job
from posbind.settings import Search

task = snakemake.params.task
with job(snakemake.log[0], subject=snakemake.wildcards.species):
    search = Search(**task["search"])
    found = search_conformers(Molecule(**task["molecule"]).mol, search)
    write_search(snakemake.output[0], found, search)
