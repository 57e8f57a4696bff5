"""The linear part of a fit: peaks of free height on a flat background."""

import numpy as np
from scipy.cluster.hierarchy import fclusterdata

from posbind.laboratory.nonnegative import nonnegative
from posbind.laboratory.scan import Measured
from posbind.settings import Beam
from posbind.units import MEV, Array, Indices

# Of a peak far outside the data only a sliver of tail is left, which could mimic anything.
_VISIBLE = 3e-3


def point_weights(measured: Measured) -> Array:
    """One over each error, or over the largest value if the table has none."""
    scale = np.abs(measured.zeff).max() or 1.0
    return 1 / (np.full(len(measured.zeff), scale) if measured.errors is None else measured.errors)


def unresolved_groups(energies: Array, beam: Beam) -> np.ndarray:
    """True at [mode, its group]. None is wider than the beam is at half height, along the field."""
    if len(energies) < 2:
        return np.ones((len(energies),) * 2, dtype=bool)
    width = 2 * np.sqrt(2 * np.log(2)) * beam.sigma_meV * MEV
    labels = fclusterdata(energies[:, None], width, "distance", method="complete")
    return np.asarray(labels[:, None] == list(dict.fromkeys(labels)))


def dips(chi2: Array) -> Indices:
    """The local minima of a scan, deepest first."""
    padded = np.pad(chi2, 1, constant_values=np.inf)
    found = np.flatnonzero((chi2 < padded[:-2]) & (chi2 <= padded[2:]))
    return found[np.argsort(chi2[found])]


class Heights:
    def __init__(self, measured: Measured, weights: Array):
        self._weights, self._level = weights, weights / np.linalg.norm(weights)
        self.values = self.weighted(measured.zeff[:, None])[:, 0]

    def weighted(self, columns: Array) -> Array:
        """In units of the errors, less whatever a background can absorb."""
        columns = columns * self._weights[:, None]
        return np.asarray(columns - np.outer(self._level, self._level @ columns))

    def best(self, columns: Array) -> tuple[Array, float]:
        """The best heights, none negative, and their χ²."""
        design = self.weighted(columns)
        norms, heights = np.linalg.norm(design, axis=0), np.zeros(design.shape[1])
        if (seen := norms > _VISIBLE * norms.max(initial=0)).any():
            heights[seen] = nonnegative(design[:, seen] / norms[seen], self.values) / norms[seen]
        return heights, float(((design @ heights - self.values) ** 2).sum())
