from posbind.electronic.density import read_density
from posbind.fitting.response import tabulate_response, write_conformer
from posbind.fitting.response_constants import tabulate_variants
from posbind.running import rule
from posbind.settings import ResponseModel

with rule(snakemake) as header:
    density, model = read_density(snakemake.input.density), snakemake.params.model
    if isinstance(model, ResponseModel):
        response = tabulate_variants(density, model)
    else:
        response = tabulate_response(snakemake.params.molecule, density)
    write_conformer(snakemake.output[0], response, header)
