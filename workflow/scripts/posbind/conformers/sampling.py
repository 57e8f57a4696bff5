"""Exact Boltzmann sampling of conformers."""

import math
from collections.abc import Mapping
from typing import Self

import numpy as np

from posbind.conformers.labels import STATES, Torsions, canonical, format_label, torsion_count
from posbind.units import KELVIN, Array


def boltzmann_factors(energies: Array, temperature: float) -> Array:
    """exp(−E/kT) relative to the lowest energy, with its limits at 0 K and at infinity."""
    above = energies - energies.min()
    if temperature == 0:
        return (above < 1e-12).astype(float)
    with np.errstate(over="ignore"):
        return np.asarray(np.exp(-(above / KELVIN) / temperature))


class ChainDistribution:
    """p(label) ∝ Π site[i, sᵢ] · Π pair[sᵢ, sᵢ₊₁], with no strained pair: a 3×3 transfer matrix.

    Arrays are indexed by the state itself, so that −1, which is g-, is the last entry.
    """

    def __init__(self, sites: Array, like_pair: float = 1.0):
        self._sites = sites
        self._pair = np.array([[1, 1, 1], [1, like_pair, 0], [1, 0, like_pair]], dtype=float)
        # The summed weight of every way to finish the chain from each state of each torsion.
        self._ahead = sites.copy()
        for i in reversed(range(len(sites) - 1)):
            self._ahead[i] *= self._pair @ self._ahead[i + 1]

    @classmethod
    def boltzmann(
        cls,
        length: int,
        gauche_energy: float,
        temperature: float,
        like_pair: float = 1.0,
        fixed: Mapping[int, int] | None = None,
    ) -> Self:
        """`fixed` pins the torsions at some positions to a state."""
        weights = boltzmann_factors(np.array([0, gauche_energy, gauche_energy]), temperature)
        sites = np.tile(weights, (length, 1))
        for position, state in (fixed or {}).items():
            sites[position] = np.eye(3)[state]
        return cls(sites, like_pair)

    def draw(self, generator: np.random.Generator) -> Torsions:
        states = [0]
        for ahead, uniform in zip(self._ahead, generator.random(len(self._ahead)), strict=True):
            states.append(STATES[_choose(self._pair[states[-1]] * ahead, uniform)])
        return tuple(states[1:])

    def probability(self, torsions: Torsions) -> float:
        if not torsions:
            return 1.0
        weight = math.prod(site[state] for site, state in zip(self._sites, torsions, strict=True))
        return float(weight * self._pair[torsions[:-1], torsions[1:]].prod() / self._ahead[0].sum())


def _choose(weights: Array, uniform: float) -> int:
    cumulative = np.cumsum(weights)
    return int(np.searchsorted(cumulative, uniform * cumulative[-1], side="right"))


def sample_chain(
    carbons: int, gauche_energy: float, temperature: float, size: int, seed: int
) -> list[str]:
    """Canonical labels, with repeats. A larger sample begins with the smaller one."""
    distribution = ChainDistribution.boltzmann(torsion_count(carbons), gauche_energy, temperature)
    generator = np.random.default_rng(seed)
    return [format_label(canonical(distribution.draw(generator))) for _ in range(size)]


def sample_weighted(labels: list[str], weights: Array, size: int, seed: int) -> list[str]:
    """The same for conformers that are already known."""
    return [labels[_choose(weights, u)] for u in np.random.default_rng(seed).random(size)]
