"""From a measured scan back to ε_b: assign its peaks, and then fit those that the method names."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from posbind.errors import InputError
from posbind.laboratory.assignment import (
    RIVAL,
    Assignment,
    Guess,
    of_one_state,
    of_two_states,
    tempered,
)
from posbind.laboratory.background import background_of
from posbind.laboratory.bands import bands_of
from posbind.laboratory.lineshape import Lineshape
from posbind.laboratory.scan import Measured
from posbind.laboratory.scan_errors import Errors, settled, with_errors
from posbind.laboratory.scan_model import WEAKEST, ScanModel, Solution
from posbind.settings import Beam
from posbind.units import MEV, Array

MIN_POINTS = 8
# In the band's errors.
_FARTHEST_SHIFT = 4.0
# In χ². The prior of the further resonances is loose, so even a wrong beam loses little.
_BETTER = 2.0
_CHECK = "Check the molecule, the beam and the energy unit"


@dataclass(frozen=True, eq=False)
class Fitted:
    """`final` is the fit to the points that are `used`, and `chosen` the assignment behind it.

    `others` are the remaining assignments. Each one's `gap` is how much worse in χ² it fits the
    whole scan, and its `odds` add how much less the guesses favour it.
    """

    measured: Measured
    resonances: str
    final: Assignment
    errors: Errors
    reduced_chi2: float | None
    used: np.ndarray
    chosen: Assignment
    others: list[Array]
    gaps: Array
    odds: Array
    one_state_suffices: bool
    better_theta_mev: float | None

    def within(self, whole: Measured) -> "Fitted":
        """As a part of the scan from which a range was cut."""
        low, high = self.measured.energies[self.used][[0, -1]]
        return replace(
            self, measured=whole, used=(whole.energies >= low) & (whole.energies <= high)
        )

    @property
    def is_close(self) -> np.ndarray:
        """For each of the others, whether it is left open.

        A slight lead in the scan and a slight lead by the guesses do not add up to a clear one: a
        guess that is far off would otherwise choose a wrong way in silence.
        """
        by_either = np.maximum(self.gaps, self.odds - self.gaps)
        return np.asarray(np.minimum(by_either, self.odds) < RIVAL)

    @property
    def band(self) -> int:
        """The one that the result rests on most."""
        return 0 if self.resonances == "ch" else self.final.main_band


def _narrowest(shapes: Sequence[Lineshape]) -> Beam:
    """The profile that the background's resonances get."""
    return min((shape.blurred_beam for shape in shapes), key=lambda beam: beam.sigma_meV)


def _model(
    measured: Measured, shapes: Sequence[Lineshape], mode_errors: Array, spread: float
) -> ScanModel:
    """For the assignment, in which no point is trusted beyond a hundredth of its height."""
    assert measured.errors is not None
    shape, floor = shapes[0], 0.01 * (measured.zeff - measured.zeff.min())
    measured = replace(measured, errors=np.hypot(measured.errors, floor))
    background = background_of(measured, shape.beam, is_local=len(shapes) > 1)
    bands = bands_of(shape.modes, mode_errors, shape.beam)
    return ScanModel(measured, tuple(shapes), bands, background, spread)


def _assignments(
    model: ScanModel, guesses: Sequence[Guess | None], resonances: str
) -> list[Assignment]:
    is_of_two = len(model.shapes) > 1
    if is_of_two and resonances == "all":
        raise InputError("Two states are read off their C–H peaks. Leave out --resonances all.")
    if (is_of_two or resonances == "ch") and not model.bands.has_peak:
        raise InputError("The molecule has no C–H stretch. Fit one state with --resonances all.")
    if is_of_two:
        found, lacking = of_two_states(model, guesses), "two clear C–H peaks"
    else:
        found, lacking = of_one_state(model, guesses[0]), "clear resonance of a bound positron"
    if found and resonances == "ch" and not any(one.shows_peaks for one in found):
        found, lacking = [], "clear C–H peak"
    if not found:
        other = "fit one state, " if is_of_two else ""
        other = other or ("try --resonances all, " if resonances == "ch" else "")
        raise InputError(f"The data show no {lacking}. {_CHECK}, {other}or measure for longer.")
    return found


def _window(chosen: Solution) -> np.ndarray:
    """The points of the C–H peaks, and any between them."""
    energies, states = (
        chosen.model.measured.energies,
        zip(chosen.shapes, chosen.binding, strict=True),
    )
    windows = np.array([shape.window(binding) for shape, binding in states])
    for low, high in windows:
        if (count := ((energies >= low) & (energies <= high)).sum()) < MIN_POINTS:
            raise InputError(
                f"Only {count} points lie near the C–H peak, from {low / MEV:.0f} to "
                f"{high / MEV:.0f} meV. Give at least {MIN_POINTS} there."
            )
    return np.asarray((energies >= windows.min()) & (energies <= windows.max()))


