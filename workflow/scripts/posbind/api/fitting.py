"""A binding energy from a measured scan, for Python and for `posbind fit`."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from posbind.api.finished import Folder
from posbind.api.fit_inputs import FitInputs, inputs_from
from posbind.errors import InputError
from posbind.laboratory.assignment import Guess
from posbind.laboratory.lineshape import lineshape
from posbind.laboratory.scan import Measured, measured_from, read_measured
from posbind.laboratory.scan_doubts import GUESS_ERROR_MEV, scan_warnings
from posbind.laboratory.scan_fit import MIN_POINTS, Fitted, fit_measured
from posbind.laboratory.scan_result import ScanFit, result_of
from posbind.molecules.measurements import measurement_of
from posbind.report.scan_fit import fit_title
from posbind.support.storage import PathLike
from posbind.units import EV, MEV


def _in_range(measured: Measured, limits: Sequence[float] | None) -> Measured:
    if limits is None:
        return measured
    if np.shape(limits) != (2,):
        raise InputError("`range` takes two energies in meV, the lowest and the highest.")
    low, high = sorted(limits)
    chosen = (measured.energies / MEV > low - 1e-9) & (measured.energies / MEV < high + 1e-9)
    if not chosen.any():
        raise InputError(f"No point lies between {low:g} and {high:g} meV. --range is in meV.")
    return measured.at(chosen)


def _below_one_ev(measured: Measured) -> Measured:
    """No fundamental comes near that, and the model's memory grows with the scan's length."""
    is_kept = measured.energies <= EV
    if is_kept.all():
        return measured
    note = f"{(~is_kept).sum()} of the {len(is_kept)} points lie above 1 eV"
    if is_kept.sum() < MIN_POINTS:
        raise InputError(f"{note}, where no resonance can be. Check the energy unit.")
    return replace(measured.at(is_kept), notes=(*measured.notes, f"{note}, and are left out."))


def _in_mev(energy: float | None) -> float | None:
    return None if energy is None else float(energy / MEV)


def fit_with(
    measured: Measured,
    inputs: FitInputs,
    resonances: str = "auto",
    states: int = 1,
    near: float | None = None,
) -> tuple[ScanFit, Fitted]:
    """The result, and the fit behind it. `near` is in meV."""
    if resonances not in ("auto", "ch", "all") or states not in (1, 2):
        raise InputError("`resonances` is auto, ch or all, and `states` is 1 or 2.")
    if near is not None and not 0 <= near < math.inf:
        raise InputError(f"--near {near:g} is no binding energy. Give it in meV, from 0 up.")
    error, shape = inputs.model_error or GUESS_ERROR_MEV * MEV, inputs.shape
    expected = inputs.predicted if near is None else near * MEV, inputs.predicted_second
    guesses = [None if binding is None else Guess(binding, error) for binding in expected]
    shapes = [shape, inputs.second_shape or lineshape(shape.modes, shape.beam)][:states]
    # The matrices are small, and several threads would only wait for each other.
    with threadpool_limits(1):
        fitted = fit_measured(
            measured, shapes, inputs.mode_errors, guesses, resonances, inputs.spread
        )
    molecule = inputs.molecule
    known = molecule and measurement_of(molecule, inputs.measurements)
    result = replace(
        result_of(fitted),
        predicted_meV=_in_mev(inputs.predicted),
        model_error_meV=_in_mev(inputs.model_error),
        predicted_second_meV=_in_mev(inputs.predicted_second),
        measured_meV=known.binding_meV if known else None,
        measured_error_meV=known.error_meV if known else None,
        measured_source=known.source if known else None,
        near_meV=near,
        formula=molecule.formula if molecule else None,
        smiles=molecule.labelled_smiles if molecule else None,
    )
    doubts = scan_warnings(fitted, result, resonances, inputs.mode_errors)
    return replace(result, warnings=[*measured.notes, *inputs.warnings, *doubts]), fitted


def _plot_path(plot: PathLike, *sources: Any) -> Path:
    png = Path(plot).expanduser().with_suffix(".png")
    for source in sources:
        if isinstance(source, Path) and png.with_suffix(".csv").resolve() == source.resolve():
            raise InputError(f"The plot's data would overwrite {source}. Choose another --plot.")
    return png


def fit_scan(
    scan: PathLike | ArrayLike,
    molecule: str,
    beam: str,
    *,
    unit: str | None = None,
    broaden: float | str | None = None,
    modes: PathLike | None = None,
    resonances: str = "auto",
    states: int = 1,
    range: Sequence[float] | None = None,
    near: float | None = None,
    plot: PathLike | None = None,
    directory: PathLike | Folder = ".",
    config: Mapping[str, Any] | None = None,
) -> ScanFit:
    """`scan` is a file, or the arrays (energy, Z_eff) or (energy, Z_eff, error).

    The options are those of `posbind fit`. Nothing is written unless `plot` names a file.
    """
    source = Path(scan).expanduser() if isinstance(scan, str | os.PathLike) else scan
    table = None if modes is None else Path(modes).expanduser()
    png = None if plot is None else _plot_path(plot, source, table)
    whole = read_measured(source, unit) if isinstance(source, Path) else measured_from(source, unit)
    if not isinstance(directory, Folder):
        directory = Folder(Path(directory).expanduser(), overrides=config or {})
    measured = _below_one_ev(_in_range(whole, range))
    inputs = inputs_from(directory, molecule, beam.lower(), table, broaden)
    inputs = replace(inputs, measurements=directory.project.measurements)
    result, fitted = fit_with(measured, inputs, resonances, states, near)
    if png is None:
        return result
    from posbind.report.figures.fit import save_scan

    save_scan(fitted.within(whole), fit_title(result, molecule), png)
    return replace(result, plot=str(png))
