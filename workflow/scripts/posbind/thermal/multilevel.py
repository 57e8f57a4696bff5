"""The two-level estimator: many cheap conformers, corrected by a few full ones.

    ⟨ε⟩ = Σ_cheap w_i x_i + c + Σ_full (p_i / π_i)(y_i − x_i − c)

x is the cheap value, y the full one, p the Boltzmann probability, π the chance of being picked,
w = p/π for the cheap level, and c the all-trans conformer's y − x, which is not random. Each sum
is a Horvitz-Thompson estimate, so the cheap level's errors cancel in expectation.
"""

from dataclasses import dataclass

import numpy as np

from posbind.thermal.ensemble import Conformer, state
from posbind.units import Array

# The cheap level's own error, as fitted.
_LEAST_SHIFT_MEV = 1.0


@dataclass(frozen=True, eq=False)
class Estimate:
    """`values` are the full ones untouched, and otherwise the cheap ones shifted to give `mean`."""

    mean: float
    variance: float
    degrees_of_freedom: float
    values: Array


def effective_size(weights: Array, chances: Array) -> float:
    """The size of a plain sample that is as precise. Conformers sure to be picked add no noise."""
    noise = float((1 - chances) @ weights**2)
    return 1 / noise if noise > 1e-12 else np.inf


def estimate(conformers: list[Conformer], weights: Array, index: int = 0) -> Estimate:
    """The full model's mean binding energy of one state. `weights` are the w, which sum to one.

    A conformer without that state counts as zero. For a state above the first, the variance is
    that of the mean over the conformers that have it, which is what is reported.
    """
    cheap = np.array([state(c.cheap_binding_meV, index) for c in conformers])
    full = np.array([state(c.binding_meV, index) for c in conformers])
    solved = np.array([c.binding_meV is not None for c in conformers])
    cheap_chance = np.array([c.cheap_chance for c in conformers])
    full_chance = np.array([c.full_chance for c in conformers])

    cheap = np.where(cheap > 0, np.maximum(cheap + full[0] - cheap[0], 0), 0)
    residuals = np.where(solved, full - cheap, 0)
    boltzmann = weights * cheap_chance
    deviations = cheap - weights @ cheap
    # Normalizing the weights by their own sum biases a mean at order 1/n. This term undoes it.
    ratio_bias = ((1 - cheap_chance) * weights**2) @ deviations
    mean = max(0.0, float(weights @ cheap + ratio_bias + (boltzmann / full_chance) @ residuals))

    counted = (cheap > 0) | (index == 0)
    share = float(weights @ counted) or 1.0
    about_mean = counted * (cheap - weights @ cheap / share) / share
    cheap_variance = (1 - cheap_chance) @ (weights * about_mean) ** 2
    # A handful of unequal weights would make the textbook variance erratic. The residuals are
    # pooled instead, and their leverage is summed over the far larger cheap sample.
    drawn = solved & (full_chance < 1) & counted
    leverage = (counted * weights * boltzmann) @ (1 / full_chance - 1) / share**2
    seen = residuals[drawn] if drawn.any() else np.array([_LEAST_SHIFT_MEV * (index > 0)])
    full_variance = leverage * np.mean(seen**2)
    variance = float(cheap_variance + full_variance)
    freedom = len(seen) * (variance / full_variance) ** 2 if full_variance > 1e-30 else np.inf

    values = np.where(solved, full, cheap)
    movable = ~solved & (cheap > 0)
    if weights @ movable > 0:
        # Where the full conformers carry nearly all the weight, the few others cannot absorb it
        # all: they move no further than the cheap level has been seen to miss.
        limit = np.abs(residuals).max() + _LEAST_SHIFT_MEV
        shift = np.clip((mean - weights @ values) / (weights @ movable), -limit, limit)
        values = np.maximum(values + movable * shift, 0)
    return Estimate(mean, variance, float(freedom), values)
