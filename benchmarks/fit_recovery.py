"""Does `posbind fit` recover ε_b from scans like real ones? About a quarter of an hour.

Usage: fit_recovery.py [one | two]. A scan is made from measured fundamentals, each with the
computed intensity of the mode of the same rank, at the measured ε_b. It is fitted with frequencies
and a prediction that never saw the molecule, and the measured ε_b is kept from the warnings.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np
import scans
from computed_modes import modes_of
from report import DATA, publish

from posbind.api.fit_inputs import FitInputs
from posbind.api.fitting import fit_with
from posbind.config.schema import BEAMS
from posbind.errors import InputError
from posbind.laboratory.band_errors import with_peak_averaged
from posbind.laboratory.lineshape import lineshape
from posbind.molecules.measurements import measurements
from posbind.positron.accuracy import model_error_mev
from posbind.support.storage import Record, read_table
from posbind.units import MEV, WAVENUMBER
from posbind.vibrations.modes import Modes

SEED = 2026
MEASURED = {known.name: known for known in measurements()}
# The words of the warnings that say that the value may be wrong.
DOUBTS = ("ambiguous", "disagrees", "fitted better", "one flank", "do not match", "mostly wrong")
DOUBTS += ("hardly rises",)
# From dodecane to eicosane: the least and the greatest of each state's binding energy.
TWO_STATES_MEV = ([225, 15], [290, 110])


@cache
def molecules() -> dict[str, tuple[Modes, Modes]]:
    """Those with measured fundamentals and ε_b: each one's true modes, and its computed ones."""
    rows, pairs = read_table(DATA / "fundamentals.csv"), {}
    for name in dict.fromkeys(row["molecule"] for row in rows if row["molecule"] in MEASURED):
        its = [row for row in rows if row["molecule"] == name]
        measured, computed, errors = (
            np.array([float(row[key]) for row in its]) * WAVENUMBER
            for key in ("measured_per_cm", "leave_one_out_per_cm", "error_per_cm")
        )
        is_ch_stretch = np.array([row["ch_stretch"] == "True" for row in its])
        modes = Modes(computed, is_ch_stretch, modes_of(name).intensities, errors=errors)
        pairs[name] = replace(modes, energies=measured), modes
    return pairs


@cache
def prediction(name: str) -> tuple[float, float]:
    """The response model's without this molecule, and its model error."""
    rows = read_table(DATA / "parity.csv")
    (row,) = (row for row in rows if (row["molecule"], row["model"]) == (name, "response"))
    value, molecule = float(row["leave_one_out_meV"]), MEASURED[name].molecule
    return value * MEV, model_error_mev(molecule, "response", value) * MEV


def inputs_for(modes: Modes, beam: str, predicted: float | None, error: float) -> FitInputs:
    errors = with_peak_averaged(modes.errors, modes.is_peak)
    return FitInputs(None, lineshape(modes, BEAMS[beam]), errors, predicted, [], model_error=error)


def trials(has_peak: bool, beam: str, guess: str, method: str, repeats: int, seed: int) -> Iterator:
    """Each scan's molecule, miss, stated error, and whether it was doubted. A refusal is NaN."""
    generator = np.random.default_rng(seed)
    for name, (true, computed) in molecules().items():
        truth, (predicted, error) = MEASURED[name].binding_meV * MEV, prediction(name)
        for repeat in range(repeats if computed.is_peak.any() == has_peak else 0):
            scan = scans.simulated(true, truth, BEAMS[beam], generator)
            far = truth + 3 * error * (1 if repeat % 2 or truth < 3 * error else -1)
            expected = {"predicted": predicted, "3 errors off": far, "none": None}[guess]
            try:
                fit, _ = fit_with(scan, inputs_for(computed, beam, expected, error), method)
            except InputError:
                yield name, np.nan, np.nan, True
                continue
            is_doubted = any(word in warning for word in DOUBTS for warning in fit.warnings)
            yield name, fit.binding_meV - truth / MEV, fit.total_error_meV, is_doubted


def percent(chosen: np.ndarray) -> float:
    return round(100 * float(np.mean(chosen)), 1)


