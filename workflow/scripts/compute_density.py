from posbind.electronic.density import compute_density, write_density
from posbind.running import job
from posbind.settings import Electrons
from posbind.storage import read_geometry

subject = f"{snakemake.wildcards.species} {snakemake.wildcards.label}"
with job(snakemake.log[0], snakemake.threads, subject):
    geometry, _ = read_geometry(snakemake.input.geometry)
    electrons = Electrons(**snakemake.params.task["electrons"])
    density = compute_density(geometry, electrons, snakemake.resources.mem_mb)
    write_density(snakemake.output[0], density)
