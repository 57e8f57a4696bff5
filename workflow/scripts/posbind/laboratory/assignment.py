"""Which peak of a scan belongs to which mode: the ways that the data allow, and the likeliest."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import isotonic_regression
from scipy.signal import argrelmin

from posbind.laboratory.background import summit_shift
from posbind.laboratory.scan_model import ScanModel, Solution
from posbind.units import MEV, Array

# In χ². A search over all places finds lesser peaks in pure noise.
SIGNIFICANT = 4.5**2
# Another way that is no worse in χ² than this cannot be ruled out.
RIVAL = 9.0
# What it costs in χ² that a bright band is all but absent.
_DARK = 4.0
# The C–H peak shows in nearly every real scan, and a laboratory scans over it if it can.
_PEAK_ABSENT, _PEAK_BEYOND = 22.0, 7.0
# What it costs in χ² that further resonances pay no heed to where two fundamentals add up.
_ASTRAY = 4.0
_TRIED, _TRUSTED = 3, 10.0


def tempered(chi2: Array) -> Array:
    """A real scan has more than the model knows, so a large lead counts only by its logarithm."""
    return np.asarray(_TRUSTED * np.log1p((chi2 - chi2.min()) / _TRUSTED))


@dataclass(frozen=True)
class Guess:
    """What ε_b is expected to be. It chooses among assignments, and enters no fit."""

    binding: float
    error: float

    def cost(self, binding: Array | float) -> Array:
        """Half of χ², as a prediction misses by three errors more often than a Gaussian would."""
        return np.asarray(((binding - self.binding) / self.error) ** 2 / 2)


@dataclass(frozen=True, eq=False)
class Assignment:
    """One minimum of the fit, and what the first state was expected to bind by.

    `toll` is what the kind of its background costs in χ².
    """

    solution: Solution
    guess: Guess | None = None
    toll: float = 0.0

    @cached_property
    def summits(self) -> Array:
        """[state, band]: where each peak has its maximum."""
        return self.solution.places + [[summit_shift(s.blurred_beam)] for s in self.solution.shapes]

    @cached_property
    def is_inside(self) -> np.ndarray:
        """[state, band]: whether the scan has points on both sides of the resonance, and near."""
        model, places = self.solution.model, self.solution.places
        energies, reach = model.measured.energies, self.width
        below, above = places[..., None] - energies, energies - self.summits[..., None]
        return np.asarray(
            ((below > 0) & (below < reach)).any(-1) & ((above > 0) & (above < reach)).any(-1)
        )

    @cached_property
    def width(self) -> float:
        """About that of the first state's peaks at half their height."""
        beam = self.solution.shapes[0].blurred_beam
        return (0.7 * beam.theta_meV + 2.35 * beam.sigma_meV) * MEV

    @cached_property
    def terms(self) -> Array:
        return self.solution.terms(self.solution.model.measured.energies)

    @cached_property
    def band_terms(self) -> Array:
        """[point, state, band]."""
        solution = self.solution
        return self.terms[:, solution.model.parts["bands"]].reshape(-1, *solution.heights.shape)

    @cached_property
    def main_band(self) -> int:
        """The first state's band that stands out most from the noise. A whole peak is preferred."""
        errors = self.solution.model.measured.errors
        assert errors is not None
        sizes = np.linalg.norm(self.band_terms[:, 0] / errors[:, None], axis=0)
        return int((np.where(self.has_both_flanks, 1, 0.2) * sizes).argmax())

    @property
    def has_both_flanks(self) -> np.ndarray:
        """For each band of the first state."""
        start = self.solution.model.measured.energies[0]
        return np.asarray(self.is_inside[0] & (self.summits[0] - self.width / 4 > start))

    def rises_to(self, band: int) -> bool:
        """Whether the fitted curve has a peak there, and not only the edge of a shelf."""
        measured = self.solution.model.measured
        assert measured.errors is not None
        is_near = (
            np.abs(measured.energies - self.summits[0, band] + self.width / 2) < 1.5 * self.width
        )
        curve, weights = self.terms.sum(axis=1)[is_near], measured.errors[is_near] ** -2.0
        falling = isotonic_regression(curve, weights=weights, increasing=False).x
        return bool(weights @ (curve - falling) ** 2 > RIVAL)

    def shows(self, state: int, band: int, may_be_a_step: bool = False) -> bool:
        """Whether the data need a peak there, and that band rather than another resonance is it.

        At the scan's start, a peak's upper flank cannot be told from a step of the background.
        """
        solution, parts = self.solution, self.solution.model.parts
        term = self.band_terms[:, state, band]
        if term.max() <= self.terms[term.argmax(), parts["resonances"]].sum():
            return False
        allowed, place = np.ones(len(solution.amounts), bool), solution.places[state, band]
        places = {"bands": solution.places.ravel(), "resonances": solution.model.background.places}
        if may_be_a_step:
            places["smooth"] = np.append(solution.model.background.steps, np.inf)
        for name, others in places.items():
            allowed[parts[name]] = np.abs(others - place) > 0.7 * self.width
        return (
            solution.model.solved(solution.parameters, allowed).cost - solution.cost > SIGNIFICANT
        )

    @cached_property
    def may_be_a_flank(self) -> bool:
        """Whether the C–H peak was expected at the scan's start, and lacks its lower side there."""
        model, binding = self.solution.model, self.solution.binding[0]
        is_expected = self.guess is not None and self.guess.cost(binding) < RIVAL
        return bool(
            model.bands.has_peak
            and is_expected
            and self.summits[0, 0] - self.width / 2 < model.measured.energies[0]
        )

    @cached_property
    def shows_peaks(self) -> bool:
        """Whether each state has a C–H peak of its own in the scan."""
        binding = self.solution.binding
        return (
            self.solution.model.bands.has_peak
            and bool((-np.diff(binding) > self.width).all() and self.is_inside[:, 0].all())
            and all(
                self.shows(state, 0, self.may_be_a_flank and not state)
                for state in range(len(binding))
            )
        )

    @cached_property
    def is_clear(self) -> np.ndarray:
        """[state, point]: whether the point lies above the C–H peak of any deeper state."""
        starts = np.append(-np.inf, self.summits[:-1, 0] + self.width)
        return np.asarray(self.solution.model.measured.energies > starts[:, None])

    def shares(self, values: Array, band: int) -> Array:
        """[state, point]: as shares of this band's height."""
        return np.asarray(values / (self.band_terms[:, :, band].max(axis=0)[:, None] + 1e-100))

    @cached_property
    def misfit(self) -> float:
        """χ², with a cost for absent bands, and for resting on a peak that others tower over."""
        bands, tallest = self.solution.model.bands, self.band_terms[:, 0].max(axis=0)
        is_dark = self.is_inside[0] & (tallest < 0.03 * tallest.max())
        costs = _DARK * bands.is_bright
        is_dark[0] &= not bands.has_peak
        rest = self.terms[:, self.solution.model.parts["constant"].stop :].sum(axis=1)
        shares = self.shares(rest, 0 if self.shows_peaks else self.main_band)
        ratios = (self.is_clear * shares).max(axis=1)
        tower = 2 * _DARK * np.log(np.hypot(1, ratios)).sum()
        return self.solution.cost + self.toll + float(costs @ is_dark + tower)

    @property
    def lack(self) -> float:
        """What it costs in χ² that the scan shows no C–H peak."""
        if self.shows_peaks or not self.solution.model.bands.has_peak:
            return 0.0
        return _PEAK_ABSENT if self.is_inside[0, 0] else _PEAK_BEYOND

    def surprise(self, guesses: Sequence[Guess | None]) -> float:
        pairs = zip(guesses, self.solution.binding, strict=False)
        return sum(float(guess.cost(binding)) for guess, binding in pairs if guess)


