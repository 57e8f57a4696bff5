"""Partial waves about one centre. A channel is one (l, m), in the order of PySCF's functions."""

import math
from functools import cache

import numpy as np
from pyscf import gto
from pyscf.dft.LebedevGrid import LEBEDEV_ORDER, MakeAngularGrid
from pyscf.symm.sph import real_sph_vec
from scipy.special import gamma, spherical_jn, spherical_yn

from posbind.units import Array, Indices

# β of the source s = r^l exp(−βr²) Y_lm, which cuts G off. It must exceed k²/4 at the highest
# energy, or G would be far larger inside the source than outside.
SOURCE_EXPONENT = 0.0243
_SOURCE_REACH = 8 / math.sqrt(SOURCE_EXPONENT)


def momenta(highest: int) -> Indices:
    """The l of each channel."""
    return np.repeat(np.arange(highest + 1), 2 * np.arange(highest + 1) + 1)


def harmonics(offsets: Array, highest: int) -> Array:
    """The real Y_lm, [point, channel]. The centre itself counts as lying along z."""
    offsets = np.where(offsets.any(axis=1, keepdims=True), offsets, [0.0, 0.0, 1.0])
    return np.vstack(real_sph_vec(offsets, highest, reorder_p=True)).T


@cache
def sphere(degree: int) -> tuple[Array, Array]:
    """Lebedev's directions and weights, exact for harmonics up to at least this degree."""
    # The rules of degree 13, 25 and 27 have negative weights.
    rules = [order for order in LEBEDEV_ORDER if order not in (13, 25, 27)]
    order = min((order for order in rules if order >= degree), default=max(rules))
    rule = MakeAngularGrid(LEBEDEV_ORDER[order])
    return rule[:, :3], 4 * np.pi * rule[:, 3]


_legendre = cache(np.polynomial.legendre.leggauss)


def gauss_nodes(starts: Array, ends: Array, count: int) -> tuple[Array, Array]:
    """Gauss-Legendre nodes and weights, [interval, node]."""
    nodes, weights = _legendre(count)
    half = (ends - starts)[:, None] / 2
    return starts[:, None] + half * (nodes + 1), half * weights


def lagrange_weights(nodes: Array, places: Array) -> Array:
    """[place, node]: what each node's value counts in the polynomial through them all."""
    same = np.eye(len(nodes), dtype=bool)
    ratios = (places[:, None, None] - nodes) / (nodes[:, None] - nodes + same)
    return np.asarray(np.where(same, 1, ratios).prod(axis=2))


def centred_functions(centre: Array, shells: list[tuple[int, float]], cartesian: bool) -> gto.Mole:
    """Gaussians at the centre, for each pair of l and exponent."""
    basis = {"X": [[momentum, [exponent, 1.0]] for momentum, exponent in shells]}
    return gto.M(atom=[("X", centre)], unit="bohr", basis=basis, cart=cartesian, verbose=0)


def _source(ls: Indices, r: Array) -> Array:
    """The radial part of the normalized Gaussian, with `ls` broadcast against `r`."""
    norm = np.sqrt(2 * (2 * SOURCE_EXPONENT) ** (ls + 1.5) / gamma(ls + 1.5))
    return np.asarray(norm * r**ls * np.exp(-SOURCE_EXPONENT * r**2))


def source_strengths(k: float, highest: int) -> Array:
    """The multiple of the normalized Gaussian that is (−½∇² − E)G, for each l: ⟨J|s⟩ = 1/2k."""
    ls, beta = np.arange(highest + 1), SOURCE_EXPONENT
    transform = np.sqrt(np.pi / beta) / (4 * beta) * (k / (2 * beta)) ** ls
    norm = _source(ls, np.ones(1)) * math.exp(beta)
    return np.asarray(math.exp(k**2 / (4 * beta)) / (2 * k * norm * transform))


def free_waves(k: float, highest: int, radii: Array) -> Array:
    """The radial parts of J = j_l(kr) and of G, indexed [J or G, radius, l], for radii above 0.

    G is the standing wave that the source sends out: regular at the centre, and −y_l(kr) far away.
    """
    ls = np.arange(highest + 1)
    regular, irregular = spherical_jn(ls, k * radii[:, None]), -spherical_yn(ls, k * radii[:, None])
    near = radii < _SOURCE_REACH
    edges = np.unique(np.concatenate([np.linspace(0, _SOURCE_REACH, 13), radii[near]]))
    r, weights = (own[..., None] for own in gauss_nodes(edges[:-1], edges[1:], 8))
    sources = 2 * k * source_strengths(k, highest) * _source(ls, r) * r**2 * weights
    inward = (spherical_jn(ls, k * r) * sources).sum(axis=1)
    outward = (-spherical_yn(ls, k * r) * sources).sum(axis=1)
    ends = np.searchsorted(edges, radii[near])
    within, beyond = inward.cumsum(axis=0)[ends - 1], outward[::-1].cumsum(axis=0)[::-1][ends]
    irregular[near] = irregular[near] * within + regular[near] * beyond
    return np.array([regular, irregular])


def source_energies(k: float, highest: int) -> Array:
    """⟨G|−½∇² − E|G⟩ for each l."""
    (r,), (weights,) = gauss_nodes(np.zeros(1), np.array([_SOURCE_REACH]), 48)
    sources = source_strengths(k, highest) * _source(np.arange(highest + 1), r[:, None])
    return np.asarray((weights * r**2) @ (free_waves(k, highest, r)[1] * sources))
