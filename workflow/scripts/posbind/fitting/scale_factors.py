"""Fit the force field's scale factors to measured fundamentals, and to nothing else."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import least_squares

from posbind.electronic.vibrations import normal_modes
from posbind.spectra.force_field import KINDS, ForceField
from posbind.spectra.modes import CH_STRETCH
from posbind.spectra.scaling import assignments_of
from posbind.storage import Record, rows_of
from posbind.units import WAVENUMBER, Array

# Softer modes are hindered rotations more than vibrations, and lie below most binding energies.
LOWEST_PER_CM = 300.0
# A factor is held to the mean of all as firmly as by one mode at this frequency. That decides
# only a kind that no molecule in the fit has.
_PRIOR_PER_CM = 200.0


def _misses(field: ForceField, measured: Array, factors: Array) -> Array:
    """In cm⁻¹, with both lists in ascending order."""
    scaled = field.scaled(dict(zip(KINDS, factors, strict=True)))
    return np.sort(np.abs(normal_modes(scaled)[0])) / WAVENUMBER - measured


def _is_ch_stretch(field: ForceField, factors: Array) -> np.ndarray:
    _, displacements = normal_modes(field.scaled(dict(zip(KINDS, factors, strict=True))))
    names = assignments_of(field, field.constants.geometry.masses, displacements)
    return np.asarray(np.array(names) == CH_STRETCH)


def _fit(data: Sequence[tuple[ForceField, Array]], start: Array) -> Array:
    def residuals(factors: Array) -> Array:
        misses = [_misses(field, own, factors)[own > LOWEST_PER_CM] for field, own in data]
        return np.concatenate([*misses, _PRIOR_PER_CM * (factors - factors.mean())])

    return np.asarray(least_squares(residuals, start, ftol=1e-7).x)


def _rms(values: Sequence[float] | Array) -> float:
    return round(float(np.sqrt(np.mean(np.square(values)))), 1)


def fit_scale_factors(
    names: Sequence[str], data: Sequence[tuple[ForceField, Array]]
) -> tuple[Record, list[Record], list[Record]]:
    """The parameter file, and the leave-one-out errors by molecule and by mode, in cm⁻¹."""
    factors, pooled = _fit(data, np.full(len(KINDS), 0.9)), []
    rows: list[Record] = []
    modes: list[Record] = []
    for index, (field, measured) in enumerate(data):
        others = _fit([*data[:index], *data[index + 1 :]], factors)
        misses = _misses(field, measured, others)
        is_stretch = _is_ch_stretch(field, others)
        counted, stretches = misses[measured > LOWEST_PER_CM], misses[is_stretch]
        pooled += counted.tolist()
        modes += rows_of(
            {
                "molecule": [names[index]] * len(measured),
                "measured_per_cm": measured,
                "leave_one_out_per_cm": (measured + misses).round(1),
                "ch_stretch": is_stretch.tolist(),
            }
        )
        rows.append(
            {
                "molecule": names[index],
                "modes": len(counted),
                "rms_per_cm": _rms(counted),
                "mean_ch_error_per_cm": round(stretches.mean(), 1) if len(stretches) else None,
            }
        )
    means = [row["mean_ch_error_per_cm"] for row in rows if row["mean_ch_error_per_cm"] is not None]
    parameters = {
        "factors": dict(zip(KINDS, factors.round(4).tolist(), strict=True)),
        "leave_one_out_per_cm": {"mode": _rms(pooled), "mean_ch_stretch": _rms(means)},
    }
    return parameters, rows, modes
