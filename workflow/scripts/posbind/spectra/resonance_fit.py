"""From all the resonances of a measured spectrum back to ε_b.

Modes that the beam cannot resolve form a group, and each group has a free height. A group may also
sit a little off its computed place, at a cost set by how well the frequencies are known.
"""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.cluster.hierarchy import fclusterdata
from scipy.optimize import least_squares, nnls

from posbind.errors import InputError
from posbind.spectra.fit import MIN_POINTS, MIN_SIGNIFICANCE, RIVAL_CHI2, Lineshape, point_weights
from posbind.spectra.measured import Measured
from posbind.units import KM_PER_MOL, MEV, Array

# A group this bright in the infrared does show in a real spectrum.
_BRIGHT = 10 * KM_PER_MOL
_CANDIDATES = 5


@dataclass(frozen=True, eq=False)
class Group:
    """Its modes, and the standard error of their common position."""

    energies: Array
    error: float
    is_bright: bool


def unresolved_groups(shape: Lineshape, errors: Array) -> list[Group]:
    """No group is wider than the beam's full width at half maximum along the field."""
    modes = shape.modes
    width = 2 * np.sqrt(2 * np.log(2)) * shape.beam.sigma_meV * MEV
    labels = np.ones(1)
    if len(modes.energies) > 1:
        labels = fclusterdata(modes.energies[:, None], width, "distance", method="complete")
    return [
        Group(
            energies=modes.energies[own],
            error=group_error(modes.energies[own], errors[own]),
            is_bright=modes.intensities is not None
            and bool(modes.intensities[own].sum() > _BRIGHT),
        )
        for own in (labels == label for label in dict.fromkeys(labels))
    ]


def group_error(energies: Array, errors: Array) -> float:
    """Its modes' errors are taken as common to them, and their shares of its height as unknown."""
    return float(np.sqrt(np.mean(errors**2) + energies.var() / len(energies)))


@dataclass(frozen=True, eq=False)
class ResonanceFit:
    """Z_eff = Σ heights · Z̃_eff(group) + background. `rivals` fit about as well."""

    binding: float
    binding_error: float
    frequency_error: float
    groups: list[Group]
    shifts: Array
    heights: Array
    background: float
    chi2: float
    reduced_chi2: float | None = None
    rivals: list[float] = field(default_factory=list)

    def curve(self, shape: Lineshape, energies: Array) -> Array:
        return (
            _design(shape, energies, self.groups, self.binding, self.shifts) @ self.heights
            + self.background
        )


def _design(
    shape: Lineshape, energies: Array, groups: list[Group], binding: float, shifts: Array
) -> Array:
    return np.column_stack(
        [
            shape(energies, binding, g.energies + shift)
            for g, shift in zip(groups, shifts, strict=True)
        ]
    )


