from posbind.electronic.minimum import hartree_fock_minimum
from posbind.electronic.optimize import checkpoint_for
from posbind.molecules.molecule import Molecule
from posbind.running import job
from posbind.settings import OrbitalBasis
from posbind.storage import read_geometry, write_geometry

task, label, output = snakemake.params.task, snakemake.wildcards.label, snakemake.output[0]
subject = f"{snakemake.wildcards.species} {label}"
with job(snakemake.log[0], snakemake.threads, subject), checkpoint_for(output) as checkpoint:
    start, _ = read_geometry(snakemake.input.start)
    molecule, basis = Molecule(**task["molecule"]), OrbitalBasis(**task["basis"])
    memory_mb = snakemake.resources.mem_mb
    geometry, energy = hartree_fock_minimum(molecule, label, start, basis, memory_mb, checkpoint)
    write_geometry(output, geometry, energy, task)