def _better_theta(solution: Solution) -> float | None:
    """Further resonances can make up the tail of a warmer beam, and so hide a wrong label."""
    model, beam = solution.model, solution.model.shapes[0].beam
    if beam.theta_meV > beam.sigma_meV:
        return None
    warmer = beam.model_copy(update={"theta_meV": 4 * beam.theta_meV})
    other = replace(model, shapes=tuple(replace(shape, beam=warmer) for shape in model.shapes))
    refit = other.refined(other.start(solution.binding))
    return refit.shapes[0].beam.theta_meV if refit.cost < solution.cost - _BETTER else None


def check_result(solution: Solution, errors: Errors) -> None:
    """Refuses one that lies on a bound, or that has moved a band too far."""
    bands = solution.model.bands
    for binding, error in zip(solution.binding, np.hypot(*errors.binding), strict=True):
        if binding < WEAKEST:
            raise InputError(
                "The fit ends on its bound, a binding energy of zero. If the peak is rightly "
                f"assigned, the state binds by less than about {2 * error / MEV:.0f} meV. "
                f"{_CHECK}, or choose another assignment with --near."
            )
        if binding > bands.modes.energies.max() - WEAKEST or error > 50 * MEV:
            raise InputError(f"These data do not fix the binding energy. {_CHECK}, and --range.")
    band = int(np.abs(solution.shifts).argmax())
    if (shift := abs(solution.shifts[band])) > _FARTHEST_SHIFT:
        raise InputError(
            f"The fit had to move the {bands.name(band)} at {bands.centres[band] / MEV:.0f} meV by "
            f"{shift:.0f} times its error, so these data do not match this molecule's modes. "
            f"{_CHECK}, give measured --modes, or choose another assignment with --near."
        )


def fit_measured(
    measured: Measured,
    shapes: Sequence[Lineshape],
    mode_errors: Array,
    guesses: Sequence[Guess | None] = (None, None),
    resonances: str = "auto",
    spread: float = 0.0,
) -> Fitted:
    """With a state for each of the `shapes`. `spread` is the conformers', if those leave it out."""
    if (distinct := len(np.unique(measured.energies))) < MIN_POINTS:
        raise InputError(f"Only {distinct} energies lie in the range. Give at least {MIN_POINTS}.")
    if not ((measured.energies > 0) & (measured.energies < shapes[0].modes.energies.max())).any():
        raise InputError(f"No resonance can lie within these energies. {_CHECK}.")
    count = len(measured.zeff)
    given, has_errors, measured = measured, measured.errors is not None, with_errors(measured)
    model = _model(measured, shapes, mode_errors, spread)
    found = _assignments(model, guesses, resonances)
    unit = max(1.0, found[0].solution.chi2 / count)
    misfits = tempered(np.array([one.misfit for one in found]) / unit) + [one.lack for one in found]
    totals = misfits + [one.surprise(guesses) for one in found]
    # An assignment that the method cannot fit is still a rival.
    best = np.where([resonances != "ch" or o.shows_peaks for o in found], totals, np.inf).argmin()
    chosen, is_other = found[best], np.arange(len(found)) != best

    resonances = "ch" if resonances != "all" and chosen.shows_peaks else "all"
    used = _window(chosen.solution) if resonances == "ch" else np.ones(count, bool)
    part = measured.at(used)
    background = background_of(part, _narrowest(chosen.solution.shapes), is_local=True)
    local = replace(chosen.solution.model, measured=part, background=background).assigned(
        chosen.solution.binding
    )
    first = local.refined(chosen.solution.parameters)
    solution, errors, reduced = settled(first, has_errors)
    check_result(solution, errors)

    suffices = False
    if len(shapes) > 1:
        single = replace(model, shapes=model.shapes[1:])
        second = chosen.solution.binding[1:]
        alone = single.assigned(second).refined(single.start(second))
        suffices = (alone.cost - chosen.solution.cost) / unit < RIVAL
    return Fitted(
        measured=given,
        resonances=resonances,
        final=Assignment(solution),
        errors=errors,
        reduced_chi2=reduced if has_errors else None,
        used=used,
        chosen=chosen,
        others=[one.solution.binding for one in found if one is not chosen],
        gaps=(misfits - misfits[best])[is_other],
        odds=(totals - totals[best])[is_other],
        one_state_suffices=bool(suffices),
        better_theta_mev=_better_theta(first),
    )
