"""What `posbind fit` knows of the molecule: its modes and their errors, the beam and the gas."""

from argparse import Namespace
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from posbind.cli.directory import finished_run
from posbind.config.cautions import mode_cautions
from posbind.config.project import Project
from posbind.errors import InputError, nearest
from posbind.molecules.identify import identify
from posbind.molecules.molecule import Molecule
from posbind.package_data import fitted
from posbind.settings import Beam
from posbind.spectra.fit import Lineshape, lineshape
from posbind.spectra.mode_table import read_modes_with_notes
from posbind.spectra.modes import Modes, read_modes
from posbind.storage import read_header
from posbind.thermal.average import thermal_average
from posbind.thermal.ensemble import read_ensemble
from posbind.units import MEV, WAVENUMBER, Array

# In cm⁻¹. One factor on 6-31G misses by this much, and a measured band is this well defined.
SINGLE_FACTOR_ERROR, MEASURED_ERROR = 34.0, 4.0


@dataclass(frozen=True, eq=False)
class FitInputs:
    """`molecule` is None for modes stored in format 1, and `predicted` without an ensemble."""

    molecule: Molecule | None
    shape: Lineshape
    mode_errors: Array
    predicted: float | None
    warnings: list[str]


def _beam(project: Project, molecule: str, name: str) -> Beam:
    beams = project.subjects.get(molecule, project).options.beams
    if name not in beams:
        raise InputError(
            f"Unknown beam {name!r}. {nearest(name, beams)} Add new ones to config/config.yaml."
        )
    return beams[name]


def _stored_modes(path: Path) -> tuple[Molecule | None, Modes, Array]:
    modes, settings = read_modes(path), read_header(path)["settings"]
    errors = np.full(len(modes.energies), SINGLE_FACTOR_ERROR)
    if settings.get("measured"):
        errors[:] = MEASURED_ERROR
    elif isinstance(settings.get("scale"), dict):
        known = fitted("scale_factors")["leave_one_out_per_cm"]
        errors = np.where(modes.is_peak, known["mean_ch_stretch"], known["mode"])
    return Molecule(**settings["molecule"]) if "molecule" in settings else None, modes, errors


def fit_inputs(options: Namespace) -> FitInputs:
    run, name = finished_run(options), options.molecule
    project = run.project
    molecule: Molecule | None
    if options.modes is None:
        path = run.modes(name)
        (molecule, modes, errors), name = _stored_modes(path), path.parent.name
        warnings = run.warnings(path, name)
        if name in project.subjects and not warnings:
            warnings = mode_cautions(project.subjects[name])
    else:
        known = project.subjects.get(name) or identify(name)
        molecule = known.molecule
        modes, notes = read_modes_with_notes(options.modes, molecule)
        warnings = [*known.notes, *notes]
        errors = np.full(len(modes.energies), MEASURED_ERROR)
    shape, predicted = lineshape(modes, _beam(project, name, options.beam)), None
    if options.broaden is None:
        with suppress(InputError):
            path, doubts = run.ensemble(name)
            predicted = thermal_average(read_ensemble(path)).mean * MEV
            warnings += doubts
    else:
        path = run.ensemble_at(name, options.broaden)
        average = thermal_average(read_ensemble(path))
        predicted = average.mean * MEV
        warnings += run.warnings(path, name)
        shape = lineshape(modes, shape.beam, average.binding * MEV, average.populations)
    return FitInputs(molecule, shape, errors * WAVENUMBER, predicted, warnings)
