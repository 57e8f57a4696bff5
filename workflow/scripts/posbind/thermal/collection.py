"""Gather a molecule's solved conformers into an ensemble."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from posbind.conformers import labels, mixture
from posbind.conformers.energies import dispersion_energy
from posbind.conformers.forcefield import has_mmff_parameters
from posbind.conformers.search import Found
from posbind.conformers.selection import Selection, search_populations
from posbind.conformers.start import mmff_warnings
from posbind.conformers.symmetry import Skeleton
from posbind.geometry import Geometry, mean_radius
from posbind.molecules.molecule import Molecule
from posbind.positron.limits import ionization_warnings
from posbind.positron.screening import Screened
from posbind.positron.solution import Solution
from posbind.settings import Averaging
from posbind.thermal.ensemble import Conformer, Ensemble, state
from posbind.thermal.harmonics import Harmonics, by_coupled_cluster, chain_harmonics
from posbind.units import ANGSTROM, KELVIN, MEV

UNEXPLORED_SHARE = 0.05
# A search window narrower than this many kT leaves out conformers that matter.
WINDOW_IN_KT = 5


@dataclass(frozen=True, eq=False)
class Solved:
    """One conformer at the full level. `energy` is that of its geometry's own level."""

    geometry: Geometry
    energy: float
    solution: Solution


def energy_source(molecule: Molecule, settings: Averaging) -> str:
    """What weights the conformers. A sample is drawn before any of them is optimized."""
    if molecule.structure is not None:
        return "none"
    if molecule.is_chain and settings.conformer_energies == "coupled_cluster":
        return "coupled_cluster"
    if settings.geometry == "hf" and settings.ensemble not in ("multilevel", "sample"):
        return "hartree_fock"
    if molecule.is_chain:
        return "gauche_count"
    if settings.geometry == "xtb" and settings.ensemble != "sample":
        # GFN2-xTB's own energies put gauche ethanol 67 meV below the anti form, which is lowest.
        return "pbe_d4" if settings.model == "response" else "hartree_fock_d4"
    by_xtb = settings.geometry == "xtb" and not has_mmff_parameters(molecule.mol)
    return "gfn2_xtb" if by_xtb else "mmff94"


def _energy(label: str, solved: Solved, found: dict[str, Found], source: str) -> float:
    """From any zero. A chain's model energies come later."""
    if source in ("mmff94", "gfn2_xtb"):
        return found[label].energy
    if source in ("pbe_d4", "hartree_fock_d4"):
        assert solved.solution.scf_energy_hartree is not None
        method = "pbe" if source == "pbe_d4" else "hf"
        return solved.solution.scf_energy_hartree + dispersion_energy(solved.geometry, method)
    return solved.energy


def _solved_conformer(label: str, solved: Solved, energy: float, count: int) -> Conformer:
    solution = solved.solution
    return Conformer(
        label=label,
        degeneracy=1,
        n_gauche=None,
        energy_meV=energy / MEV,
        mean_radius_angstrom=mean_radius(solved.geometry) / ANGSTROM,
        binding_meV=solution.binding_meV,
        contact_density_au=state(solution.contact_density_au, 0),
        enhanced_contact_density_au=state(solution.enhanced_contact_density_au, 0),
        count=count,
        higher_contact_density_au=solution.enhanced_contact_density_au[1:],
    )


def _as_chain(
    conformer: Conformer,
    carbons: int,
    source: str,
    settings: Averaging,
    harmonics: Mapping[str, Harmonics],
) -> Conformer:
    label, torsions = conformer.label, labels.parse_label(conformer.label)
    gauche = labels.gauche_count(torsions)
    conformer = replace(conformer, degeneracy=labels.degeneracy(torsions), n_gauche=gauche)
    if source == "gauche_count":
        return replace(conformer, energy_meV=gauche * settings.gauche_energy_meV)
    if source == "coupled_cluster":
        return by_coupled_cluster(
            conformer, harmonics.get(label) or chain_harmonics(carbons, label)
        )
    return conformer


def _with_cheap_level(
    full: list[Conformer],
    carbons: int,
    settings: Averaging,
    screening: Mapping[str, Screened | None],
) -> tuple[list[Conformer], list[str]]:
    cheap_draws, full_draws = mixture.planned_draws(carbons, settings.target_stderr_meV)
    solved = {conformer.label: conformer for conformer in full}
    conformers, impossible = [], []
    for label in mixture.screened(carbons, settings.seed, cheap_draws):
        if (screened := screening[label]) is None:
            impossible.append(label)
            continue
        conformer = replace(
            solved.get(label) or Conformer(label, 1, None, 0.0, screened.mean_radius_angstrom),
            cheap_binding_meV=screened.binding_meV,
            cheap_chance=mixture.cheap_chance(label, carbons, cheap_draws),
            full_chance=mixture.full_chance(label, carbons, full_draws),
        )
        conformers.append(conformer)
    warning = f"These labels have no MMFF94 minimum and get no weight: {' '.join(impossible)}."
    return conformers, [warning] if impossible else []


