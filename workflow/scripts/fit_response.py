from posbind.fitting.response_constants import fit_to_measurements
from posbind.fitting.sensitivity import read_sensitivity
from posbind.running import rule
from posbind.storage import write_json
from posbind.thermal.ensemble import read_ensemble

with rule(job) as header:
    sensitivities = list(map(read_sensitivity, job.input.sensitivities))
    by_atoms = list(map(read_ensemble, job.input.by_atoms))
    write_json(job.output[0], fit_to_measurements(sensitivities, by_atoms), header)
