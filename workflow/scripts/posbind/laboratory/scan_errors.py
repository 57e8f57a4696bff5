"""How well a scan fixes what was fitted to it."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.ndimage import uniform_filter1d

from posbind.laboratory.nonnegative import nonnegative
from posbind.laboratory.scan import Measured
from posbind.laboratory.scan_model import Solution
from posbind.units import MEV, Array

# The noise, the roughness and the fit depend on each other.
_ROUNDS = 3
# The relative gain in χ² that ends a search. Exact data make a narrow valley, with slow progress.
_SETTLED = 1e-8
# No table is taken to be more exact than this share of its range.
_FINEST = 1e-5


def with_errors(measured: Measured, fitted: Array | float = 0.0) -> Measured:
    """A table without any gets them from its fourth differences, which peaks hardly enter.

    The variance may grow with the height, as that of counts does.
    """
    if measured.errors is not None:
        return measured
    values = measured.zeff
    squares, heights = (
        np.diff(values - fitted, 4) ** 2 / 70,
        uniform_filter1d(values, 3, mode="nearest"),
    )
    design = np.column_stack([np.ones(len(values)), heights - heights.min()])
    variances = np.full(len(values), squares.mean() + (_FINEST * np.ptp(values)) ** 2 or 1.0)
    least = 0.02 * variances
    for _ in range(2):
        inner = variances[2:-2]
        variances = least + design @ nonnegative(design[2:-2] / inner[:, None], squares / inner)
    return replace(measured, errors=np.sqrt(variances))


def _inverse(jacobian: Array) -> Array:
    """(JᵀJ)⁻¹, in which what nothing fixes has a huge variance."""
    norms = np.linalg.norm(jacobian, axis=0) + 1e-100
    _, sizes, ways = np.linalg.svd(jacobian / norms, full_matrices=False)
    return np.asarray((ways.T / (sizes**2 + 1e-20)) @ ways / np.outer(norms, norms))


class Errors:
    """Every part of the background counts as free, even one that the fit has left at zero."""

    def __init__(self, solution: Solution):
        model, self._solution = solution.model, solution
        by_parameter, by_amount = model.slopes(solution)
        self._count, is_free = len(solution.parameters), np.ones(len(solution.amounts), bool)
        is_free[model.parts["constant"].stop - 1] = False
        if not model.unevenness:
            is_free[model.parts["bands"]] = solution.heights.ravel() > 0
        self._is_free = np.concatenate([np.ones(self._count, bool), is_free])
        self._jacobian = np.hstack([by_parameter, by_amount])

    def _covariance(self, is_free: np.ndarray) -> Array:
        covariance = np.zeros((len(is_free), len(is_free)))
        covariance[np.ix_(is_free, is_free)] = _inverse(self._jacobian[:, is_free])
        return covariance

    @cached_property
    def _whole(self) -> Array:
        return self._covariance(self._is_free)

    @property
    def amounts(self) -> Array:
        """Their covariance."""
        return self._whole[self._count :, self._count :]

    @cached_property
    def binding(self) -> tuple[Array, Array]:
        """What the scan leaves open of each ε_b, and what the modes' places and heights add."""
        states, is_free = len(self._solution.binding), self._is_free.copy()
        parts = self._solution.model.split(np.arange(self._count))
        is_free[np.append(parts.brightness, parts.shifts)] = False
        if self._solution.model.unevenness:
            heights = self._solution.heights
            is_free[self._count :][: heights.size] = np.arange(heights.size) % heights.shape[1] == 0
        scan, whole = (c.diagonal()[:states] for c in (self._covariance(is_free), self._whole))
        return np.sqrt(scan) * MEV, np.sqrt(np.maximum(whole - scan, 0)) * MEV

    @property
    def reduced_chi2(self) -> float:
        """Over the points, less the freedom that the fit has used."""
        solution, count = self._solution, len(self._solution.model.measured.zeff)
        is_used = np.concatenate([np.ones(self._count, bool), solution.amounts > 0])
        points = self._jacobian[:count]
        used = ((points @ self._covariance(is_used)) * points).sum()
        return solution.chi2 / max(1.0, count - float(used))

    @property
    def roughness(self) -> float:
        """MacKay's estimate, from the further resonances that the data can see, and one more."""
        model, part = self._solution.model, self._solution.model.parts["resonances"]
        sizes = model.background.sizes
        seen = (1 - self.amounts.diagonal()[part] / (model.roughness * sizes) ** 2).sum()
        return float(
            np.sqrt((((self._solution.amounts[part] / sizes) ** 2).sum() + 1) / (seen + 1))
        )


def unevenness(solution: Solution) -> tuple[float, ...]:
    """For two states: the lower bands' usual height, plus a tenth of the C–H peak's."""
    if len(solution.heights) == 1 or solution.heights.shape[1] == 1:
        return ()
    least = 1e-6 * solution.heights.max() + 1e-100
    return tuple(min(row[1:].mean(), row[0]) + 0.1 * row[0] + least for row in solution.heights)


def settled(solution: Solution, has_errors: bool) -> tuple[Solution, Errors, float]:
    """Fitted again with the roughness and the noise that it shows, and its reduced χ².

    A table's own errors are raised where the points scatter more, and are never lowered.
    """
    given, factor = solution.model.measured, 1.0
    for _ in range(_ROUNDS):
        errors = Errors(solution)
        factor = max(factor * np.sqrt(errors.reduced_chi2), 1.0)
        if not has_errors:
            fitted = solution.terms(given.energies).sum(axis=1)
            given, factor = with_errors(replace(given, errors=None), fitted), 1.0
        assert given.errors is not None
        model = replace(
            solution.model,
            measured=replace(given, errors=given.errors * factor),
            roughness=errors.roughness,
            unevenness=unevenness(solution),
        )
        solution = model.refined(solution.parameters, _SETTLED)
    errors = Errors(solution)
    return solution, errors, errors.reduced_chi2 * factor**2
