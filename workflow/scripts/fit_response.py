from posbind.fitting.response_constants import fit_constants
from posbind.fitting.sensitivity import read_sensitivity
from posbind.molecules.measured import measurements
from posbind.running import rule
from posbind.storage import write_json

with rule(job) as header:
    measured = {m.name: m.binding_meV for m in measurements()}
    sensitivities = dict(zip(measured, map(read_sensitivity, job.input.sensitivities), strict=True))
    write_json(job.output[0], fit_constants(sensitivities, measured), header)
