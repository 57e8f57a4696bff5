from posbind.electronic.minimum import hartree_fock_minimum
from posbind.electronic.optimize import checkpoint_for
from posbind.electronic.point_group import symmetrized
from posbind.running import rule
from posbind.storage import read_geometry, write_geometry

settings, output, memory_mb = snakemake.params, snakemake.output[0], snakemake.resources.mem_mb
with rule(snakemake) as header, checkpoint_for(output) as checkpoint:
    start, _ = read_geometry(snakemake.input.start)
    minimum, energy = hartree_fock_minimum(
        settings.molecule, settings.label, start, settings.basis, memory_mb, checkpoint
    )
    write_geometry(output, symmetrized(minimum), energy, header)
