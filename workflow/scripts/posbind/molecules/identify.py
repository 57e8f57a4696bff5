"""From whatever a user calls a molecule to the molecule.

The database takes seconds to load, so it is imported only when nothing else knows the text.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from rdkit import Chem, rdBase
from rdkit.Chem.MolStandardize import rdMolStandardize

from posbind.errors import InputError
from posbind.molecules.files import read_structure
from posbind.molecules.measured import measurements
from posbind.molecules.molecule import NOBLE_GASES, Molecule, from_smiles, is_smiles
from posbind.molecules.names import BUILT_IN, built_in_name, unknown_molecule

_FILE_NAME = re.compile(
    r"\.(\w*xyz|mol2?|sdf|pdb|txt|gjf|com|inp|out|log|coord|gau|gjc|tmol|zmat)$", re.IGNORECASE
)


@dataclass(frozen=True)
class Identified:
    """`notes` tell the user where the text could also have meant another molecule."""

    molecule: Molecule
    notes: Sequence[str] = ()


def _from_inchi(inchi: str) -> Identified:
    with rdBase.BlockLogs():
        mol = Chem.MolFromInchi(inchi)
    if mol is None:
        raise InputError(f"{inchi[:80]!r} is not a valid InChI. Copy it again, whole.")
    if "(H" not in inchi:
        return Identified(from_smiles(Chem.MolToSmiles(mol), f"The InChI {inchi[:80]!r}"))
    # It leaves a mobile hydrogen's place open, and RDKit would turn an amide into an iminol.
    from posbind.molecules import database

    if molecule := database.by_inchi(inchi):
        return Identified(molecule)
    molecule = from_smiles(Chem.MolToSmiles(rdMolStandardize.CanonicalTautomer(mol)))
    return Identified(
        molecule, [f"The InChI leaves the tautomer open: {molecule.smiles} was taken."]
    )


def from_notation(text: str) -> Identified:
    """A SMILES or an InChI."""
    text = text.strip()
    return _from_inchi(text) if text.startswith("InChI=") else Identified(from_smiles(text))


def _from_bare_smiles(text: str) -> Identified:
    """Nothing says that it is meant as a SMILES, and `CO` is a formula too."""
    molecule, symbols = from_smiles(text), re.findall("[A-Z][a-z]?", text)
    is_formula = "".join(symbols) == text and len(set(symbols)) == len(symbols) > 1
    if is_formula and "H" in molecule.symbols:
        from posbind.molecules import database

        if other := database.as_a_formula(text):
            note = f"{text} was read as a SMILES, which gives {molecule.formula}."
            return Identified(molecule, [f"{note} It is also the formula of {other}."])
    return Identified(molecule)


def _deuterated(text: str) -> Identified | None:
    """NAME-dN, where N is all of its hydrogens. Only the database knows where fewer go."""
    if match := re.fullmatch(r"(.+)-d([0-9]+)", text, re.IGNORECASE):
        with suppress(InputError):
            parent = from_name(match[1])
            symbols = parent.molecule.symbols
            if symbols.count("H") == int(match[2]):
                labels = tuple(2 * (symbol == "H") for symbol in symbols)
                return Identified(
                    Molecule(smiles=parent.molecule.smiles, mass_numbers=labels), parent.notes
                )
    return None


def from_name(text: str, configured: Sequence[str] = ()) -> Identified:
    """A name, a SMILES, an InChI, a formula or a CAS number. `configured` serves the hint."""
    text = text.strip()
    if name := built_in_name(text):
        return Identified(Molecule(smiles=BUILT_IN[name]))
    if measured := next((m for m in measurements() if m.name == text.lower()), None):
        return Identified(measured.molecule)
    for symbol, name in NOBLE_GASES.items():
        if text.lower() in (symbol.lower(), name):
            return Identified(from_smiles(f"[{symbol}]"))
    if text.startswith("InChI="):
        return _from_inchi(text)
    if is_smiles(text):
        return _from_bare_smiles(text)
    if deuterated := _deuterated(text):
        return deuterated
    from posbind.molecules import database

    if found := database.look_up(text):
        return Identified(*found)
    if re.search(r"[][=#@/\\]", text) or re.fullmatch(
        r"(Cl|Br|[BCNOFPSbcnops\d()])*[A-Za-z)(]\d*", text
    ):
        return Identified(from_smiles(text))
    raise unknown_molecule(text, [*configured, *database.common_names()])


def identify(text: str) -> Identified:
    """As `from_name`, or the path of a structure file."""
    with suppress(OSError):
        if not built_in_name(text) and (_FILE_NAME.search(text) or Path(text).is_file()):
            return Identified(*read_structure(text))
    return from_name(text)
