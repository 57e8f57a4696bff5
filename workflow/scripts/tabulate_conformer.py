from posbind.electronic.density import read_density
from posbind.fitting.response import tabulate_response, write_conformer
from posbind.running import rule

with rule(snakemake) as header:
    response = tabulate_response(snakemake.params.molecule, read_density(snakemake.input.density))
    write_conformer(snakemake.output[0], response, header)
