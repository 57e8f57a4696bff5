from posbind.fitting.response import read_response
from posbind.fitting.response_constants import fit_to_measurements
from posbind.running import rule
from posbind.storage import write_json
from posbind.thermal.ensemble import read_ensemble

with rule(snakemake) as header:
    responses = list(map(read_response, snakemake.input.responses))
    by_atoms = list(map(read_ensemble, snakemake.input.by_atoms))
    write_json(snakemake.output[0], fit_to_measurements(responses, by_atoms), header)
