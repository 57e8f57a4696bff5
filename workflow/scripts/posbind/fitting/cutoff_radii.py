"""Fit the cutoff radii of the atom types to measured binding energies, and to nothing else."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from posbind.fitting.response import NODES, Response
from posbind.molecules.atom_types import ATOM_TYPES, atom_types, chemical_class
from posbind.molecules.measured import measurements
from posbind.positron.parameters import PAPER_RHO
from posbind.storage import PathLike, Record, read_arrays, reader, write_arrays
from posbind.thermal.average import thermal_average
from posbind.thermal.ensemble import Ensemble
from posbind.units import Array

# A miss of this size is typical: 10 meV of measurement, and as much again of model.
MISFIT_MEV = 15.0
# The prior scales the paper's carbon radius by atomic size, to within this fraction.
PRIOR_WIDTH = 0.2
# Van der Waals radii in ångström (Bondi, J. Phys. Chem. 68, 441, 1964).
_SIZES = {"C": 1.70, "N": 1.55, "O": 1.52, "F": 1.47, "S": 1.80, "Cl": 1.75, "Br": 1.85}
PRIOR = {
    kind.radius: PAPER_RHO * _SIZES[kind.element] / _SIZES["C"]
    for kind in ATOM_TYPES.values()
    if kind.radius != "paper"
}


@dataclass(frozen=True, eq=False)
class ThermalResponse:
    """A molecule's conformers at the temperature of the measurements."""

    populations: Array
    conformers: list[Response]

    def binding_mev(self, radii: Mapping[str, float]) -> float:
        by_type = {name: radii.get(kind.radius, PAPER_RHO) for name, kind in ATOM_TYPES.items()}
        return float(
            self.populations @ [conformer.binding_mev(by_type) for conformer in self.conformers]
        )


def thermal_response(ensemble: Ensemble, conformers: Mapping[str, Response]) -> ThermalResponse:
    """With the conformers and weights of a user's run."""
    own = [conformers[conformer.label] for conformer in ensemble.conformers]
    return ThermalResponse(thermal_average(ensemble).populations, own)


def write_response(path: PathLike, response: ThermalResponse, settings: Record) -> None:
    arrays = {"populations": response.populations, "types": response.conformers[0].types}
    for i, conformer in enumerate(response.conformers):
        arrays |= {f"fixed{i}": conformer.fixed, f"terms{i}": conformer.terms}
    write_arrays(path, arrays, settings)


@reader
def read_response(path: PathLike) -> ThermalResponse:
    stored = read_arrays(path)
    types, count = stored["types"].tolist(), len(stored["populations"])
    conformers = [Response(types, stored[f"fixed{i}"], stored[f"terms{i}"]) for i in range(count)]
    return ThermalResponse(stored["populations"], conformers)


def fit_radii(data: Sequence[tuple[ThermalResponse, float]]) -> dict[str, float]:
    """The most probable radii, given pairs of a response and a measured binding energy."""
    centre = np.log(list(PRIOR.values()))

    def radii(logarithms: Array) -> dict[str, float]:
        return dict(zip(PRIOR, np.exp(logarithms).tolist(), strict=True))

    def residuals(logarithms: Array) -> Array:
        misses = [
            (response.binding_mev(radii(logarithms)) - measured) / MISFIT_MEV
            for response, measured in data
        ]
        return np.concatenate([misses, (logarithms - centre) / PRIOR_WIDTH])

    return radii(least_squares(residuals, centre, bounds=np.log(NODES[[0, -1]]), diff_step=1e-5).x)


def _errors(rows: Sequence[Record]) -> Record:
    misses = defaultdict(list)
    for row in rows:
        misses[row["chemical_class"]].append(row["error_meV"])
        if row["chemical_class"] not in ("alkane", "aromatic"):
            misses["non_aromatic"].append(row["error_meV"])
    return {
        name: {
            "count": len(values),
            "rms_meV": round(float(np.sqrt(np.mean(np.square(values)))), 1),
        }
        for name, values in sorted(misses.items())
    }


def cross_validated_fit(
    responses: Mapping[str, ThermalResponse], alkanes: Mapping[str, float]
) -> tuple[Record, list[Record]]:
    """The parameter file, and a row for each measurement with its leave-one-out prediction.

    `alkanes` holds their computed averages. They have no free radius, and only add their error.
    """
    measured = measurements()
    data = {
        m.name: (responses[m.name], m.binding_meV) for m in measured if not m.molecule.is_alkane
    }
    radii = {name: round(value, 3) for name, value in fit_radii(list(data.values())).items()}
    rows = []
    for m in measured:
        if m.molecule.is_alkane:
            in_sample = left_out = alkanes[m.name]
        else:
            without = fit_radii([pair for name, pair in data.items() if name != m.name])
            in_sample, left_out = (responses[m.name].binding_mev(r) for r in (radii, without))
        rows.append(
            {
                "molecule": m.name,
                "chemical_class": chemical_class(m.molecule),
                "measured_meV": m.binding_meV,
                "fitted_meV": in_sample,
                "leave_one_out_meV": left_out,
                "error_meV": left_out - m.binding_meV,
            }
        )
    counts = {
        name: sum(kind in atom_types(m.molecule) for m in measured)
        for name, kind in ATOM_TYPES.items()
    }
    return {"rho_bohr": radii, "measurements": counts, "errors": _errors(rows)}, rows
