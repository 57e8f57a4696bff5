from posbind.electronic.hessian import force_constants, read_products
from posbind.electronic.vibrations import write_force_constants
from posbind.running import rule
from posbind.storage import read_geometry

files, basis = job.input, job.params.basis
with rule(job) as header:
    minimum, parts = read_geometry(files.minimum)[0], list(map(read_products, files.parts))
    constants = force_constants(minimum, basis, job.resources.mem_mb, parts)
    write_force_constants(job.output[0], constants, basis, header)
