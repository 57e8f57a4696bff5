"""The binding energies that have been measured."""

from dataclasses import dataclass
from functools import cache

from posbind.molecules.molecule import Molecule, from_smiles
from posbind.package_data import reference_table


@dataclass(frozen=True)
class Measurement:
    name: str
    molecule: Molecule
    binding_meV: float


@cache
def measurements() -> list[Measurement]:
    return [
        Measurement(row["molecule"], from_smiles(row["smiles"]), float(row["binding_meV"]))
        for row in reference_table("measured_binding")
    ]
