"""The warnings that a molecule's settings call for, before anything is computed."""

from collections.abc import Iterable

from posbind.config.study import RESPONSE_BASIS, Study
from posbind.molecules.atom_types import atom_types
from posbind.positron.accuracy import element_warnings, parameter_warnings


def _idle_types(study: Study, key: str, names: Iterable[str]) -> list[str]:
    present = {"all", *study.molecule.symbols}
    if study.model == "atoms":
        present |= {kind.name for kind in atom_types(study.molecule)}
    return [
        f"{key}.{name}"
        for name in names
        if name.capitalize() not in present and name not in present
    ]


def idle_keys(study: Study, entry: dict[str, object]) -> list[str]:
    """The keys of a molecule's own entry that change nothing about it."""
    molecule, is_chain = study.molecule, study.molecule.is_chain
    acts = {
        "ensemble": molecule.structure is None or study.options.ensemble in ("auto", "all"),
        "allow_strained": is_chain,
        "sample_size": study.ensemble in ("auto", "sample"),
        "target_stderr_meV": study.ensemble == "multilevel",
        "search_attempts": study.is_searched,
        "search_window_meV": study.is_searched,
        "conformer_energies": is_chain,
        "gauche_energy_meV": is_chain,
        "geometry_basis": study.geometry == "hf",
        "hessian": molecule.is_n_alkane or study.options.hessian == "direct",
        "frequency_basis": not study.options.modes,
        "frequency_scale": not study.options.modes,
        "response": study.model == "response",
    }
    idle = [key for key in entry if not acts.get(key, True)]
    for key in ("alpha_au", "rho_bohr", "positron_basis"):
        if isinstance(names := entry.get(key), dict):
            idle += _idle_types(study, key, names)
    return idle


def cautions(study: Study) -> list[str]:
    molecule, warnings = study.molecule, list(study.notes)
    if study.model == "atoms":
        warnings += parameter_warnings(molecule)
        if study.options.model == "auto" and not molecule.is_alkane:
            warnings.append(
                "A key of the atoms model is set, so that model was used: model: response is "
                "more accurate beyond alkanes."
            )
    else:
        warnings += element_warnings(molecule)
        if study.electrons.basis.name.lower() != RESPONSE_BASIS.lower():
            warnings.append(
                f"The response model was fitted in {RESPONSE_BASIS}, so its error does not hold "
                f"in {study.electrons.basis.name}."
            )
    if 0 < len(study.measured_modes) < (count := 3 * len(molecule.symbols) - 6):
        warnings.append(
            f"{study.options.modes} lists {len(study.measured_modes)} of the {count} modes: "
            "the others are missing from the spectrum. Repeat a degenerate mode."
        )
    if molecule.mass_numbers:
        warnings.append(
            "The binding energy is that of the unlabelled molecule: the few meV by which "
            "vibration shifts it are left out."
        )
    return warnings
