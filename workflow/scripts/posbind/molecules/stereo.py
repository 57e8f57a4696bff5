"""Stereoisomers. Mirror images bind alike, so either will do; others are distinct."""

import re

from rdkit import Chem
from rdkit.Chem import rdDistGeom, rdForceFieldHelpers
from rdkit.Chem.rdEnumerateStereoisomers import StereoEnumerationOptions, StereoisomerEnumerator

from posbind.errors import InputError

_EMBEDDINGS = 6
TETRAHEDRAL = (Chem.ChiralType.CHI_TETRAHEDRAL_CW, Chem.ChiralType.CHI_TETRAHEDRAL_CCW)


class OpenIsomer(InputError):
    """Input that fits several molecules."""


def parsed_with_hydrogens(smiles: str) -> Chem.Mol:
    """Written hydrogens are kept, for the reason that `smiles_of` gives."""
    keep_hydrogens = Chem.SmilesParserParams()
    keep_hydrogens.removeHs = False
    return Chem.AddHs(Chem.MolFromSmiles(smiles, keep_hydrogens))


def smiles_of(mol: Chem.Mol) -> str:
    """The canonical SMILES, less plain hydrogens, of a molecule that has them as atoms.

    RDKit hands a removed hydrogen's / or \\ on to a neighbouring bond, and the wrong way round
    if that bond closes a ring. The double bonds' own marks stay right, so they set the others anew.
    """
    bare = Chem.RemoveHs(mol)
    bare.RemoveAllConformers()
    for bond in bare.GetBonds():
        bond.SetBondDir(Chem.BondDir.NONE)
    Chem.SetDoubleBondNeighborDirections(bare)
    return str(Chem.CanonSmiles(Chem.MolToSmiles(bare)))


def mark_from_coordinates(mol: Chem.Mol) -> None:
    Chem.AssignStereochemistryFrom3D(mol)
    for atom in mol.GetAtoms():
        # RDKit also numbers the corners of an octahedron, by the order of the atoms.
        if atom.GetChiralTag() not in TETRAHEDRAL:
            atom.SetChiralTag(Chem.ChiralType.CHI_UNSPECIFIED)


def mirrored(smiles: str) -> str:
    return str(Chem.CanonSmiles(re.sub("@+", lambda marks: "@" * (3 - len(marks[0])), smiles)))


def keeps_stereochemistry(mol: Chem.Mol, moved: Chem.Mol) -> bool:
    """Whether the conformer of `moved` has what `mol` specifies, or its mirror image."""
    smiles = smiles_of(mol)
    if not re.search(r"[@/\\]", smiles):
        return True
    found = Chem.Mol(moved)
    Chem.RemoveStereochemistry(found)
    Chem.AssignStereochemistryFrom3D(found)
    found = Chem.MolFromSmiles(smiles_of(found))
    wanted = (Chem.MolFromSmiles(own) for own in (smiles, mirrored(smiles)))
    return any(found.HasSubstructMatch(own, useChirality=True) for own in wanted)


def _can_exist(smiles: str) -> bool:
    """A ring can be too small for a trans double bond, or hold its bridgeheads one way."""
    mol = Chem.AddHs(Chem.MolFromSmiles(smiles))
    for seed in range(1, _EMBEDDINGS + 1):
        moved = Chem.Mol(mol)
        if rdDistGeom.EmbedMolecule(moved, maxAttempts=10, randomSeed=seed) == 0:
            rdForceFieldHelpers.MMFFOptimizeMolecule(moved, maxIters=2000)
            if keeps_stereochemistry(mol, moved):
                return True
    return False


def stereoisomers(mol: Chem.Mol) -> list[str]:
    """Those that `mol` leaves open and that can exist, one of each mirror pair."""
    options = StereoEnumerationOptions()
    options.maxIsomers, options.randomSeed = 32, 1
    isomers: list[str] = []
    for smiles in sorted({Chem.MolToSmiles(m) for m in StereoisomerEnumerator(mol, options)}):
        if not isomers or mirrored(smiles) not in isomers:
            isomers.append(smiles)
    if len(isomers) > 1 and mol.GetRingInfo().NumRings():
        return list(filter(_can_exist, isomers)) or isomers
    return isomers


def one_stereoisomer(mol: Chem.Mol, source: str) -> str:
    if not (isomers := stereoisomers(mol)):
        raise InputError(
            f"{source} has stereocentres that its rings cannot hold, such as a bridgehead turned "
            "inward. Check each @ and @@, or leave out those at the bridgeheads."
        )
    first, *others = isomers
    if others:
        raise OpenIsomer(
            f"{source} leaves its stereochemistry open, and the isomers bind differently. "
            f"Choose one, such as '{first}' or '{others[0]}'."
        )
    return first


def has_cis_or_trans_ring_bond(smiles: str) -> bool:
    """RDKit marks a ring's double bond as cis or trans from eight atoms on."""
    mol = Chem.MolFromSmiles(smiles)
    return any(b.IsInRing() and b.GetStereo() != Chem.BondStereo.STEREONONE for b in mol.GetBonds())
