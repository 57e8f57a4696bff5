"""A molecule that posbind can treat: one neutral, closed-shell species of known elements."""

import re
from functools import cache

import numpy as np
from rdkit import Chem, rdBase
from rdkit.Chem import rdMolDescriptors
from rdkit.Chem.rdEnumerateStereoisomers import StereoEnumerationOptions, StereoisomerEnumerator

from posbind.errors import InputError
from posbind.geometry import Geometry
from posbind.molecules.names import NAME_OF
from posbind.settings import Frozen
from posbind.storage import digest
from posbind.units import ANGSTROM

ELEMENTS = ("H", "C", "N", "O", "F", "S", "Cl", "Br")
MAX_ATOMS = 130


class Structure(Frozen):
    """A user's geometry. `atoms` is a SMILES whose atom maps give the order of the positions."""

    atoms: str
    positions_angstrom: tuple[tuple[float, float, float], ...]


class Molecule(Frozen):
    """A canonical SMILES, and for a molecule from a file the structure to use as given."""

    smiles: str
    structure: Structure | None = None

    @property
    def mol(self) -> Chem.Mol:
        """With explicit hydrogens, in the atom order of every geometry of this molecule."""
        if self.structure is None:
            return Chem.AddHs(Chem.MolFromSmiles(self.smiles))
        keep_hydrogens = Chem.SmilesParserParams()
        keep_hydrogens.removeHs = False
        mol = Chem.MolFromSmiles(self.structure.atoms, keep_hydrogens)
        order = np.argsort([atom.GetAtomMapNum() for atom in mol.GetAtoms()])
        return Chem.RenumberAtoms(mol, order.tolist())

    @property
    def symbols(self) -> tuple[str, ...]:
        return _symbols(self)

    @property
    def carbons(self) -> int:
        return self.symbols.count("C")

    @property
    def is_alkane(self) -> bool:
        """A saturated hydrocarbon: a chain, a ring or branched."""
        return self.carbons > 0 and re.fullmatch(r"[CH\d%()\[\]@]+", self.smiles) is not None

    @property
    def is_n_alkane(self) -> bool:
        return set(self.smiles) == {"C"}

    @property
    def is_chain(self) -> bool:
        """Whether its conformers are torsion labels."""
        return self.is_n_alkane and self.structure is None

    @property
    def is_searched(self) -> bool:
        """Whether its conformers come from a search."""
        return not self.is_chain and self.structure is None

    @property
    def species(self) -> str:
        """The folder that holds its conformers, whatever the config calls it."""
        return _species(self)

    def given_geometry(self) -> Geometry:
        assert self.structure is not None
        return Geometry(self.symbols, np.array(self.structure.positions_angstrom) * ANGSTROM)


@cache
def _symbols(molecule: Molecule) -> tuple[str, ...]:
    return tuple(atom.GetSymbol() for atom in molecule.mol.GetAtoms())


@cache
def _species(molecule: Molecule) -> str:
    if molecule.structure is None and molecule.smiles in NAME_OF:
        return NAME_OF[molecule.smiles]
    return f"{rdMolDescriptors.CalcMolFormula(molecule.mol)}-{digest(molecule.model_dump(), 8)}"


def check_atoms(mol: Chem.Mol, source: str) -> None:
    """Refuse what shows without any bonds: too many atoms, unknown elements and isotopes."""
    count = mol.GetNumAtoms()
    if count > MAX_ATOMS:
        raise InputError(
            f"{source} has {count} atoms or more, and the limit is {MAX_ATOMS}. "
            "Study a shorter member of the same family instead."
        )
    for atom in mol.GetAtoms():
        if atom.GetSymbol() not in ELEMENTS:
            raise InputError(
                f"{source} contains {atom.GetSymbol()}, an element without parameters. "
                f"Use molecules of {', '.join(ELEMENTS)}."
            )
        if atom.GetIsotope():
            raise InputError(f"{source} has an isotope label, which is not supported. Remove it.")


def check_species(mol: Chem.Mol, source: str) -> None:
    if len(Chem.GetMolFrags(mol)) > 1:
        raise InputError(f"{source} is a salt or a mixture. Give one neutral molecule.")
    check_atoms(mol, source)
    if charge := Chem.GetFormalCharge(mol):
        raise InputError(f"{source} is an ion of charge {charge:+d}. Give a neutral molecule.")
    unpaired = any(atom.GetNumRadicalElectrons() for atom in mol.GetAtoms())
    if unpaired or Chem.MolToSmiles(mol) in ("O=O", "O=S", "S=S"):
        raise InputError(
            f"{source} is a radical, or has hydrogens missing. Give a closed-shell molecule."
        )


def _one_stereoisomer(mol: Chem.Mol, source: str) -> str:
    """Mirror images bind alike, so either will do; other stereoisomers are different molecules."""
    options = StereoEnumerationOptions()
    options.maxIsomers, options.randomSeed = 16, 1
    options.tryEmbedding = mol.GetRingInfo().NumRings() > 1
    isomers = sorted({Chem.MolToSmiles(m) for m in StereoisomerEnumerator(mol, options)})
    if not isomers:
        return str(Chem.MolToSmiles(mol))
    mirrored = Chem.CanonSmiles(re.sub("@+", lambda m: "@" * (3 - len(m[0])), isomers[0]))
    if others := [smiles for smiles in isomers[1:] if smiles != mirrored]:
        raise InputError(
            f"{source} leaves its stereochemistry open, and the isomers bind differently. "
            f'Choose one, such as "{isomers[0]}" or "{others[0]}".'
        )
    return str(isomers[0])


def from_smiles(smiles: str) -> Molecule:
    smiles = smiles.strip()
    source = f"The SMILES {smiles[:80]!r}"
    if len(smiles) > 20 * MAX_ATOMS:
        raise InputError(f"{source} is far past the limit of {MAX_ATOMS} atoms. Use a smaller one.")
    with rdBase.BlockLogs():
        # RDKit would take whatever follows a space for a title, and drop other stray characters.
        mol = Chem.MolFromSmiles(smiles) if re.fullmatch(r"[!-~]+", smiles) else None
        if mol is None:
            raise InputError(
                f"{source} is not valid. Check its brackets, ring numbers and valences, "
                "and put it in quotes."
            )
        check_species(Chem.AddHs(mol), source)
        for atom in mol.GetAtoms():
            atom.SetAtomMapNum(0)
        return Molecule(smiles=_one_stereoisomer(Chem.MolFromSmiles(Chem.MolToSmiles(mol)), source))