class _Problem:
    def __init__(self, measured: Measured, shape: Lineshape, groups: list[Group], weights: Array):
        self.measured, self.shape, self.groups, self.weights = measured, shape, groups, weights
        self.errors = np.array([group.error for group in groups])

    def _without_background(self, weighted: Array) -> Array:
        level = self.weights / np.linalg.norm(self.weights)
        return np.asarray(weighted - np.multiply.outer(level, level @ weighted))

    def design(self, binding: float, shifts: Array) -> Array:
        return _design(self.shape, self.measured.energies, self.groups, binding, shifts)

    def linear(self, binding: float, shifts: Array) -> tuple[Array, Array]:
        """The best heights, none negative, and the weighted residuals."""
        design = self._without_background(self.design(binding, shifts) * self.weights[:, None])
        values = self._without_background(self.measured.zeff * self.weights)
        norms = np.linalg.norm(design, axis=0)
        # Of a peak far outside the data only a sliver of tail is left, which would mimic anything.
        areas = np.array(
            [np.sqrt(binding / max(g.energies.mean() - binding, MEV)) for g in self.groups]
        )
        visible = norms > 0.01 * areas * self.weights.mean() / (self.shape.beam.sigma_meV * MEV)
        heights = np.zeros(len(norms))
        if visible.any():
            heights[visible] = nnls(design[:, visible] / norms[visible], values)[0] / norms[visible]
        return heights, design @ heights - values

    def minimum_near(self, start: float) -> ResonanceFit:
        def residuals(parameters: Array) -> Array:
            _, misfit = self.linear(parameters[0] * MEV, parameters[1:] * self.errors)
            return np.concatenate([misfit, parameters[1:]])

        lower = np.append(0.1, np.full(len(self.errors), -np.inf))
        first = np.append(start / MEV, np.zeros(len(self.errors)))
        result = least_squares(residuals, first, bounds=(lower, np.inf), ftol=1e-5, max_nfev=40)
        binding, shifts = result.x[0] * MEV, result.x[1:] * self.errors
        information = result.jac.T @ result.jac
        statistical = 1 / max(information[0, 0], 1e-12)
        total = np.linalg.inv(information + 1e-12 * np.eye(len(first)))[0, 0]
        heights, _ = self.linear(binding, shifts)
        rest = self.measured.zeff - self.design(binding, shifts) @ heights
        return ResonanceFit(
            binding=binding,
            binding_error=np.sqrt(statistical) * MEV,
            frequency_error=np.sqrt(max(total - statistical, 0)) * MEV,
            groups=self.groups,
            shifts=shifts,
            heights=heights,
            background=float(np.average(rest, weights=self.weights**2)),
            chi2=2 * result.cost,
        )

    def minima(self) -> list[ResonanceFit]:
        """From the best few dips of a scan over ε_b, best first."""
        top = self.shape.modes.energies.max()
        trials = np.arange(MEV, top, self.shape.beam.sigma_meV * MEV / 4)
        chi2 = np.array([(self.linear(own, 0 * self.errors)[1] ** 2).sum() for own in trials])
        padded = np.pad(chi2, 1, constant_values=np.inf)
        dips = np.flatnonzero((chi2 < padded[:-2]) & (chi2 <= padded[2:]))
        starts = trials[dips[np.argsort(chi2[dips])][:_CANDIDATES]]
        return sorted(map(self.minimum_near, starts), key=lambda fit: fit.chi2)

    def dark_groups(self, fit: ResonanceFit) -> int:
        """How many groups are bright in the infrared and within the data, yet all but absent."""
        low, high = self.measured.energies[[0, -1]]
        return sum(
            group.is_bright
            and low < group.energies.mean() - fit.binding < high
            and height < 0.03 * fit.heights.max()
            for group, height in zip(self.groups, fit.heights, strict=True)
        )


def fit_resonances(measured: Measured, shape: Lineshape, mode_errors: Array) -> ResonanceFit:
    """Without errors in the table, each point's is taken from the scatter about the fit."""
    groups, weights, count = (
        unresolved_groups(shape, mode_errors),
        point_weights(measured),
        len(measured.zeff),
    )
    if count < MIN_POINTS:
        raise InputError(f"Only {count} points lie in the range. Give at least {MIN_POINTS}.")

    def freedom(fit: ResonanceFit) -> int:
        return max(1, count - 2 - int(np.count_nonzero(fit.heights)))

    if measured.errors is None:
        # The scatter is first guessed from second differences, which peaks inflate, then refined.
        scatter = np.median(np.abs(np.diff(measured.zeff, 2))) / 1.65
        weights = np.full(count, 1 / max(scatter, 1e-6 / weights[0]))
        rough = _Problem(measured, shape, groups, weights).minima()[0]
        weights /= max(np.sqrt(rough.chi2 / freedom(rough)), 1e-3)
    problem = _Problem(measured, shape, groups, weights)
    fits = problem.minima()
    scale = max(1.0, fits[0].chi2 / freedom(fits[0]))
    flat = (problem.linear(shape.modes.energies.max() * 2, 0 * problem.errors)[1] ** 2).sum()
    if flat - fits[0].chi2 < scale * (MIN_SIGNIFICANCE**2 + np.count_nonzero(fits[0].heights)):
        raise InputError(
            "The data show no clear resonance of a bound positron. Check the molecule and the "
            "energy unit, or measure for longer."
        )
    close = [fit for fit in fits if fit.chi2 < fits[0].chi2 + RIVAL_CHI2 * scale]
    best = min(close, key=lambda fit: (problem.dark_groups(fit), fit.chi2))
    apart = max(2 * np.hypot(best.binding_error, best.frequency_error), 3 * MEV)
    rivals = sorted(
        {round(fit.binding / MEV) * MEV for fit in close if abs(fit.binding - best.binding) > apart}
    )
    reduced = None if measured.errors is None else best.chi2 / freedom(best)
    return replace(best, reduced_chi2=reduced, rivals=rivals)
