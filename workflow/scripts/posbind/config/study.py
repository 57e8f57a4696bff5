"""One molecule of the config, with every `auto` decided and every combination checked."""

import re
from dataclasses import dataclass
from functools import cached_property

from posbind.config.schema import Options, format_temperature
from posbind.conformers.forcefield import has_force_field, has_mmff_parameters
from posbind.conformers.labels import canonical_label, counts_by_gauche
from posbind.conformers.mixture import planned_draws
from posbind.conformers.selection import GIVEN_LABEL, reference_label
from posbind.electronic.basis_sizes import function_count
from posbind.errors import InputError
from posbind.molecules.molecule import Molecule
from posbind.package_data import fitted
from posbind.positron.parameters import positron_model
from posbind.settings import (
    TEMPLATE_CARBONS,
    Averaging,
    Electrons,
    OrbitalBasis,
    PositronModel,
    Screening,
    Search,
)

SMALL_CARBONS = 7
MAX_ENUMERATED = 10_000
# Harmonic Hartree-Fock frequencies are too high by a factor that depends on the basis.
FREQUENCY_SCALES = {"6-31g": 0.903, "6-31g(d)": 0.899, "6-31g*": 0.899}


@dataclass(frozen=True, eq=False)
class Study:
    name: str
    molecule: Molecule
    options: Options

    @cached_property
    def geometry(self) -> str:
        """`mmff`, `hf` or `given`."""
        molecule = self.molecule
        if molecule.structure is not None:
            return "given"
        if self.options.geometry != "auto":
            return self.options.geometry
        small_alkane = molecule.is_alkane and molecule.carbons <= SMALL_CARBONS
        return "hf" if small_alkane or not has_mmff_parameters(molecule.mol) else "mmff"

    @property
    def start(self) -> str:
        """The geometry from which any Hartree-Fock optimization sets out."""
        return "mmff" if self.molecule.structure is None else "given"

    @property
    def ensemble(self) -> str:
        """Stays `auto` for a searched molecule, which the number of its conformers decides."""
        if self.molecule.structure is not None:
            return "all"
        if self.options.conformers:
            return "listed"
        if self.options.ensemble != "auto" or not self.molecule.is_chain:
            return self.options.ensemble
        return "all" if self.molecule.carbons <= SMALL_CARBONS else "multilevel"

    @property
    def is_searched(self) -> bool:
        return self.molecule.is_searched

    @property
    def reference_label(self) -> str:
        return reference_label(self.molecule)

    @property
    def search(self) -> Search:
        options = self.options
        return Search(
            seed=options.seed,
            attempts=options.search_attempts,
            window_meV=options.search_window_meV,
        )

    @property
    def geometry_basis(self) -> OrbitalBasis:
        name = self.options.geometry_basis or self.options.basis
        return OrbitalBasis(name=name, cartesian=self.options.cartesian)

    @property
    def electrons(self) -> Electrons:
        basis = OrbitalBasis(name=self.options.basis, cartesian=self.options.cartesian)
        return Electrons(basis=basis, integrals=self.options.integrals)

    @cached_property
    def positron(self) -> PositronModel:
        options = self.options
        return positron_model(
            self.molecule, options.alpha_au, options.rho_bohr, options.positron_basis
        )

    @property
    def of_conformers(self) -> dict[str, object]:
        """All the settings behind each conformer's numbers."""
        return {
            **({"search": self.search} if self.is_searched else {}),
            "basis": self.geometry_basis,
            "electrons": self.electrons,
            "model": self.positron,
            "enhancement": self.options.enhancement,
        }

    @cached_property
    def screening(self) -> Screening:
        return Screening(
            alpha_au=self.positron.alpha_au,
            rho_bohr=self.positron.rho_bohr,
            seed=self.options.seed,
            charges=fitted("model_charges")["charges"],
        )

    @cached_property
    def vibrating(self) -> "Study":
        """Whose Hessian gives this molecule's frequencies. An n-alkane takes an all-trans one."""
        if not self.molecule.is_n_alkane:
            return self
        carbons = self.molecule.carbons
        if self.options.hessian != "direct":
            carbons = min(carbons, TEMPLATE_CARBONS)
        chain = Molecule(smiles="C" * carbons)
        return Study(chain.species, chain, self.options)

    @property
    def frequency_basis(self) -> OrbitalBasis:
        return OrbitalBasis(name=self.options.frequency_basis)

    @property
    def frequency_scale(self) -> float:
        basis = self.options.frequency_basis
        scale = self.options.frequency_scale or FREQUENCY_SCALES.get(basis.lower())
        if scale is None:
            raise InputError(f"No scale factor is known for {basis}. Set `frequency_scale`.")
        return scale

    def label(self, written: str, allow_strained: bool = False) -> str:
        """The canonical form of a conformer's label as a user wrote it."""
        if self.molecule.is_chain:
            allow_strained |= self.options.allow_strained
            return canonical_label(written, self.molecule.carbons, allow_strained)
        label = written.strip().lower()
        if not re.fullmatch(r"c[1-9][0-9]*" if self.is_searched else GIVEN_LABEL, label):
            known = "c1, c2, … in order of energy" if self.is_searched else f"just {GIVEN_LABEL!r}"
            raise InputError(f"{written!r} is no label of {self.name}: its conformers are {known}.")
        return label

    def listed(self, temperature: float) -> list[str]:
        lists, key = self.options.conformers, format_temperature(temperature)
        if key not in lists and "all" not in lists:
            raise InputError(
                f"{self.name} lists conformers for {' and '.join(lists)} K, but not for {key} K. "
                "Add a list for that temperature."
            )
        return [self.label(written) for written in lists.get(key) or lists["all"]]

    def averaging(self, temperature: float) -> Averaging:
        decided = {
            "temperature_K": temperature,
            "geometry": self.geometry,
            "ensemble": self.ensemble,
            "listed": self.listed(temperature) if self.ensemble == "listed" else (),
        }
        return Averaging.model_validate(
            self.options.model_dump(include=set(Averaging.model_fields)) | decided
        )


