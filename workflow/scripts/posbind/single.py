"""One geometry from start to finish, without the workflow and without files."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_info, threadpool_limits

from posbind import machine
from posbind.config.project import options_over, other_keys
from posbind.config.reading import validated
from posbind.config.schema import Options
from posbind.config.study import Study, checked
from posbind.conformers.forcefield import has_mmff_parameters
from posbind.conformers.start import search_molecule, starting_geometry
from posbind.electronic.density import compute_density
from posbind.electronic.minimum import hartree_fock_minimum
from posbind.errors import ConvergenceError, InputError
from posbind.molecules.files import from_file
from posbind.molecules.molecule import Molecule, from_smiles
from posbind.molecules.names import BUILT_IN, built_in_name, unknown_molecule
from posbind.planning.costs import density_cost, optimization_cost
from posbind.positron.parameters import model_error_mev, parameter_warnings
from posbind.positron.solution import solve_density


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


def identify(text: str) -> Molecule:
    """A built-in name, a structure file or a SMILES."""
    if name := built_in_name(text):
        return Molecule(smiles=BUILT_IN[name])
    if re.search(r"\.(xyz|mol2?|sdf|pdb|txt)$", text, re.IGNORECASE):
        return from_file(text)
    try:
        return from_smiles(text)
    except InputError:
        if re.fullmatch(r"[\w, -]*[a-z]{2}[aeiuy][a-z-]*", text, re.IGNORECASE):
            raise unknown_molecule(text, []) from None
        raise


def _study(molecule: Molecule, geometry: str | None, options: dict[str, Any]) -> Study:
    if molecule.structure is not None and geometry is not None:
        raise InputError("A file is used as given. Leave out the geometry, or give a SMILES.")
    validated(Options, other_keys(options), "solve")
    geometry = geometry or ("mmff" if has_mmff_parameters(molecule.mol) else "auto")
    chosen = options_over(Options(), {**options, "geometry": geometry}, "solve")
    return checked(Study(molecule.species, molecule, chosen))


def solve(
    molecule: str | Path, conformer: str | None = None, geometry: str | None = None, **options: Any
) -> Result:
    """The positron's bound states in one conformer, by default the reference one at `mmff`.

    `molecule` is a name, a SMILES or a structure file, and `options` are keys of the config.
    """
    study = _study(identify(str(molecule)), geometry, options)
    label = study.reference_label if conformer is None else study.label(conformer)
    free_mb = machine.usable_memory_mb()
    threads = min(machine.usable_cores(), *(pool["num_threads"] for pool in threadpool_info()))
    try:
        with threadpool_limits(threads):
            found = search_molecule(study.molecule, study.search)
            atoms, _ = starting_geometry(study.molecule, label, found)
            if study.geometry == "hf":
                memory_mb = min(free_mb, optimization_cost(study).memory_mb)
                atoms, _ = hartree_fock_minimum(
                    study.molecule, label, atoms, study.geometry_basis, memory_mb
                )
            density = compute_density(
                atoms, study.electrons, min(free_mb, density_cost(study).memory_mb)
            )
            solution = solve_density(density, study.positron, study.options.enhancement)
    except ConvergenceError as error:
        raise ConvergenceError(f"{study.name} {label}: {error}") from None
    return Result(
        smiles=study.molecule.smiles,
        conformer=label,
        geometry=study.geometry,
        binding_meV=solution.binding_meV,
        contact_density_au=solution.contact_density_au,
        enhanced_contact_density_au=solution.enhanced_contact_density_au,
        lifetime_ns=solution.lifetime_ns,
        model_error_meV=model_error_mev(study.molecule),
        warnings=parameter_warnings(study.molecule),
    )
