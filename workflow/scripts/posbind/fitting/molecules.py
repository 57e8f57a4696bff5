"""The measured molecules as entries of a config, and which of them each fit needs."""

import numpy as np
from rdkit import Chem

from posbind.config.project import Project, Wanted
from posbind.conformers.selection import reference_label
from posbind.molecules.measured import Measurement, measurements
from posbind.molecules.molecule import Molecule
from posbind.package_data import reference_table
from posbind.storage import Record
from posbind.units import Array

# A longer chain enters the response model's fit as one conformer, scaled to its thermal average.
MAX_AVERAGED_HEAVY_ATOMS = 7


def is_scaled(measured: Measurement) -> bool:
    mol = measured.molecule.mol
    return mol.GetNumHeavyAtoms() > MAX_AVERAGED_HEAVY_ATOMS and not mol.GetRingInfo().NumRings()


def fundamentals() -> dict[str, tuple[Molecule, Array]]:
    """By name, each molecule with its measured fundamentals in cm⁻¹, ascending."""
    return {
        row["molecule"]: (
            Molecule(smiles=Chem.CanonSmiles(row["smiles"])),
            np.array(row["wavenumbers_per_cm"].split(), dtype=float),
        )
        for row in reference_table("fundamentals")
    }


def entries() -> dict[str, Record]:
    """As NAME_atoms and NAME_response, or NAME_vibrations."""
    own: dict[str, Record] = {}
    for measured in measurements():
        name, entry = measured.name, {"smiles": measured.molecule.smiles}
        one = {"conformers": [reference_label(measured.molecule)]} if is_scaled(measured) else {}
        own[f"{name}_atoms"] = entry | {"model": "atoms"}
        own[f"{name}_response"] = entry | {"model": "response"} | one
    for row in reference_table("many_body"):
        for model in ("atoms", "response"):
            own[f"{row['molecule']}_{model}"] = {"smiles": row["smiles"], "model": model}
    for name, (molecule, _) in fundamentals().items():
        own[f"{name}_vibrations"] = {"smiles": molecule.smiles, "hessian": "direct"}
    return {name: {"name": name, **entry} for name, entry in own.items()}


def behind_the_radii(project: Project) -> Wanted:
    return [(f"{m.name}_atoms", {}) for m in measurements() if m.fixed_the_radii]


def by_atoms(project: Project) -> Wanted:
    return [(f"{m.name}_atoms", {}) for m in measurements()]


def by_response(project: Project) -> Wanted:
    return [(f"{m.name}_response", {}) for m in measurements()]


def with_many_body_theory(project: Project) -> Wanted:
    names = [row["molecule"] for row in reference_table("many_body")]
    return [(f"{name}_{model}", {}) for name in names for model in ("response", "atoms")]


def with_fundamentals(project: Project) -> Wanted:
    return [(f"{name}_vibrations", {}) for name in fundamentals()]
