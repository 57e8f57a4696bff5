"""Molecules from .xyz, .mol and .sdf files, tidied here and then read by RDKit."""

import math
import re
from pathlib import Path

from rdkit import Chem, rdBase
from rdkit.Chem import rdDetermineBonds

from posbind.errors import InputError
from posbind.molecules import plausibility
from posbind.molecules.molecule import MAX_ATOMS, Molecule, Structure, check_atoms, check_species
from posbind.text import read_text

SUFFIXES = (".xyz", ".mol", ".sdf")
_SYMBOLS = {
    str(number): Chem.GetPeriodicTable().GetElementSymbol(number) for number in range(1, 119)
}


def _tidy_atom(line: str) -> str | None:
    """`c1  0,5 1D-2 0` as RDKit wants it, or None if this is no atom."""
    element, *fields = line.split()
    symbol = _SYMBOLS.get(element, element.rstrip("0123456789").capitalize())
    try:
        position = [
            float(field.lower().replace("d", "e").replace(",", ".")) for field in fields[:3]
        ]
    except ValueError:
        return None
    if (
        symbol not in _SYMBOLS.values()
        or len(position) < 3
        or not all(map(math.isfinite, position))
    ):
        return None
    return symbol + "".join(f" {x:.10f}" for x in position)


def _least_charged(mol: Chem.Mol) -> Chem.Mol:
    """Bond perception stops at any valid form, which for CO₂ can be [O+]#C[O-]."""

    def charges(form: Chem.Mol) -> int:
        return sum(abs(atom.GetFormalCharge()) for atom in form.GetAtoms())

    if not charges(mol):
        return mol
    forms = [form for form in Chem.ResonanceMolSupplier(mol, maxStructs=100) if form is not None]
    return min([mol, *forms], key=charges)


def _read_xyz(text: str, source: str) -> Chem.Mol:
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    count = None
    if lines and re.fullmatch(r"[0-9]{1,9}", lines[0][1].strip()):
        count = int(lines.pop(0)[1])
        if lines and _tidy_atom(lines[0][1]) is None:
            del lines[0]
    atoms = []
    for number, line in lines[: MAX_ATOMS + 1]:
        if (atom := _tidy_atom(line)) is not None:
            atoms.append(atom)
        elif len(atoms) == count and line.strip().isdigit():
            raise InputError(f"{source} holds several structures. Save the one you want by itself.")
        else:
            raise InputError(
                f"{source}, line {number}: {line.strip()[:60]!r} is not an element and three "
                "coordinates. Correct that line."
            )
    if not atoms:
        raise InputError(f"{source} holds no atoms. Check that it was saved completely.")
    mol = Chem.MolFromXYZBlock("\n".join([str(len(atoms)), "", *atoms]))
    if mol is None:
        raise InputError(f"{source} is not an XYZ file. Export it again.")
    check_atoms(mol, source)
    if count not in (None, len(atoms)):
        raise InputError(
            f"{source} announces {count} atoms but lists {len(atoms)}. Correct the first line, "
            "or restore the missing atoms."
        )
    plausibility.check_distances(mol, source)
    rdDetermineBonds.DetermineConnectivity(mol, useVdw=True)
    if len(Chem.GetMolFrags(mol)) == 1:
        try:
            rdDetermineBonds.DetermineBondOrders(mol, charge=0, maxIterations=20000)
        except (ValueError, RuntimeError):
            raise plausibility.missing_hydrogens(source) from None
        return _least_charged(mol)
    return mol


def _read_mol(text: str, source: str) -> Chem.Mol:
    records = [record for record in re.split(r"(?m)^\$\$\$\$.*$", text) if record.strip()]
    if len(records) > 1:
        raise InputError(f"{source} holds several structures. Save the one you want by itself.")
    # The three header lines are free text, and editors add or strip blank ones.
    table = re.search(r"(?ms)^[^\n]*V[23]000[ \t]*$.*", text)
    block = "\n\n\n" + re.sub(r"\n\s*\n", "\n", table[0]) if table else text
    mol = Chem.MolFromMolBlock(block, removeHs=False, strictParsing=False)
    if mol is None or not mol.GetNumAtoms():
        raise InputError(f"{source} is not a valid MOL or SDF file. Export it again, or as .xyz.")
    check_species(mol, source)
    plausibility.check_not_drawing(mol, source)
    plausibility.check_distances(mol, source)
    return mol


def from_file(path: str | Path) -> Molecule:
    source, suffix = str(path), Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{source} is not a structure file. Use one of {', '.join(SUFFIXES)}.")
    with rdBase.BlockLogs():
        mol = (_read_xyz if suffix == ".xyz" else _read_mol)(read_text(path), source)
        check_species(mol, source)
        plausibility.check_bonds(mol, source)
        for atom in mol.GetAtoms():
            atom.SetAtomMapNum(0)
        smiles = Chem.CanonSmiles(Chem.MolToSmiles(Chem.RemoveHs(mol)))
    for atom in mol.GetAtoms():
        atom.SetAtomMapNum(atom.GetIdx() + 1)
    structure = Structure(
        atoms=Chem.MolToSmiles(mol, isomericSmiles=False),
        positions_angstrom=mol.GetConformer().GetPositions().round(8).tolist(),
    )
    return Molecule(smiles=smiles, structure=structure)
