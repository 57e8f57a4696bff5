from posbind.electronic.density import compute_density, write_density
from posbind.running import rule
from posbind.storage import read_geometry

with rule(snakemake) as header:
    geometry, _ = read_geometry(snakemake.input.geometry)
    density = compute_density(geometry, snakemake.params.electrons, snakemake.resources.mem_mb)
    write_density(snakemake.output[0], density, header)
