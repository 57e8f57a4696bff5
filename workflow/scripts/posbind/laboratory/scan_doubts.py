"""What should make a user doubt a fit of a scan."""

from collections.abc import Iterator

import numpy as np
from scipy.signal import find_peaks

from posbind.laboratory.assignment import RIVAL
from posbind.laboratory.scan_fit import Fitted
from posbind.laboratory.scan_result import ScanFit
from posbind.units import MEV, WAVENUMBER, Array
from posbind.vibrations.modes import MEASURED_ERROR

POOR_CHI2 = 2.0
# The measured values have no errors of their own. The best are good to about this.
MEASURED_ERROR_MEV = 5.0
# Where there is no model error to give a guess.
GUESS_ERROR_MEV = 15.0


def _of_assignment(fitted: Fitted, result: ScanFit) -> Iterator[str]:
    def listed(is_meant: np.ndarray) -> str:
        chosen = (fitted.others[index] for index in np.flatnonzero(is_meant))
        return " or ".join(" with ".join(f"{b / MEV:.0f}" for b in states) for states in chosen)

    if (is_close := fitted.is_close).any():
        how, remedy = "about equally well", "choose with --near"
        if fitted.odds.min() < 0:
            how, remedy = "as well or better", "leave out --resonances ch"
        yield (
            f"The fit is ambiguous: {listed(is_close)} meV fits {how}, with the peaks given to "
            f"other modes. Measure over a wider range, or {remedy}."
        )
    is_better = ~is_close & (fitted.gaps < -RIVAL)
    if result.second_binding_meV is None and (second := result.predicted_second_meV):
        misses = np.abs(np.ravel(fitted.others) / MEV - second)
        if (is_second := is_better & (misses < 3 * (result.model_error_meV or 0))).any():
            yield f"The scan may show a second state, at {listed(is_second)} meV. Try --states 2."
            return
    if is_better.any():
        yield (
            f"The scan alone is fitted better by {listed(is_better)} meV, with the peaks given to "
            "other modes. The expected binding energy decided against that."
        )


def _of_method(fitted: Fitted, asked: str) -> Iterator[str]:
    chosen, final = fitted.chosen, fitted.final
    if asked == "auto" and fitted.resonances == "all" and chosen.solution.model.bands.has_peak:
        why = "is not clear in" if chosen.is_inside[0, 0] else "lies outside"
        yield (
            f"The C–H peak, due at {chosen.summits[0, 0] / MEV:.0f} meV, {why} this scan. So all "
            "the other resonances were fitted in its place."
        )
    if not final.has_both_flanks[fitted.band]:
        yield (
            "The scan holds only one flank of the peak that the fit rests on, so the result may be "
            "far off. Measure on both sides of it."
        )
    elif not final.rises_to(fitted.band):
        yield (
            "The scan hardly rises towards the peak that the fit rests on. If that is only the "
            "edge of a shelf, the result means nothing. Look at the plot, or measure for longer."
        )


def _unexplained(fitted: Fitted) -> float | None:
    """The place of a further resonance that is over half as tall as the tallest band.

    From the fitted window up, it is held against the peak that the fit rests on instead.
    """
    chosen, model = fitted.chosen, fitted.chosen.solution.model
    energies, rest = model.measured.energies, chosen.terms[:, model.parts["bands"].stop :].sum(1)
    views = [(rest / chosen.band_terms.sum(axis=(1, 2)).max(), np.ones(len(rest), bool))]
    band = 0 if fitted.resonances == "ch" else chosen.main_band
    is_from_window = energies >= energies[fitted.used][0]
    views += zip(chosen.shares(rest, band), chosen.is_clear & is_from_window, strict=True)
    for shares, counts in views:
        peaks = find_peaks(shares, prominence=0.5)[0]
        if len(peaks := peaks[counts[peaks]]):
            return float(energies[peaks[rest[peaks].argmax()]])
    return None


