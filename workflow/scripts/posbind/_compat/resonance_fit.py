"""The released fit of all resonances on a flat background. `posbind.fit_scan` has taken its place.

Modes that the beam cannot resolve form a group, and each group has a free height. At a cost in χ²,
a group may sit a little off its computed place, and its modes may share its height unevenly.

A resonance is strongest just before it closes. So that χ² has no step there to hide a minimum
behind, the threshold is as soft as the mode's energy is uncertain.
"""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.optimize import least_squares
from scipy.special import ndtr

from posbind._compat.heights import Heights, dips, point_weights, unresolved_groups
from posbind._compat.peak_fit import MIN_POINTS, MIN_SIGNIFICANCE, RIVAL_CHI2
from posbind.errors import InputError
from posbind.laboratory.band_errors import peak_error  # noqa: F401
from posbind.laboratory.lineshape import Lineshape
from posbind.laboratory.nonnegative import nonnegative
from posbind.laboratory.scan import Measured
from posbind.units import KM_PER_MOL, MEV, Array

# A mode's height differs from its group's by about this fraction.
SHARE_SCATTER = 0.5
# A group this bright in the infrared does show in a real spectrum. Without intensities, any may.
_BRIGHT = 10 * KM_PER_MOL
_CANDIDATES = 5


@dataclass(frozen=True, eq=False)
class ResonanceFit:
    """Z_eff = Σ heights · Z̃_eff(mode) + background, with the modes at their fitted `energies`.

    `groups` is true at [mode, its group]. `rivals` are other ε_b that fit about as well.
    """

    binding: float
    binding_error: float
    frequency_error: float
    groups: np.ndarray
    energies: Array
    mode_errors: Array
    heights: Array
    background: float
    chi2: float
    reduced_chi2: float | None = None
    rivals: list[float] = field(default_factory=list)

    @property
    def group_heights(self) -> Array:
        """With each mode counted by the chance that it is open."""
        heights = self.heights * ndtr((self.energies - self.binding) / self.mode_errors)
        return np.asarray(heights @ self.groups / self.groups.sum(axis=0))

    def curve(self, shape: Lineshape, energies: Array) -> Array:
        columns = shape.by_mode(energies, self.binding, self.energies, self.mode_errors)
        return columns @ self.heights + self.background