def _only_peaks(model: ScanModel) -> np.ndarray:
    """Of the amounts, all but the lower bands."""
    allowed, bands = np.ones(model.parts["resonances"].stop, bool), model.parts["bands"]
    allowed[bands] = np.arange(bands.stop) % len(model.bands.errors) == 0
    return allowed


def _starts(model: ScanModel, allowed: np.ndarray | bool, guesses: Sequence[Guess | None]) -> Array:
    """The deepest dips of a scan over one state's ε_b, and those that each guess favours.

    Every dip that a guess leaves open is among them, as a way that is not tried raises no doubt.
    """
    step = model.background.beam.sigma_meV * MEV / 2
    end = model.bands.modes.energies.max() - model.measured.energies[0] + 4 * step
    trials = np.arange(step / 2, end, step)
    costs = np.array([model.solved(model.start(np.array([t])), allowed).cost for t in trials])
    (dips,) = argrelmin(np.pad(costs, 1, constant_values=np.inf))
    trials, costs = trials[dips - 1], costs[dips - 1]
    is_tried = np.argsort(np.argsort(costs)) < _TRIED
    for surprises in (guess.cost(trials) for guess in guesses if guess):
        is_tried |= surprises < RIVAL
        is_tried[np.argsort(tempered(costs) + surprises)[:2]] = True
    return np.asarray(trials[is_tried])


def _distinct(found: list[Assignment]) -> list[Assignment]:
    kept: list[Assignment] = []
    for one in sorted(found, key=lambda assignment: assignment.misfit):
        gaps = (np.abs(one.solution.binding - other.solution.binding).max() for other in kept)
        if all(gap > one.width / 4 for gap in gaps):
            kept.append(one)
    return kept


def of_one_state(model: ScanModel, guess: Guess | None) -> list[Assignment]:
    """Those that rest on a real peak, best first."""
    starts = _starts(model, True, [guess])
    if model.bands.has_peak:
        # The lower bands can hide the dip of a weak C–H peak.
        starts = np.union1d(starts, _starts(model, _only_peaks(model), [guess]))
    found = []
    for start in starts[:, None]:
        anywhere = model.assigned(start)
        at_sums = anywhere.with_combinations(start[0]).refined(model.start(start))
        astray = anywhere.refined(at_sums.parameters)
        found += [Assignment(at_sums, guess), Assignment(astray, guess, _ASTRAY)]
    return [
        one
        for one in _distinct(found)
        if one.shows_peaks or one.shows(0, one.main_band, one.may_be_a_flank)
    ]


def of_two_states(model: ScanModel, guesses: Sequence[Guess | None]) -> list[Assignment]:
    """Those with two C–H peaks, best first. They start from pairs of the scan's peaks."""
    single, found = replace(model, shapes=model.shapes[:1]), []
    starts = _starts(single, _only_peaks(single), guesses)
    for pair in itertools.combinations(starts[::-1], 2):
        rough = model.solved(model.start(np.array(pair)), _only_peaks(model))
        if rough.heights[:, 0].all() and pair[0] - pair[1] > Assignment(rough).width:
            sizes = tuple(rough.heights[:, 0] / 2)
            both = replace(model.assigned(rough.binding), unevenness=sizes)
            found.append(Assignment(both.refined(rough.parameters), guesses[0]))
    return _distinct([one for one in found if one.shows_peaks])
