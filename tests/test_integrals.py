import numpy as np
import pytest
from pyscf import lib

from posbind.electronic.basis import auxiliary_mol, build_mol
from posbind.electronic.integrals import OrbitalPairs, PairTensor
from posbind.electronic.libcint import ThreeCentre
from posbind.electronic.shells import auxiliary_lanes
from posbind.geometry import Geometry

# Sp shells, Cartesian d functions, general contractions with f functions, and heavy atoms.
CASES = [
    ("C O H", "6-311++G(d,p)", False),
    ("C Cl H", "6-31G(d)", True),
    ("N H H", "cc-pVTZ", False),
    ("Br S H", "def2-SVPD", False),
]


def scattered(elements, seed):
    """A bonded pair, and an atom far enough away for the Boys function's asymptotic form."""
    coords = np.array([[0, 0, 0], [2.4, 0, 0], [0, 7, 0]])
    return Geometry(tuple(elements.split()), coords + np.random.default_rng(seed).random((3, 3)))


def from_libcint(mol, auxmol, operator, components):
    """Indexed [component, μ, ν, P]."""
    rows, every = ThreeCentre(mol, auxmol, operator, components), np.ones(mol.nbas, dtype=bool)
    blocks = [next(rows.row(shell, every, range(auxmol.nbas)))[1] for shell in range(mol.nbas)]
    return np.concatenate(blocks, axis=3).transpose(0, 3, 2, 1)


@pytest.mark.parametrize(("elements", "basis", "cartesian"), CASES)
@pytest.mark.parametrize("threads", [1, 2])
def test_the_integrals_are_those_of_libcint(elements, basis, cartesian, threads):
    geometry = scattered(elements, threads)
    mol, auxmol = build_mol(geometry, basis, cartesian), auxiliary_mol(geometry)
    with lib.with_omp_threads(threads):
        tensor = PairTensor(mol, auxmol, np.inf)
    (expected,) = from_libcint(mol, auxmol, "int3c2e", 1)
    assert np.abs(tensor.block(0) - expected[tensor.pairs.mu, tensor.pairs.nu]).max() < 1e-8
    attraction = mol.intor("int1e_nuc") * tensor.kept
    assert np.abs(tensor.pairs.attraction() - attraction).max() < 1e-7


@pytest.mark.parametrize(("elements", "basis", "cartesian"), CASES)
def test_the_gradient_is_that_of_libcint(elements, basis, cartesian):
    geometry = scattered(elements, 0)
    mol, auxmol = build_mol(geometry, basis, cartesian), auxiliary_mol(geometry)
    pairs = OrbitalPairs(mol, np.ones((mol.nbas, mol.nbas), dtype=bool))
    weights = np.random.default_rng(0).normal(size=(len(pairs.mu), auxmol.nao))
    ours = pairs.gradient(auxiliary_lanes(auxmol, range(auxmol.nbas)), lambda rows: weights[rows])
    symmetric = (weights / pairs.multiplicity[:, None])[pairs.row_of]
    terms = 2 * np.einsum("xmnp,mnp->xmp", from_libcint(mol, auxmol, "int3c2e_ip1", 3), symmetric)
    expected = [
        terms[:, :, slice(*aux[2:])].sum(axis=(1, 2)) - terms[:, slice(*own[2:])].sum(axis=(1, 2))
        for own, aux in zip(mol.aoslice_by_atom(), auxmol.aoslice_by_atom(), strict=True)
    ]
    assert ours == pytest.approx(np.array(expected), abs=1e-6)


def test_a_tensor_in_blocks_is_the_whole_one():
    geometry = Geometry(("C",) * 7, 3 * np.random.default_rng(0).normal(size=(7, 3)))
    mol, auxmol = build_mol(geometry, "sto-3g"), auxiliary_mol(geometry)
    whole = PairTensor(mol, auxmol, np.inf)
    split = PairTensor(mol, auxmol, whole.stored_bytes - 1)
    assert len(split.blocks) > 1
    assert split.stored_bytes < whole.stored_bytes
    dm = np.cov(np.random.default_rng(0).normal(size=(mol.nao, 3)))
    assert split.project(dm) == pytest.approx(whole.project(dm), abs=1e-10)
