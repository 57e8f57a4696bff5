from posbind.conformers.search import read_searches
from posbind.conformers.start import starting_geometry
from posbind.running import rule
from posbind.storage import write_geometry

with rule(snakemake) as header:
    found = read_searches(snakemake.input)
    geometry, energy = starting_geometry(
        snakemake.params.molecule, snakemake.wildcards.label, found, level="xtb"
    )
    write_geometry(snakemake.output[0], geometry, energy, header)
