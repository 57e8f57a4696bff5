"""One geometry from start to finish, without the workflow and without files."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_info, threadpool_limits

from posbind import machine
from posbind.config.cautions import cautions
from posbind.config.project import options_over, other_keys
from posbind.config.reading import validated
from posbind.config.schema import Options
from posbind.config.subject import Subject, checked
from posbind.conformers.start import mmff_warnings, search_molecule, starting_geometry
from posbind.electronic.density import compute_density
from posbind.electronic.minimum import hartree_fock_minimum
from posbind.errors import ConvergenceError, InputError
from posbind.geometry import Geometry
from posbind.molecules import identify as identification
from posbind.molecules.molecule import Molecule
from posbind.planning.costs import COSTS
from posbind.positron.accuracy import measured_columns, model_error_mev
from posbind.positron.limits import depth_warnings, ionization_warnings
from posbind.positron.solution import Solution, solve_density
from posbind.thermal.ensemble import state


@dataclass(frozen=True)
class Result:
    """Each list of numbers has an entry for each bound state, deepest first."""

    smiles: str
    conformer: str
    geometry: str
    binding_meV: list[float]
    contact_density_au: list[float]
    enhanced_contact_density_au: list[float]
    lifetime_ns: list[float | None]
    model_error_meV: float
    warnings: list[str]
    formula: str = ""
    model: str = "atoms"
    measured_meV: float | None = None
    measured_in_fit: bool | None = None


def identify(text: str) -> Molecule:
    """A name, a formula, a CAS number, a SMILES, an InChI or a structure file."""
    return identification.identify(text).molecule


def _subject(text: str, geometry: str | None, options: dict[str, Any]) -> Subject:
    identified = identification.identify(text)
    molecule = identified.molecule
    if molecule.structure is not None and geometry is not None:
        raise InputError("A file is used as given. Leave out the geometry, or give a SMILES.")
    validated(Options, other_keys(options), "solve")
    geometry = geometry or ("mmff" if molecule.is_alkane else "auto")
    chosen = options_over(Options(), {**options, "geometry": geometry}, "solve")
    return checked(Subject(molecule.species, molecule, chosen, tuple(identified.notes)))


def solve_conformer(subject: Subject, label: str) -> tuple[Geometry, Solution]:
    """The calls that the workflow's rules make, with their settings and their memory, in a row."""
    free_mb = machine.usable_memory_mb()

    def memory_mb(stage: str) -> int:
        return min(free_mb, COSTS[stage](subject).memory_mb)

    found = search_molecule(subject.molecule, subject.search)
    level = subject.start if subject.geometry == "hf" else subject.geometry
    geometry, _ = starting_geometry(subject.molecule, label, found, level)
    if subject.geometry == "hf":
        geometry, _ = hartree_fock_minimum(
            subject.molecule, label, geometry, subject.geometry_basis, memory_mb("optimization")
        )
    density = compute_density(geometry, subject.electrons, memory_mb("density"))
    return geometry, solve_density(density, subject.positron, subject.options.enhancement)


def solve(
    molecule: str | Path, conformer: str | None = None, geometry: str | None = None, **options: Any
) -> Result:
    """The positron's bound states in one conformer, by default the reference one.

    `molecule` is anything that `identify` takes, and `options` are keys of the config. An alkane's
    default geometry is `mmff`, and any other molecule's is the workflow's.
    """
    subject = _subject(str(molecule), geometry, options)
    label = subject.reference_label if conformer is None else subject.label(conformer)
    threads = min(machine.usable_cores(), *(pool["num_threads"] for pool in threadpool_info()))
    try:
        with threadpool_limits(threads):
            atoms, solution = solve_conformer(subject, label)
    except ConvergenceError as error:
        raise ConvergenceError(f"{subject.name} {label}: {error}") from None
    doubts = mmff_warnings(subject.molecule, atoms) if subject.geometry == "mmff" else []
    doubts += ionization_warnings(solution.ionization_eV)
    doubts += depth_warnings(state(solution.binding_meV, 0))
    return Result(
        smiles=subject.molecule.labelled_smiles,
        conformer=label,
        geometry=subject.geometry,
        binding_meV=solution.binding_meV,
        contact_density_au=solution.contact_density_au,
        enhanced_contact_density_au=solution.enhanced_contact_density_au,
        lifetime_ns=solution.lifetime_ns,
        model_error_meV=model_error_mev(
            subject.molecule, subject.model, state(solution.binding_meV, 0)
        ),
        warnings=doubts + cautions(subject),
        formula=subject.molecule.formula,
        model=subject.model,
        **measured_columns(subject.molecule, subject.model),
    )