def recovery(has_peak, beam, guess="predicted", method="auto", repeats=10, seed=SEED) -> Record:
    found = trials(has_peak, beam, guess, method, repeats, seed)
    misses, errors, is_doubted = np.array([values for _, *values in found], dtype=float).T
    is_fitted = ~np.isnan(misses)
    return {
        "molecules": "C–H" if has_peak else "others",
        "beam": beam,
        "prediction": guess,
        "resonances": method,
        "scans": len(misses),
        "refused_percent": percent(~is_fitted),
        "within_6_meV_percent": percent(np.abs(misses) < 6),
        "silently_far_percent": percent((np.abs(misses) > 15) & (is_doubted == 0)),
        "doubted_percent": percent(is_doubted),
        "median_miss_meV": round(float(np.nanmedian(misses)), 1) + 0.0,
        "covered_percent": percent((np.abs(misses) < 1.96 * errors)[is_fitted]),
    }


def two_state_trials(beam: str, ratios: tuple[float, float], count: int, seed: int) -> Iterator:
    """The misses and their errors. The true modes are hexadecane's, moved within their errors."""
    generator, computed = np.random.default_rng(seed), modes_of("hexadecane")
    errors, error = with_peak_averaged(computed.errors, computed.is_peak), 17 * MEV
    for _ in range(count):
        truth, spread = generator.uniform(*TWO_STATES_MEV) * MEV, generator.uniform(5, 20)
        moves = generator.normal(0, computed.errors)
        moves[computed.is_peak] += generator.normal(0, errors[computed.is_peak].mean())
        true = replace(computed, energies=np.maximum(computed.energies + moves, MEV))
        energies = scans.scanned(true.energies.max() - truth[1])
        wider = scans.widened(BEAMS[beam], generator, spread)
        (first, tall), (second, low) = (
            scans.one_state(energies, true, binding, wider, generator, binding > truth[1])
            for binding in truth
        )
        ratio = np.exp(generator.uniform(*np.log(ratios)))
        # The scan lasts until the lower peak can be seen.
        curve, height = first / tall + second / low / ratio, min(1, 3 / ratio)
        scan = scans.counted(energies, curve, height, generator)
        expected = np.maximum(generator.normal(truth, error), MEV)
        inputs = inputs_for(computed, beam, expected[0], error)
        inputs = replace(inputs, predicted_second=expected[1], spread=15 * MEV)
        try:
            fit, _ = fit_with(scan, inputs, states=2)
        except InputError:
            continue
        misses = np.array([fit.binding_meV, fit.second_binding_meV]) - truth / MEV
        yield misses, [fit.total_error_meV, fit.second_total_error_meV]


def two_state_recovery(beam, ratios, count=40, seed=SEED) -> Record:
    misses, errors = np.array(list(two_state_trials(beam, ratios, count, seed))).transpose(1, 2, 0)
    row = {"beam": beam, "height_ratio": "{:g} to {:g}".format(*ratios)}
    row["fitted_percent"] = round(100 * misses.shape[1] / count)
    for state, miss, error in zip(("first", "second"), misses, errors, strict=True):
        row |= {
            f"{state}_rms_miss_meV": round(float(np.sqrt(np.mean(miss**2))), 1),
            f"{state}_covered_percent": percent(np.abs(miss) < 1.96 * error),
        }
    return row


def main(*parts: str) -> None:
    if "one" in parts:
        rows = [recovery(True, beam) for beam in BEAMS]
        rows += [recovery(True, beam, "3 errors off") for beam in BEAMS]
        rows += [recovery(True, "bgt", "none", repeats=4)]
        rows += [recovery(True, "bgt", method="all", repeats=4)]
        publish("fit_recovery", rows + [recovery(False, beam) for beam in BEAMS])
    if "two" in parts:
        ranges = (0.5, 5), (5, 30)
        rows = [two_state_recovery(beam, ratios, 25) for beam in BEAMS for ratios in ranges]
        publish("two_state_recovery", rows)


if __name__ == "__main__":
    main(*sys.argv[1:] or ("one", "two"))
