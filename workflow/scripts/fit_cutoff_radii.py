from posbind.fitting.cutoff_radii import PRIOR, fit_cutoff_radii
from posbind.fitting.response import read_response
from posbind.running import rule
from posbind.storage import write_json

with rule(snakemake):
    responses = list(map(read_response, snakemake.input.responses))
    write_json(snakemake.output[0], fit_cutoff_radii(responses), {"prior": PRIOR})
