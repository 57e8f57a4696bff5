"""From a measured C–H peak back to ε_b."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares, lsq_linear

from posbind.errors import InputError
from posbind.settings import Beam
from posbind.spectra.measured import Measured
from posbind.spectra.modes import Modes
from posbind.spectra.zeff import zeff
from posbind.units import MEV, Array

MIN_POINTS = 8
# In standard errors. A scan over all positions finds lesser bumps in pure noise.
MIN_SIGNIFICANCE = 4.5
# Another minimum that is no worse in χ² than this cannot be ruled out.
RIVAL_CHI2 = 9.0
_WEAKEST = 0.1 * MEV


@dataclass(frozen=True, eq=False)
class Lineshape:
    """Z̃_eff for any mean ε_b. The conformers keep their `offsets` from that mean."""

    modes: Modes
    beam: Beam
    offsets: Array
    populations: Array

    def __call__(self, energies: Array, binding: float, modes: Array | None = None) -> Array:
        own = np.maximum(binding + self.offsets, 0)
        return zeff(
            energies,
            self.modes.energies if modes is None else modes,
            own,
            self.populations,
            self.beam,
        )

    def window(self, binding: float) -> tuple[float, float]:
        """The C–H peak with its tail, and some background on either side."""
        theta, sigma = self.beam.theta_meV * MEV, self.beam.sigma_meV * MEV
        margin = 5 * sigma + 2 * np.sqrt(self.populations @ self.offsets**2)
        resonances = self.modes.ch_stretches - binding
        return resonances.min() - 3 * theta - margin, resonances.max() + margin


def lineshape(
    modes: Modes, beam: Beam, binding: Array | None = None, populations: Array | None = None
) -> Lineshape:
    """Broadened if the conformers' binding energies are given. They are pooled within 1 meV."""
    if binding is None or populations is None:
        return Lineshape(modes, beam, np.zeros(1), np.ones(1))
    offsets, populations = (
        (binding - populations @ binding)[populations > 0],
        populations[populations > 0],
    )
    _, bins = np.unique(np.round(offsets / MEV), return_inverse=True)
    pooled = np.bincount(bins, populations).astype(float)
    return Lineshape(modes, beam, np.bincount(bins, populations * offsets) / pooled, pooled)


@dataclass(frozen=True, eq=False)
class PeakFit:
    """Z_eff = amplitude · Z̃_eff(ε_b) + background, over the points that are `used`."""

    binding: float
    binding_error: float
    amplitude: float
    amplitude_error: float
    background: float
    background_error: float
    reduced_chi2: float | None
    used: np.ndarray
    # Other binding energies at which the whole table is described about as well.
    rivals: tuple[float, ...] = ()


def point_weights(measured: Measured) -> Array:
    """One over each error, or over the largest value if the table has none."""
    scale = np.abs(measured.zeff).max() or 1.0
    return 1 / (np.full(len(measured.zeff), scale) if measured.errors is None else measured.errors)


def _trials(measured: Measured, shape: Lineshape) -> Array:
    """The binding energies that put the C–H peak among the data."""
    stretches, (low, high) = shape.modes.ch_stretches, measured.energies[[0, -1]]
    if not len(stretches):
        return np.empty(0)
    trials = np.arange(MEV, stretches.max(), shape.beam.sigma_meV * MEV / 2)
    places = stretches.mean() - trials
    return np.asarray(trials[(places > low) & (places < high + shape.beam.theta_meV * MEV)])


def peak_can_lie_in(measured: Measured, shape: Lineshape) -> bool:
    return bool(len(_trials(measured, shape)))


def _locate(measured: Measured, weights: Array, shape: Lineshape) -> list[float]:
    """Scan ε_b over the whole table. The other modes get an amplitude of their own, so that their
    peaks, whatever their height, are not taken for the C–H one. Any rivals follow the best."""
    modes, energies, trials = shape.modes, measured.energies, _trials(measured, shape)
    groups = modes.ch_stretches, modes.energies[~modes.is_peak]
    if not modes.is_peak.any():
        raise InputError("The molecule has no C–H stretch. Fit it with --resonances all.")
    if not len(trials):
        raise InputError(
            "No C–H peak can lie within these energies. Check their unit, and the molecule."
        )

    def misfit(binding: float) -> float:
        design = np.column_stack(
            [*(shape(energies, binding, g) for g in groups), np.ones(len(energies))]
        )
        bounds = ([0, 0, -np.inf], np.inf)
        return float(
            lsq_linear(
                design * weights[:, None], measured.zeff * weights, bounds, method="bvls"
            ).cost
        )

    chi2 = 2 * np.array([misfit(binding) for binding in trials])
    padded, best = np.pad(chi2, 1, constant_values=np.inf), int(chi2.argmin())
    per_point = chi2[best] / len(energies)
    margin = RIVAL_CHI2 * (per_point if measured.errors is None else max(1.0, per_point))
    is_rival = (chi2 < padded[:-2]) & (chi2 <= padded[2:]) & (chi2 < chi2[best] + margin)
    is_rival &= np.abs(trials - trials[best]) > 2 * shape.beam.sigma_meV * MEV
    return [float(trials[best]), *trials[is_rival].tolist()]


def fit_peak(measured: Measured, shape: Lineshape) -> PeakFit:
    """Without errors in the table, each point's is taken from the scatter about the fit."""
    scale = np.abs(measured.zeff).max() or 1.0
    weights = point_weights(measured)
    start, *rivals = _locate(measured, weights, shape)
    low, high = shape.window(start)
    used = (measured.energies >= low) & (measured.energies <= high)
    if used.sum() < MIN_POINTS:
        raise InputError(
            f"Only {used.sum()} points lie near the C–H peak, from {low / MEV:.0f} to "
            f"{high / MEV:.0f} meV. Give at least {MIN_POINTS} there."
        )
    energies, values, weights = measured.energies[used], measured.zeff[used], weights[used]
    units = np.array([MEV, scale / shape(energies, start).max(), scale])

    def residuals(parameters: Array) -> Array:
        binding, amplitude, background = parameters * units
        return np.asarray((amplitude * shape(energies, binding) + background - values) * weights)

    bounds = ([_WEAKEST / MEV, -np.inf, -np.inf], np.inf)
    fit = least_squares(residuals, [start / MEV, 1, 0], bounds=bounds, gtol=1e-12)
    chi2 = 2 * fit.cost / (len(values) - 3)
    covariance = np.linalg.pinv(fit.jac.T @ fit.jac) * (chi2 if measured.errors is None else 1)
    best, errors = fit.x * units, np.sqrt(covariance.diagonal()) * units
    if (
        not fit.success
        or fit.active_mask[0]
        or fit.x[1] < 1e-6
        or best[1] < MIN_SIGNIFICANCE * errors[1]
    ):
        raise InputError(
            "The data show no clear C–H peak of a bound positron. Check the molecule and the "
            "energy unit, try --resonances all, or measure for longer."
        )
    reduced = None if measured.errors is None else float(chi2)
    return PeakFit(
        binding=best[0],
        binding_error=errors[0],
        amplitude=best[1],
        amplitude_error=errors[1],
        background=best[2],
        background_error=errors[2],
        reduced_chi2=reduced,
        used=used,
        rivals=tuple(rivals),
    )
