"""⟨ε_b⟩ = Σ p_i ε_i with p_i ∝ w_i exp(−ξE_i/kT), its spread and its sampling error."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from posbind.thermal import multilevel
from posbind.thermal.ensemble import Ensemble, state
from posbind.thermal.free_energy import thermal_weights
from posbind.thermal.prediction import Regression, prediction_error
from posbind.units import Array

MIN_EFFECTIVE_SIZE = 30
# About half of the least model error.
_LARGE_STDERR_MEV = 5.0


def _interval95(stderr: float | None, degrees_of_freedom: float) -> float | None:
    return stderr and stderr * float(scipy.special.stdtrit(degrees_of_freedom, 0.975))


@dataclass(frozen=True, eq=False)
class Average:
    """Energies in meV; the arrays follow the ensemble's conformers.

    `stderr` is None for a sample of one. `effective_size` is infinite when nothing is sampled.
    """

    populations: Array
    binding: Array
    second: Array
    mean: float
    stderr: float | None
    degrees_of_freedom: float = np.inf
    effective_size: float = np.inf
    # ⟨ε_2⟩ with zero for the conformers without one, where that is not a plain weighted sum.
    second_total: float | None = None
    second_stderr: float | None = None
    second_degrees_of_freedom: float = np.inf

    @property
    def spread(self) -> float:
        """Δε_b = √(Σ p_i ε_i² − ⟨ε_b⟩²)."""
        return float(
            np.sqrt(self.populations @ (self.binding - self.populations @ self.binding) ** 2)
        )

    @property
    def interval95(self) -> float | None:
        """Half the width of the 95 % confidence interval, by Student's t."""
        return _interval95(self.stderr, self.degrees_of_freedom)

    @property
    def second_interval95(self) -> float | None:
        return _interval95(self.second_stderr, self.second_degrees_of_freedom)

    @property
    def second_fraction(self) -> float:
        return float(self.populations @ (self.second > 0))

    @property
    def second_mean(self) -> float | None:
        """Over the conformers that have a second state."""
        share = self.second_fraction
        total = self.populations @ self.second if self.second_total is None else self.second_total
        return float(total) / share if share else None


def _populations(ensemble: Ensemble) -> Array:
    conformers = ensemble.conformers
    if ensemble.can_reweight:
        weights = thermal_weights(conformers, ensemble.temperature_K, ensemble.xi)
        weights = weights * [c.degeneracy / c.cheap_chance for c in conformers]
    else:
        weights = np.array([float(c.count) for c in conformers])
    return np.asarray(weights / weights.sum())


def _of_shortlist(ensemble: Ensemble, populations: Array) -> Average:
    conformers, conditions = ensemble.conformers, (ensemble.temperature_K, ensemble.xi)
    states = [c.cheap_binding_meV if c.binding_meV is None else c.binding_meV for c in conformers]
    binding, second = (np.array([state(own, i) for own in states]) for i in (0, 1))
    stderr, freedom = prediction_error(conformers, binding, *conditions)
    average = Average(populations, binding, second, float(populations @ binding), stderr, freedom)
    if not second.any():
        return average
    stderr, freedom = prediction_error(conformers, second, *conditions, index=1)
    return replace(average, second_stderr=stderr, second_degrees_of_freedom=freedom)


def solved_weights(ensemble: Ensemble) -> dict[str, float]:
    """By label, the w of ⟨ε_b⟩ = Σ w ε_b over the solved conformers. Not for a multilevel one."""
    conformers, weights = ensemble.conformers, _populations(ensemble)
    if ensemble.kind == "shortlist":
        weights = weights @ Regression(conformers).shares
    labels = [c.label for c in conformers if c.binding_meV is not None]
    return dict(zip(labels, weights.tolist(), strict=True))


