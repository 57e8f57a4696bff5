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
from posbind.config.study import Study, checked
from posbind.conformers.start import mmff_warnings, search_molecule, starting_geometry
from posbind.electronic.density import compute_density
from posbind.electronic.minimum import hartree_fock_minimum
from posbind.errors import ConvergenceError, InputError
from posbind.geometry import Geometry
from posbind.molecules import identify as identification
from posbind.molecules.molecule import Molecule
from posbind.planning.costs import COSTS
from posbind.positron.accuracy import measured_columns, model_error_mev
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


def _study(text: str, geometry: str | None, options: dict[str, Any]) -> Study:
    identified = identification.identify(text)
    molecule = identified.molecule
    if molecule.structure is not None and geometry is not None:
        raise InputError("A file is used as given. Leave out the geometry, or give a SMILES.")
    validated(Options, other_keys(options), "solve")
    geometry = geometry or ("mmff" if molecule.is_alkane else "auto")
    chosen = options_over(Options(), {**options, "geometry": geometry}, "solve")
    return checked(Study(molecule.species, molecule, chosen, tuple(identified.notes)))


def solve_conformer(study: Study, label: str) -> tuple[Geometry, Solution]:
    """The calls that the workflow's rules make, with their settings and their memory, in a row."""
    free_mb = machine.usable_memory_mb()

    def memory_mb(stage: str) -> int:
        return min(free_mb, COSTS[stage](study).memory_mb)

    found = search_molecule(study.molecule, study.search)
    level = study.start if study.geometry == "hf" else study.geometry
    geometry, _ = starting_geometry(study.molecule, label, found, level)
    if study.geometry == "hf":
        geometry, _ = hartree_fock_minimum(
            study.molecule, label, geometry, study.geometry_basis, memory_mb("optimization")
        )
    density = compute_density(geometry, study.electrons, memory_mb("density"))
    return geometry, solve_density(density, study.positron, study.options.enhancement)


def solve(
    molecule: str | Path, conformer: str | None = None, geometry: str | None = None, **options: Any
) -> Result:
    """The positron's bound states in one conformer, by default the reference one.

    `molecule` is anything that `identify` takes, and `options` are keys of the config. An alkane's
    default geometry is `mmff`, and any other molecule's is the workflow's.
    """
    study = _study(str(molecule), geometry, options)
    label = study.reference_label if conformer is None else study.label(conformer)
    threads = min(machine.usable_cores(), *(pool["num_threads"] for pool in threadpool_info()))
    try:
        with threadpool_limits(threads):
            atoms, solution = solve_conformer(study, label)
    except ConvergenceError as error:
        raise ConvergenceError(f"{study.name} {label}: {error}") from None
    doubts = mmff_warnings(study.molecule, atoms) if study.geometry == "mmff" else []
    return Result(
        smiles=study.molecule.labelled_smiles,
        conformer=label,
        geometry=study.geometry,
        binding_meV=solution.binding_meV,
        contact_density_au=solution.contact_density_au,
        enhanced_contact_density_au=solution.enhanced_contact_density_au,
        lifetime_ns=solution.lifetime_ns,
        model_error_meV=model_error_mev(
            study.molecule, study.model, state(solution.binding_meV, 0)
        ),
        warnings=doubts + cautions(study),
        formula=study.molecule.formula,
        model=study.model,
        **measured_columns(study.molecule, study.model),
    )
