from posbind.electronic.minimum import hartree_fock_minimum
from posbind.electronic.optimize import checkpoint_for
from posbind.running import rule
from posbind.storage import read_geometry, write_geometry

settings, output = snakemake.params, snakemake.output[0]
with rule(snakemake) as header, checkpoint_for(output) as checkpoint:
    geometry, energy = hartree_fock_minimum(
        molecule=settings.molecule,
        label=snakemake.wildcards.label,
        start=read_geometry(snakemake.input.start)[0],
        basis=settings.basis,
        memory_mb=snakemake.resources.mem_mb,
        checkpoint=checkpoint,
    )
    write_geometry(output, geometry, energy, header)
