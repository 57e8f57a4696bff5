"""`posbind fit`."""

from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from posbind.cli.fit_inputs import FitInputs, fit_inputs
from posbind.errors import InputError
from posbind.figures.chart import chart_rows, save_chart
from posbind.figures.fit import curve_panels
from posbind.spectra.fit import fit_peak, peak_can_lie_in
from posbind.spectra.measured import Measured, read_measured
from posbind.spectra.resonance_fit import fit_resonances, peak_error
from posbind.storage import Record, write_table
from posbind.units import MEV, Array

POOR_CHI2 = 2.0
# How far a predicted binding energy may be off before it misleads about what is in range.
PREDICTION_MARGIN = 30 * MEV
Fitted = tuple[Record, Measured, Callable[[Array], Array]]


def _in_range(measured: Measured, limits: list[float] | None) -> Measured:
    if limits is None:
        return measured
    low, high = sorted(limits)
    chosen = (measured.energies / MEV > low - 1e-9) & (measured.energies / MEV < high + 1e-9)
    if not chosen.any():
        raise InputError(f"No point lies between {low:g} and {high:g} meV. --range is in meV.")
    return measured.at(chosen)


def _has_peak_in_range(measured: Measured, inputs: FitInputs) -> bool:
    if not peak_can_lie_in(measured, inputs.shape):
        return False
    if inputs.predicted is None:
        return True
    expected = inputs.shape.modes.ch_stretches.mean() - inputs.predicted
    low, high = measured.energies[[0, -1]]
    return bool(low - PREDICTION_MARGIN < expected < high + PREDICTION_MARGIN)


def _peak(measured: Measured, inputs: FitInputs) -> Fitted:
    shape, modes = inputs.shape, inputs.shape.modes
    fit = fit_peak(measured, shape)
    record = {
        "binding_meV": fit.binding / MEV,
        "binding_error_meV": fit.binding_error / MEV,
        "frequency_error_meV": peak_error(modes.ch_stretches, inputs.mode_errors[modes.is_peak])
        / MEV,
        "amplitude": fit.amplitude,
        "amplitude_error": fit.amplitude_error,
        "background": fit.background,
        "background_error": fit.background_error,
        "reduced_chi2": fit.reduced_chi2,
        "resonances": "ch",
        "rival_binding_meV": [rival / MEV for rival in fit.rivals],
    }
    return (
        record,
        measured.at(fit.used),
        lambda e: fit.amplitude * shape(e, fit.binding) + fit.background,
    )


def _all(measured: Measured, inputs: FitInputs) -> Fitted:
    fit = fit_resonances(measured, inputs.shape, inputs.mode_errors)
    record = {
        "binding_meV": fit.binding / MEV,
        "binding_error_meV": fit.binding_error / MEV,
        "frequency_error_meV": fit.frequency_error / MEV,
        "amplitude": float(fit.group_heights.max()),
        "amplitude_error": None,
        "background": fit.background,
        "background_error": None,
        "reduced_chi2": fit.reduced_chi2,
        "resonances": "all",
        "rival_binding_meV": [rival / MEV for rival in fit.rivals],
        "groups": [
            {
                "modes_meV": (inputs.shape.modes.energies[group] / MEV).round(2).tolist(),
                "height": float(height),
            }
            for group, height in zip(fit.groups.T, fit.group_heights, strict=True)
            if height
        ],
    }
    return record, measured, partial(fit.curve, inputs.shape)


def _fitted(measured: Measured, inputs: FitInputs, resonances: str) -> Fitted:
    if resonances == "ch":
        return _peak(measured, inputs)
    if resonances == "auto" and _has_peak_in_range(measured, inputs):
        # A peak that is too weak to see is as good as none.
        with suppress(InputError):
            return _peak(measured, inputs)
    return _all(measured, inputs)


def _warnings(record: Record, inputs: FitInputs) -> list[str]:
    warnings = list(inputs.warnings)
    if rivals := record["rival_binding_meV"]:
        others = " or ".join(f"{rival:.0f}" for rival in rivals)
        warnings.append(
            f"The fit is ambiguous: {others} meV fits about equally well, with the peaks given to "
            "other modes. Measure over a wider range, or decide by the predicted binding energy."
        )
    if (record["reduced_chi2"] or 0) > POOR_CHI2:
        remedy = "--resonances all, " * (record["resonances"] == "ch")
        warnings.append(
            "The fit is poor, so its error is too small: these data do not match this molecule's "
            f"modes well. Check the molecule and the table's errors, "
            f"or try {remedy}--modes or --broaden."
        )
    return warnings


def _text(record: Record) -> str:
    chi2 = record["reduced_chi2"]
    quality = "errors from the scatter" if chi2 is None else f"reduced chi² {chi2:.2f}"
    lines = [
        "binding energy: {binding_meV:.2f} ± {binding_error_meV:.2f} meV (statistical), "
        "± {frequency_error_meV:.1f} meV from the frequencies".format(**record)
    ]
    if record["resonances"] == "ch":
        lines.append("amplitude: {amplitude:.4g} ± {amplitude_error:.2g}".format(**record))
        lines.append("background: {background:.4g} ± {background_error:.2g}".format(**record))
    else:
        lines += [
            f"height of the modes at {np.mean(group['modes_meV']):.0f} meV: {group['height']:.4g}"
            for group in record["groups"]
        ]
        lines.append("background: {background:.4g}".format(**record))
    lines.append(f"{record['n_points']} points, {quality}; plot in {record['plot']}")
    if "formula" in record:
        lines.append("molecule: {formula}, {smiles}".format(**record))
    return "\n".join(lines)


def run(options: Namespace) -> tuple[Record, str]:
    png = (
        options.plot or options.spectrum.with_name(f"{options.spectrum.stem}_fit.png")
    ).with_suffix(".png")
    for own in filter(None, (options.spectrum, options.modes)):
        if png.with_suffix(".csv").resolve() == own.resolve():
            raise InputError(f"The plot's data would overwrite {own}. Choose another --plot.")
    measured = _in_range(read_measured(options.spectrum, options.unit), options.range)
    inputs = fit_inputs(options)
    record, used, curve = _fitted(measured, inputs, options.resonances)
    value = "{binding_meV:.1f} ± {binding_error_meV:.1f} ± {frequency_error_meV:.1f} meV"
    panels = curve_panels(
        used, curve, f"{options.molecule}: $\\varepsilon_b$ = {value.format(**record)}"
    )
    save_chart(panels, png, columns=1)
    write_table(png.with_suffix(".csv"), chart_rows(panels))
    warnings = [*measured.notes, *_warnings(record, inputs)]
    record |= {"n_points": len(used.zeff), "plot": str(png), "warnings": warnings}
    if inputs.molecule:
        record |= {"formula": inputs.molecule.formula, "smiles": inputs.molecule.labelled_smiles}
    return record, _text(record)
