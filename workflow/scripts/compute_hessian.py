from posbind.electronic.minimum import hartree_fock_minimum
from posbind.electronic.optimize import checkpoint_for
from posbind.electronic.vibrations import force_constants, write_force_constants
from posbind.molecules.molecule import Molecule
from posbind.running import job
from posbind.settings import OrbitalBasis
from posbind.storage import read_geometry

task, output = snakemake.params.task, snakemake.output[0]
subject = f"{snakemake.wildcards.species} {task['label']}"
with job(snakemake.log[0], snakemake.threads, subject), checkpoint_for(output) as checkpoint:
    start, _ = read_geometry(snakemake.input.start)
    molecule, basis = Molecule(**task["molecule"]), OrbitalBasis(**task["basis"])
    memory_mb = snakemake.resources.mem_mb
    minimum, _ = hartree_fock_minimum(molecule, task["label"], start, basis, memory_mb, checkpoint)
    write_force_constants(output, force_constants(minimum, basis, memory_mb), basis)