def _of_shape(fitted: Fitted) -> Iterator[str]:
    chosen, solution = fitted.chosen, fitted.final.solution
    model, beam = chosen.solution.model, solution.shapes[0].blurred_beam
    label = model.shapes[0].blurred_beam
    widest = np.hypot(label.sigma_meV, model.spread / MEV)
    theta, sigma = beam.theta_meV / label.theta_meV, beam.sigma_meV
    if min(theta, sigma / label.sigma_meV) < 0.6 or max(theta, sigma / widest) > 1.6:
        yield (
            f"The peaks have θ = {beam.theta_meV:.0f} and σ = {sigma:.0f} meV, where "
            f"{label.theta_meV:g} and {label.sigma_meV:.0f} were expected. Check --beam, and "
            "--broaden for a flexible molecule."
        )
    elif fitted.better_theta_mev:
        yield (
            f"A beam with θ = {fitted.better_theta_mev:.0f} meV fits better than this one, with "
            f"{label.theta_meV:g}. Check --beam."
        )
    if (place := _unexplained(fitted)) is not None:
        yield (
            f"No fundamental explains the peak near {place / MEV:.0f} meV. Unless it is a "
            "combination band or a second state's, these data do not match this molecule's modes."
        )
    if (fitted.reduced_chi2 or 0) > POOR_CHI2:
        yield (
            "The fit is poor, and its error has been raised to match: these data do not match this "
            "molecule's modes well. Check --beam, the molecule and the table's errors, or try "
            "--modes or --broaden."
        )


def _of_others(result: ScanFit) -> Iterator[str]:
    """Against the values that were known before."""
    model_error = result.model_error_meV or GUESS_ERROR_MEV
    first = result.binding_meV, result.total_error_meV
    second = result.second_binding_meV, result.second_total_error_meV
    for (value, error), known, its_error, name in (
        (first, result.predicted_meV, model_error, "the predicted"),
        (
            first,
            result.measured_meV,
            result.measured_error_meV or MEASURED_ERROR_MEV,
            "the measured",
        ),
        (first, result.near_meV, model_error, "--near"),
        (second, result.predicted_second_meV, model_error, "the second state's predicted"),
    ):
        if value and error and known is not None:
            errors = abs(value - known) / np.hypot(error, its_error)
            if errors > 2:
                yield (
                    f"The fitted {value:.0f} meV disagrees with {name} {known:.0f} meV by "
                    f"{errors:.1f} errors. Check in the plot that the peaks are rightly assigned."
                )


def _of_states(result: ScanFit) -> Iterator[str]:
    """A second C–H peak, with the first below it, can pass for one state's peak and lower modes."""
    fitted, first, second = result.binding_meV, result.predicted_meV, result.predicted_second_meV
    if result.second_binding_meV is None:
        if first and second and abs(fitted - second) < abs(fitted - first):
            yield (
                f"This may be the second state, which is predicted at {second:.0f} meV, with the "
                f"first at {first:.0f} meV. Try --states 2."
            )
    elif first is not None and not second:
        yield (
            "The model gives this molecule no second state, so the lower peak may belong to other "
            "modes. Compare with --resonances all."
        )
    elif result.one_state_suffices and (first is None or result.near_meV is not None):
        yield (
            f"One state at {result.second_binding_meV:.0f} meV fits about equally well, with the "
            "lower peak given to other modes. Decide by the predicted binding energies."
        )


def _of_modes(fitted: Fitted, errors: Array) -> Iterator[str]:
    """Computed modes are known by their errors, which they keep when copied to a table."""
    is_computed = errors.max() > 1.01 * MEASURED_ERROR * WAVENUMBER
    if is_computed and not fitted.final.solution.model.bands.has_peak:
        yield (
            "The molecule has no C–H peak, and such fits to computed modes are mostly wrong. Give "
            "measured --modes, and start the scan as low as you can."
        )


def scan_warnings(fitted: Fitted, result: ScanFit, asked: str, mode_errors: Array) -> list[str]:
    """`asked` is the choice of resonances as the user made it."""
    of_fit = *_of_assignment(fitted, result), *_of_method(fitted, asked)
    of_fit += (*_of_modes(fitted, mode_errors),)
    return [*of_fit, *_of_others(result), *_of_states(result), *_of_shape(fitted)]
