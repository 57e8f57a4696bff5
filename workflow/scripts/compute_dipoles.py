from posbind.electronic.dipoles import dipole_derivatives, write_dipoles
from posbind.electronic.vibrations import read_force_constants
from posbind.running import rule

with rule(snakemake) as header:
    geometry = read_force_constants(snakemake.input.hessian).geometry
    derivatives = dipole_derivatives(geometry, snakemake.params.basis, snakemake.resources.mem_mb)
    write_dipoles(snakemake.output[0], derivatives, header)
