"""Small targets in the response model as it was released, each solved once."""

from functools import cache

import numpy as np
from conftest import make_subject

from posbind.conformers.start import search_molecule, starting_geometry
from posbind.electronic.density import compute_density
from posbind.geometry import Geometry
from posbind.positron.solution import solve_density
from posbind.scattering.solve import compute_scattering
from posbind.settings import Enhancement, ResponseModel

RELEASED = {"scale": 0.9571, "c_hartree": 0.02476, "sigma_bohr": 0.5, "n0_au": 3e-5, "power": 1}
NOBLE = ("He", "Ne", "Ar", "Kr")


@cache
def target(name):
    """The density, model and solution of an atom, or of a SMILES at its default geometry."""
    subject = make_subject("F" if name in NOBLE else name, model="response", search_attempts=1)
    basis = subject.positron.basis
    if name in NOBLE:
        geometry, basis = Geometry((name,), np.zeros((1, 3))), {name: basis["F"]}
    else:
        found = search_molecule(subject.molecule, subject.search)
        level = "mmff" if subject.geometry == "hf" else subject.geometry
        geometry, _ = starting_geometry(subject.molecule, subject.reference_label, found, level)
    density = compute_density(geometry, subject.electrons, 2000)
    model = ResponseModel(**RELEASED, basis=basis)
    return density, model, solve_density(density, model, Enhancement())


@cache
def scattered(name):
    return compute_scattering(*target(name), Enhancement())
