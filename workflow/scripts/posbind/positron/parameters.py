"""The model's default α, ρ and basis for a molecule, and how far they can be trusted."""

from collections.abc import Mapping

from posbind.molecules.atom_types import AtomType, atom_types, chemical_class
from posbind.molecules.molecule import Molecule
from posbind.package_data import fitted
from posbind.settings import PositronBasis, PositronModel, Series
from posbind.units import ANGSTROM

PAPER_RHO = 2.25
FEW_MEASUREMENTS = 3

_HEAVY_S, _HYDROGEN_S = Series(first=0.0001, count=12), Series(first=0.0081, count=8)
_ALKANE_BASIS = PositronBasis(s=_HEAVY_S), PositronBasis(s=_HYDROGEN_S)
_GENERAL_BASIS = (
    PositronBasis(s=_HEAVY_S, p=Series(first=0.0003, count=9), d=Series(first=0.0243, count=3)),
    PositronBasis(s=_HYDROGEN_S, p=Series(first=0.2187, count=1)),
)


def default_basis(molecule: Molecule) -> dict[str, PositronBasis]:
    """Alkanes have the paper's s functions; other molecules add p and d."""
    heavy, hydrogen = _ALKANE_BASIS if molecule.is_alkane else _GENERAL_BASIS
    return {
        symbol: hydrogen if symbol == "H" else heavy for symbol in sorted(set(molecule.symbols))
    }


def default_alpha(molecule: Molecule, kind: AtomType) -> float:
    if molecule.is_alkane and kind.alkane_alpha_au is not None:
        return kind.alkane_alpha_au
    return kind.alpha_angstrom3 * ANGSTROM**3


def _default_rho(kind: AtomType) -> float:
    return (
        PAPER_RHO
        if kind.radius == "paper"
        else float(fitted("cutoff_radii")["rho_bohr"][kind.radius])
    )


def _override(values: Mapping[str, float], kind: AtomType) -> float | None:
    return next((values[key] for key in (kind.name, kind.element, "all") if key in values), None)


def positron_model(
    molecule: Molecule,
    alpha_au: Mapping[str, float],
    rho_bohr: Mapping[str, float],
    basis: Mapping[str, PositronBasis],
) -> PositronModel:
    """The defaults with the user's changes: α and ρ by type, element or `all`; basis by element."""
    alphas, radii = [], []
    for kind in atom_types(molecule):
        alpha, rho = _override(alpha_au, kind), _override(rho_bohr, kind)
        alphas.append(default_alpha(molecule, kind) if alpha is None else alpha)
        radii.append(_default_rho(kind) if rho is None else rho)
    by_element = {key: basis.get(key, value) for key, value in default_basis(molecule).items()}
    return PositronModel(alpha_au=tuple(alphas), rho_bohr=tuple(radii), basis=by_element)


def model_error_mev(molecule: Molecule) -> float:
    """The rms miss against experiment in the molecule's class, or over all non-alkanes if the
    class has too few measurements to promise better."""
    errors = fitted("cutoff_radii")["errors"]
    own, overall = errors.get(chemical_class(molecule)), errors["non_aromatic"]["rms_meV"]
    if own is None:
        return float(overall)
    return float(max(own["rms_meV"], overall if own["count"] < FEW_MEASUREMENTS else 0))


def parameter_warnings(molecule: Molecule) -> list[str]:
    """One for each atom type that few measured molecules contain."""
    counts = fitted("cutoff_radii")["measurements"]
    names = sorted({kind.name for kind in atom_types(molecule) if kind.radius != "paper"})
    return [
        f"The cutoff radius of atom type {name} rests on {counts[name] or 'no'} "
        f"measurement{'s' * (counts[name] != 1)}, so the model error may be larger than stated."
        for name in names
        if counts[name] < FEW_MEASUREMENTS
    ]
