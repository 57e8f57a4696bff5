from posbind.electronic.hessian import force_constants, read_products
from posbind.electronic.vibrations import write_force_constants
from posbind.running import rule
from posbind.storage import read_geometry

files, basis = snakemake.input, snakemake.params.basis
with rule(snakemake) as header:
    minimum, parts = read_geometry(files.minimum)[0], list(map(read_products, files.parts))
    constants = force_constants(minimum, basis, snakemake.resources.mem_mb, parts)
    write_force_constants(snakemake.output[0], constants, basis, header)