def thermal_average(ensemble: Ensemble) -> Average:
    conformers, populations = ensemble.conformers, _populations(ensemble)
    if ensemble.kind == "shortlist":
        return _of_shortlist(ensemble, populations)
    if ensemble.kind == "multilevel":
        first, second = (multilevel.estimate(conformers, populations, index) for index in (0, 1))
        size = multilevel.effective_size(
            populations, np.array([c.cheap_chance for c in conformers])
        )
        error = float(np.sqrt(first.variance))
        return Average(
            populations=populations,
            binding=first.values,
            second=second.values,
            mean=first.mean,
            stderr=error,
            degrees_of_freedom=first.degrees_of_freedom,
            effective_size=size,
            second_total=second.mean,
            second_stderr=float(np.sqrt(second.variance)) if second.values.any() else None,
            second_degrees_of_freedom=second.degrees_of_freedom,
        )
    binding, seconds = (np.array([state(c.binding_meV, i) for c in conformers]) for i in (0, 1))
    exact = Average(populations, binding, seconds, float(populations @ binding), 0.0)
    if ensemble.kind == "all":
        return replace(exact, second_stderr=0.0 if seconds.any() else None)
    draws = sum(c.count for c in conformers)
    stderr = exact.spread / (draws - 1) ** 0.5 if draws > 1 else None
    bound = np.repeat(seconds, [c.count for c in conformers] * (seconds > 0))
    return replace(
        exact,
        stderr=stderr,
        degrees_of_freedom=draws - 1,
        effective_size=draws,
        second_stderr=float(np.std(bound, ddof=1) / len(bound) ** 0.5) if len(bound) > 1 else None,
        second_degrees_of_freedom=len(bound) - 1,
    )


def reweighted(
    ensemble: Ensemble,
    temperature: float | None = None,
    xi: float | None = None,
    gauche_energy_mev: float | None = None,
) -> Ensemble:
    """The same solved conformers at another temperature or ξ, or with E_i = N_gauche · ΔE_tg."""
    if not ensemble.can_reweight:
        raise ValueError("A sample or a list cannot be reweighted.")
    if gauche_energy_mev is not None:
        conformers = [
            replace(
                c, energy_meV=(c.n_gauche or 0) * gauche_energy_mev, modes_meV=[], inertia_au=[]
            )
            for c in ensemble.conformers
        ]
        ensemble = replace(ensemble, conformers=conformers, energies="gauche_count")
    return replace(
        ensemble,
        temperature_K=ensemble.temperature_K if temperature is None else temperature,
        xi=ensemble.xi if xi is None else xi,
    )


def contact_densities(ensemble: Ensemble, average: Average) -> Array:
    """δ of each conformer, indexed [bare or enhanced, conformer].

    A conformer of the cheap level gets δ ∝ κ, with the ratio of the fully solved ones.
    """
    conformers = ensemble.conformers
    densities = np.array(
        [[c.contact_density_au, c.enhanced_contact_density_au] for c in conformers]
    ).T
    solved = np.array([c.binding_meV is not None for c in conformers])
    kappa = np.sqrt(average.binding)
    if kappa[solved].any():
        ratios = densities[:, solved].sum(axis=1) / kappa[solved].sum()
        densities[:, ~solved] = np.outer(ratios, kappa[~solved])
    return densities


def sampling_warnings(ensemble: Ensemble, average: Average) -> list[str]:
    if ensemble.kind == "shortlist" and (average.stderr or 0) > _LARGE_STDERR_MEV:
        return [
            f"The conformers that were not solved leave an error of {average.stderr:.0f} meV: "
            "raise sample_size, or use ensemble: all."
        ]
    if ensemble.kind == "multilevel" and average.effective_size < MIN_EFFECTIVE_SIZE:
        return [
            f"The effective sample size at {ensemble.temperature_K:g} K is only "
            f"{average.effective_size:.0f}, so the error is unreliable: lower target_stderr_meV."
        ]
    if (target := ensemble.target_stderr_meV) and (average.stderr or 0) > target:
        return [
            f"The standard error is above the target of {target:g} meV, which is planned for 300 K "
            "and the paper's energies: lower target_stderr_meV to reduce it."
        ]
    if (
        ensemble.kind == "sample"
        and ensemble.temperature_K
        and np.count_nonzero(average.populations) == 1
    ):
        return [
            "Every draw gave the same conformer, so the sample shows no error: raise sample_size."
        ]
    return []