def _check_geometry(study: Study) -> None:
    molecule, options = study.molecule, study.options
    if molecule.structure is None:
        if options.geometry == "given":
            raise InputError("`geometry: given` needs a `file`. Add one, or use mmff or hf.")
        if not has_mmff_parameters(molecule.mol):
            if not has_force_field(molecule.mol):
                raise InputError("No force field covers it. Give its geometry as a `file`.")
            if study.geometry == "mmff":
                raise InputError("MMFF94 has no parameters for it. Use `geometry: hf`.")
    for basis in (options.basis, study.geometry_basis.name, options.frequency_basis):
        function_count(basis, molecule.symbols)


def _check_ensemble(study: Study) -> None:
    molecule, options = study.molecule, study.options
    for labels in options.conformers.values():
        for written in labels:
            study.label(written)
    if study.ensemble == "listed" and not options.conformers:
        raise InputError("`ensemble: listed` needs a list. Add `conformers: [...]`.")
    if study.ensemble == "multilevel" and not molecule.is_chain:
        raise InputError("`ensemble: multilevel` is for n-alkanes. Use auto, all or sample.")
    if not molecule.is_chain:
        return
    if (
        study.ensemble == "all"
        and (count := sum(counts_by_gauche(molecule.carbons)) // 4) > MAX_ENUMERATED
    ):
        raise InputError(
            f"It has over {count:,} distinct conformers, and `ensemble: all` stops at "
            f"{MAX_ENUMERATED:,}. Use `ensemble: multilevel`."
        )
    if study.ensemble == "multilevel":
        planned_draws(molecule.carbons, options.target_stderr_meV)
    if study.ensemble == "sample" and options.conformer_energies != "paper":
        raise InputError(
            "A plain sample is drawn with the paper's energies. For coupled_cluster, use "
            "`ensemble: multilevel` or `all`."
        )


def checked(study: Study) -> Study:
    try:
        _check_geometry(study)
        _check_ensemble(study)
        _ = study.frequency_scale
        if not any(list(basis.shells()) for basis in study.positron.basis.values()):
            raise InputError("`positron_basis` leaves no functions. Raise a `count`.")
    except InputError as error:
        raise InputError(f"Molecule {study.name!r}: {error}") from None
    return study
