from posbind.electronic.minimum import hartree_fock_minimum
from posbind.electronic.optimize import checkpoint_for
from posbind.electronic.vibrations import force_constants, write_force_constants
from posbind.running import rule
from posbind.storage import read_geometry

settings, output, memory_mb = snakemake.params, snakemake.output[0], snakemake.resources.mem_mb
with rule(snakemake) as header, checkpoint_for(output) as checkpoint:
    start, _ = read_geometry(snakemake.input.start)
    minimum, _ = hartree_fock_minimum(
        settings.molecule,
        settings.label,
        start,
        settings.basis,
        memory_mb,
        checkpoint,
        leave_saddles=False,
    )
    constants = force_constants(minimum, settings.basis, memory_mb)
    write_force_constants(output, constants, settings.basis, header)
