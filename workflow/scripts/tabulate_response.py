from posbind.conformers.search import read_search
from posbind.electronic.density import read_density
from posbind.fitting.cutoff_radii import thermal_response, write_response
from posbind.molecules.molecule import Molecule
from posbind.running import job
from posbind.settings import Averaging

task = snakemake.params.task
with job(snakemake.log[0], subject=snakemake.wildcards.molecule):
    molecule, settings = Molecule(**task["molecule"]), Averaging(**task["averaging"])
    densities = map(read_density, snakemake.input.densities)
    response = thermal_response(molecule, settings, read_search(snakemake.input.search), densities)
    write_response(snakemake.output[0], response, task)
