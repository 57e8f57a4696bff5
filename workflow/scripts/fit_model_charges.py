import numpy as np

from posbind.electronic.density import read_density
from posbind.fitting.model_charges import STIFFNESS, fit_model_charges
from posbind.positron.solution import read_solution
from posbind.running import rule
from posbind.storage import write_json
from posbind.units import MEV

with rule(job):
    training = [
        (read_density(density), np.array(read_solution(states).binding_meV) * MEV)
        for density, states in zip(job.input.densities, job.input.states, strict=True)
    ]
    write_json(job.output[0], fit_model_charges(training), {"stiffness": STIFFNESS})