class _Problem:
    def __init__(self, measured: Measured, shape: Lineshape, mode_errors: Array, weights: Array):
        self.measured, self.shape, self.weights = measured, shape, weights
        self.groups = unresolved_groups(shape.modes.energies, shape.beam)
        self.errors = np.sqrt(mode_errors**2 @ self.groups / self.groups.sum(axis=0))
        means = self.groups / self.groups.sum(axis=0) @ self.groups.T
        self.unevenness = (np.eye(len(means)) - means) / SHARE_SCATTER
        self.mode_errors, self.solver = mode_errors, Heights(measured, weights)

    def _columns(self, binding: float, energies: Array) -> Array:
        return self.shape.by_mode(self.measured.energies, binding, energies, self.mode_errors)

    def _placed(self, pulls: Array) -> Array:
        return np.asarray(self.shape.modes.energies + self.groups @ (pulls * self.errors))

    def _linear(self, binding: float, pulls: Array) -> tuple[Array, Array]:
        """Each mode's height, and the residuals of the points and of the shares."""
        columns = self._columns(binding, self._placed(pulls))
        even = self.groups @ self.solver.best(columns @ self.groups)[0]
        # The unknowns are the heights as multiples of the even ones.
        system = np.vstack([self.solver.weighted(columns) * even, self.unevenness])
        sides = np.concatenate([self.solver.values, np.zeros(len(even))])
        multiples = nonnegative(system, sides)
        return even * multiples, system @ multiples - sides

    def _rough_chi2(self, binding: float) -> float:
        """With the groups moved by one linear step. Held in place, they can hide a minimum."""
        count, step = len(self.errors), 0.1
        heights, residuals = self._linear(binding, np.zeros(count))
        here, moved = (
            self.solver.weighted(
                self._columns(binding, self._placed(pulls)) * heights @ self.groups
            )
            for pulls in (np.zeros(count), np.full(count, step))
        )
        system = np.block([[here, (moved - here) / step], [0 * np.eye(count), np.eye(count)]])
        misses = np.append(residuals[: len(here)], np.zeros(count))
        gain = misses @ system @ np.linalg.lstsq(system, misses)[0]
        return float(residuals @ residuals - gain)

    def _minimum_near(self, start: float) -> ResonanceFit:
        def residuals(parameters: Array) -> Array:
            return np.concatenate(
                [self._linear(parameters[0] * MEV, parameters[1:])[1], parameters[1:]]
            )

        lower = np.append(0.1, np.full(len(self.errors), -np.inf))
        first = np.append(start / MEV, np.zeros(len(self.errors)))
        result = least_squares(residuals, first, bounds=(lower, np.inf), ftol=1e-4, max_nfev=25)
        binding, pulls = result.x[0] * MEV, result.x[1:]
        heights, energies = self._linear(binding, pulls)[0], self._placed(pulls)

        def even_curve(trial: float) -> Array:
            return self._columns(trial, energies) @ heights

        # The statistical error is what would be left if the modes' places and shares were known.
        slope = (even_curve(binding + 0.05 * MEV) - even_curve(binding - 0.05 * MEV)) / 0.1
        statistical = 1 / max((self.solver.weighted(slope[:, None]) ** 2).sum(), 1e-12)
        total = np.linalg.inv(result.jac.T @ result.jac + 1e-12 * np.eye(len(first)))[0, 0]
        return ResonanceFit(
            binding=binding,
            binding_error=np.sqrt(statistical) * MEV,
            frequency_error=np.sqrt(max(total - statistical, 0)) * MEV,
            groups=self.groups,
            energies=energies,
            mode_errors=self.mode_errors,
            heights=heights,
            background=float(
                np.average(self.measured.zeff - even_curve(binding), weights=self.weights**2)
            ),
            chi2=2 * result.cost,
        )

    def minima(self) -> list[ResonanceFit]:
        """From the best few dips of a scan over ε_b, best first."""
        trials = np.arange(
            MEV, self.shape.modes.energies.max(), self.shape.beam.sigma_meV * MEV / 4
        )
        chi2 = np.array([self._rough_chi2(own) for own in trials])
        return sorted(
            map(self._minimum_near, trials[dips(chi2)[:_CANDIDATES]]), key=lambda fit: fit.chi2
        )

    def dark_groups(self, fit: ResonanceFit) -> int:
        """How many groups are bright in the infrared and within the data, yet all but absent."""
        (low, high), known = self.measured.energies[[0, -1]], self.shape.modes.intensities
        places = fit.energies @ self.groups / self.groups.sum(axis=0) - fit.binding
        is_expected = (
            (low < places) & (places < high) & (known is None or known @ self.groups > _BRIGHT)
        )
        return int((is_expected & (fit.group_heights < 0.03 * fit.group_heights.max())).sum())


def fit_resonances(measured: Measured, shape: Lineshape, mode_errors: Array) -> ResonanceFit:
    """Without errors in the table, each point's is taken from the scatter about the fit."""
    weights, count = point_weights(measured), len(measured.zeff)
    if count < MIN_POINTS:
        raise InputError(f"Only {count} points lie in the range. Give at least {MIN_POINTS}.")

    def freedom(fit: ResonanceFit) -> int:
        return max(1, count - 2 - int(np.count_nonzero(fit.group_heights)))

    if measured.errors is None:
        # The scatter is first guessed from second differences, which peaks inflate, then refined.
        scatter = np.median(np.abs(np.diff(measured.zeff, 2))) / 1.65
        weights = np.full(count, 1 / max(scatter, 1e-6 / weights[0]))
        rough = _Problem(measured, shape, mode_errors, weights).minima()[0]
        weights /= max(np.sqrt(rough.chi2 / freedom(rough)), 1e-3)
    problem = _Problem(measured, shape, mode_errors, weights)
    fits = problem.minima()
    scale, flat = max(1.0, fits[0].chi2 / freedom(fits[0])), (problem.solver.values**2).sum()
    if flat - fits[0].chi2 < scale * (MIN_SIGNIFICANCE**2 + count - freedom(fits[0])):
        raise InputError(
            "The data show no clear resonance of a bound positron. Check the molecule and the "
            "energy unit, or measure for longer."
        )
    close = [fit for fit in fits if fit.chi2 < fits[0].chi2 + RIVAL_CHI2 * scale]
    best = min(close, key=lambda fit: (problem.dark_groups(fit), fit.chi2))
    apart = max(2 * np.hypot(best.binding_error, best.frequency_error), 3 * MEV)
    others = {
        round(fit.binding / MEV) * MEV for fit in close if abs(fit.binding - best.binding) > apart
    }
    reduced = None if measured.errors is None else best.chi2 / freedom(best)
    return replace(best, reduced_chi2=reduced, rivals=sorted(others))
