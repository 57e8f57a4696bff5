"""Where a conformer's files live, and the settings that each depends on.

A file is named after what made it: the species, not the config's name for it, and a short
fingerprint of any settings that are not the defaults. Molecules with one structure therefore
share their work, and a changed setting never overwrites or reuses another's result.
"""

from collections.abc import Callable
from functools import cache

from posbind.config.schema import Options
from posbind.config.study import Study
from posbind.molecules.molecule import Molecule
from posbind.settings import OrbitalBasis
from posbind.storage import Record, digest

VARIANT_PATTERN = r"(-[0-9a-f]{8})?"


def search_settings(study: Study) -> Record:
    return {"search": study.search.model_dump()} if study.is_searched else {}


def optimization_settings(study: Study) -> Record:
    return {**search_settings(study), "basis": study.geometry_basis.model_dump()}


def density_settings(study: Study) -> Record:
    return {"electrons": study.electrons.model_dump()}


def states_settings(study: Study) -> Record:
    return {
        **density_settings(study),
        "model": study.positron.model_dump(),
        "enhancement": study.options.enhancement.model_dump(),
    }


def hessian_settings(study: Study) -> Record:
    basis = OrbitalBasis(name=study.options.frequency_basis)
    return {**search_settings(study), "basis": basis.model_dump()}


def screening_settings(study: Study) -> Record:
    model = study.positron
    return {"alpha_au": model.alpha_au, "rho_bohr": model.rho_bohr, "seed": study.options.seed}


@cache
def _default_study(molecule: Molecule) -> Study:
    return Study(molecule.species, molecule, Options())


@cache
def variant(settings: Callable[[Study], Record], study: Study) -> str:
    own = settings(study)
    return "" if own == settings(_default_study(study.molecule)) else f"-{digest(own, 8)}"


def _root(study: Study) -> str:
    return f"results/{study.molecule.species}"


def search_file(study: Study) -> str:
    return f"{_root(study)}/search{variant(search_settings, study)}.json"


def conformer_folder(study: Study, label: str, level: str) -> str:
    settings = optimization_settings if level == "hf" else search_settings
    return f"{_root(study)}/conformers/{label}/{level}{variant(settings, study)}"


def geometry_file(study: Study, label: str, level: str) -> str:
    return f"{conformer_folder(study, label, level)}/geometry.xyz"


def start_file(study: Study, label: str) -> str:
    return geometry_file(study, label, "mmff" if study.molecule.structure is None else "given")


def density_file(study: Study, label: str, level: str) -> str:
    return f"{conformer_folder(study, label, level)}/density{variant(density_settings, study)}.npz"


def states_file(study: Study, label: str, level: str) -> str:
    return f"{conformer_folder(study, label, level)}/states{variant(states_settings, study)}.json"


def hessian_file(study: Study) -> str:
    return f"{_root(study)}/hessian{variant(hessian_settings, study)}.npz"


def screening_file(study: Study, batch: int) -> str:
    return f"{_root(study)}/screening{variant(screening_settings, study)}/batch{batch}.json"
