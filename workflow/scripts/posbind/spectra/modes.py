"""The scaled vibrational energies that a positron can excite."""

from dataclasses import dataclass

import numpy as np

from posbind.storage import PathLike, Record, read_json, reader, rows_of, write_json
from posbind.units import MEV, WAVENUMBER, Array


@dataclass(frozen=True, eq=False)
class Modes:
    energies: Array
    is_ch_stretch: np.ndarray

    @property
    def ch_stretches(self) -> Array:
        return np.asarray(self.energies[self.is_ch_stretch])


def mode_rows(modes: Modes) -> list[Record]:
    return rows_of(
        {
            "energy_meV": (modes.energies / MEV).tolist(),
            "wavenumber_per_cm": (modes.energies / WAVENUMBER).tolist(),
            "ch_stretch": modes.is_ch_stretch.tolist(),
        }
    )


def write_modes(path: PathLike, modes: Modes, settings: Record) -> None:
    write_json(path, mode_rows(modes), settings)


@reader
def read_modes(path: PathLike) -> Modes:
    rows = read_json(path)
    energies = np.array([row["energy_meV"] for row in rows]) * MEV
    return Modes(energies, np.array([row["ch_stretch"] for row in rows], dtype=bool))
