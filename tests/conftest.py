from functools import cache

import pytest
from hypothesis import settings
from pyscf import scf

from posbind.config.project import parse_config
from posbind.conformers.search import search_conformers
from posbind.conformers.start import starting_geometry
from posbind.electronic.density import compute_density

# Each PySCF solver would open a temporary file, and leave it to the garbage collector.
scf.hf.MUTE_CHKFILE = True
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def make_subject(smiles, **options):
    entry = {"name": "test", "smiles": smiles, "search_attempts": 8, **options}
    return parse_config({"molecules": [entry]}).subject("test")


@cache
def _solved(smiles, label, basis):
    subject = make_subject(smiles, basis=basis)
    found = search_conformers(subject.molecule.mol, subject.search) if subject.is_searched else {}
    geometry, _ = starting_geometry(subject.molecule, label or subject.reference_label, found)
    return subject, compute_density(geometry, subject.electrons, 3000)


@pytest.fixture(scope="session")
def density_of():
    """A molecule's subject and its density at the MMFF94 geometry, computed once."""
    return lambda smiles, label=None, basis="6-311++G(d,p)": _solved(smiles, label, basis)