def _merged_after_optimization(
    molecule: Molecule, conformers: list[Conformer], solved: Mapping[str, Solved]
) -> tuple[list[Conformer], list[str]]:
    """Relaxing further can reorder the force field's minima, change their symmetry or join two."""
    skeleton, warnings = Skeleton(molecule.mol), []
    distinct: list[Conformer] = []
    known: list[tuple[Geometry, float]] = []
    for conformer in sorted(conformers, key=lambda conformer: conformer.energy_meV):
        own = solved[conformer.label]
        if skeleton.twin(own.geometry, own.energy, known):
            warnings.append(f"{conformer.label} relaxed into another conformer and counts with it.")
        else:
            distinct.append(conformer)
            known.append((own.geometry, own.energy))
    degeneracies = skeleton.degeneracies([geometry for geometry, _ in known])
    return [
        replace(c, degeneracy=degeneracy, energy_meV=c.energy_meV - distinct[0].energy_meV)
        for c, degeneracy in zip(distinct, degeneracies, strict=True)
    ], warnings


def search_warnings(found: dict[str, Found], settings: Averaging) -> list[str]:
    warnings: list[str] = []
    if not found or settings.ensemble == "listed":
        return warnings
    unexplored = search_populations(found, settings) @ [not c.explored for c in found.values()]
    if unexplored > UNEXPLORED_SHARE:
        warnings.append("The conformer search did not finish: raise search_attempts.")
    reach = WINDOW_IN_KT * KELVIN * settings.temperature_K
    if len(found) > 1 and settings.xi * settings.search_window_meV * MEV < reach:
        warnings.append(
            f"Conformers above {settings.search_window_meV:g} meV are left out, and may matter at "
            "this temperature: raise search_window_meV."
        )
    return warnings


def collect_ensemble(
    name: str,
    molecule: Molecule,
    settings: Averaging,
    selection: Selection,
    solved: Mapping[str, Solved],
    found: dict[str, Found],
    screening: Mapping[str, Screened | None],
    cautions: Sequence[str] = (),
    harmonics: Mapping[str, Harmonics] = {},
) -> Ensemble:
    """Every selected conformer must be in `solved`; there is no average over fewer.

    `cautions` are the warnings that were known before anything was computed. Any `harmonics`
    that the weights need and that are not given are computed here.
    """
    settings = settings.model_copy(update={"ensemble": selection.ensemble})
    source = energy_source(molecule, settings)
    energies = {label: _energy(label, solved[label], found, source) for label in selection.labels}
    zero = energies[selection.reference]
    conformers = [
        _solved_conformer(label, solved[label], energy - zero, selection.counts.get(label, 0))
        for label, energy in energies.items()
    ]
    warnings: list[str] = []
    if selection.ensemble == "multilevel":
        conformers, warnings = _with_cheap_level(conformers, molecule.carbons, settings, screening)
    if molecule.is_chain:
        conformers = [
            _as_chain(c, molecule.carbons, source, settings, harmonics) for c in conformers
        ]
    elif found:
        conformers = [replace(c, degeneracy=found[c.label].degeneracy) for c in conformers]
        if settings.geometry in ("hf", "xtb") and selection.ensemble == "all":
            conformers, warnings = _merged_after_optimization(molecule, conformers, solved)
        warnings += search_warnings(found, settings)
    if settings.geometry == "mmff":
        warnings += mmff_warnings(molecule, solved[selection.reference].geometry)
    warnings += ionization_warnings(solved[conformers[0].label].solution.ionization_eV)
    return Ensemble(
        name=name,
        smiles=molecule.labelled_smiles,
        geometry=settings.geometry,
        kind=selection.ensemble,
        energies=source,
        temperature_K=settings.temperature_K,
        xi=settings.xi,
        conformers=conformers,
        warnings=[*warnings, *cautions],
        model=settings.model,
        target_stderr_meV=settings.target_stderr_meV
        if selection.ensemble == "multilevel"
        else None,
    )


def curve_warnings(
    anchor: Ensemble, found: dict[str, Found], settings: Averaging, temperature: float, xi: float
) -> list[str]:
    """The anchor's warnings, with those of the search as they stand at one point of a curve."""
    at_anchor = search_warnings(found, settings)
    here = settings.model_copy(update={"temperature_K": temperature, "xi": xi})
    return [w for w in anchor.warnings if w not in at_anchor] + search_warnings(found, here)
