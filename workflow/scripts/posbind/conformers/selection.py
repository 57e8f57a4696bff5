"""Which conformers of a molecule get a Hartree-Fock calculation at one temperature."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from posbind.conformers import mixture
from posbind.conformers.labels import all_trans, distinct_labels
from posbind.conformers.sampling import boltzmann_factors, sample_chain, sample_weighted
from posbind.conformers.search import Found, pick
from posbind.molecules.molecule import Molecule
from posbind.settings import Averaging
from posbind.units import MEV

GIVEN_LABEL = "given"
# A searched molecule with more conformers than this is sampled, unless the config says `all`.
MAX_AUTO_ENUMERATED = 30


@dataclass(frozen=True)
class Selection:
    """`counts` tells how often each label was drawn or listed; otherwise it is 1 for each."""

    ensemble: str
    counts: dict[str, int]
    reference: str

    @property
    def labels(self) -> list[str]:
        return list(dict.fromkeys([self.reference, *self.counts]))


def reference_label(molecule: Molecule) -> str:
    if molecule.is_chain:
        return all_trans(molecule.carbons)
    return "c1" if molecule.structure is None else GIVEN_LABEL


def search_populations(found: dict[str, Found], settings: Averaging) -> np.ndarray:
    energies = settings.xi * np.array([conformer.energy for conformer in found.values()])
    weights = boltzmann_factors(energies, settings.temperature_K)
    weights = weights * [conformer.degeneracy for conformer in found.values()]
    return np.asarray(weights / weights.sum())


def _of_chain(carbons: int, settings: Averaging) -> list[str]:
    if settings.ensemble == "all":
        return distinct_labels(carbons)
    if settings.ensemble == "multilevel":
        _, full = mixture.planned_draws(carbons, settings.target_stderr_meV)
        return mixture.corrected(carbons, settings.seed, full)
    energy = settings.xi * settings.gauche_energy_meV * MEV
    return sample_chain(
        carbons, energy, settings.temperature_K, settings.sample_size, settings.seed
    )


def select(molecule: Molecule, settings: Averaging, found: dict[str, Found]) -> Selection:
    """`found` is the conformer search, or empty for a molecule that needs none."""
    ensemble = settings.ensemble
    if ensemble == "auto":
        ensemble = "all" if len(found) <= MAX_AUTO_ENUMERATED else "sample"
    if ensemble == "listed":
        labels = list(settings.listed)
        for label in labels if found else ():
            pick(found, label)
    elif molecule.is_chain:
        labels = _of_chain(molecule.carbons, settings)
    elif ensemble == "all":
        labels = list(found) or [GIVEN_LABEL]
    else:
        weights = search_populations(found, settings)
        labels = sample_weighted(list(found), weights, settings.sample_size, settings.seed)
    return Selection(ensemble, Counter(labels), reference_label(molecule))
