"""The jobs that belong to a structure, whatever the temperature or the config's name for it."""

from collections.abc import Callable, Iterator
from functools import cache

from posbind.config.project import Project
from posbind.config.schema import Options
from posbind.config.study import Study
from posbind.electronic.assembly import TEMPLATE_CARBONS
from posbind.errors import InputError
from posbind.molecules.molecule import Molecule
from posbind.molecules.names import BUILT_IN, unknown_molecule
from posbind.package_data import fitted
from posbind.planning import costs, files
from posbind.planning.job import Job
from posbind.storage import Record

# Raise a stage's number when its results change, and stored files are computed again.
STAGE_VERSIONS = {
    "search": 1,
    "start": 1,
    "optimization": 1,
    "density": 1,
    "states": 1,
    "hessian": 1,
    "screening": 1,
}


@cache
def vibrating(study: Study) -> Study:
    """Whose Hessian gives this molecule's frequencies. Every n-alkane takes an all-trans one."""
    molecule = study.molecule
    if not molecule.is_n_alkane:
        return study
    direct = study.options.hessian == "direct"
    chain = Molecule(
        smiles="C" * (molecule.carbons if direct else min(molecule.carbons, TEMPLATE_CARBONS))
    )
    return Study(chain.species, chain, study.options)


def _candidates(project: Project, species: str) -> Iterator[Study]:
    yield from project.studies.values()
    yield from map(vibrating, project.studies.values())
    if species in BUILT_IN:
        for options in (project.options, Options()):
            yield _built_in(species, options.model_dump_json())


@cache
def _built_in(species: str, options: str) -> Study:
    return Study(species, Molecule(smiles=BUILT_IN[species]), Options.model_validate_json(options))


def _owner(project: Project, species: str, path: str, path_of: Callable[[Study], str]) -> Study:
    """A molecule whose settings make this file."""
    alike = [study for study in _candidates(project, species) if study.molecule.species == species]
    if not alike:
        raise unknown_molecule(
            species, [study.molecule.species for study in project.studies.values()]
        )
    for study in alike:
        if path_of(study) == f"results/{species}/{path}":
            return study
    raise InputError(
        f"No molecule of the config makes results/{species}/{path}. "
        f"Did you mean {path_of(alike[0])}?"
    )


def _conformer_owner(
    project: Project, species: str, label: str, path: str, path_of: Callable[[Study, str], str]
) -> Study:
    def canonical_path(study: Study) -> str:
        return path_of(study, study.label(label, allow_strained=True))

    return _owner(project, species, f"conformers/{label}/{path}", canonical_path)


def _level(study: Study, level: str) -> str:
    return "given" if study.molecule.structure else level.replace("given", "mmff")


def _task(stage: str, study: Study, settings: Record) -> Record:
    return {
        "stage_version": STAGE_VERSIONS[stage],
        "molecule": study.molecule.model_dump(),
        **settings,
    }


def search_conformers(project: Project, species: str, variant: str) -> Job:
    study = _owner(project, species, f"search{variant}.json", files.search_file)
    if not study.is_searched:
        raise InputError(f"{species} needs no search. Ask for its conformers.csv instead.")
    return Job({}, _task("search", study, files.search_settings(study)), costs.search_cost(study))


def relax_conformer(project: Project, species: str, label: str, level: str, site: str) -> Job:
    study = _conformer_owner(
        project, species, label, f"{level}{site}/geometry.xyz", files.start_file
    )
    inputs = {"search": files.search_file(study)} if study.is_searched else {}
    return Job(inputs, _task("start", study, files.search_settings(study)))


def optimize_geometry(project: Project, species: str, label: str, site: str) -> Job:
    def path_of(study: Study, label: str) -> str:
        return files.geometry_file(study, label, _level(study, "hf"))

    study = _conformer_owner(project, species, label, f"hf{site}/geometry.xyz", path_of)
    task = _task("optimization", study, files.optimization_settings(study))
    return Job({"start": files.start_file(study, label)}, task, costs.optimization_cost(study))


def compute_density(
    project: Project, species: str, label: str, level: str, site: str, variant: str
) -> Job:
    def path_of(study: Study, label: str) -> str:
        return files.density_file(study, label, _level(study, level))

    study = _conformer_owner(
        project, species, label, f"{level}{site}/density{variant}.npz", path_of
    )
    task = _task("density", study, files.density_settings(study))
    return Job(
        {"geometry": files.geometry_file(study, label, level)}, task, costs.density_cost(study)
    )


def solve_positron(
    project: Project, species: str, label: str, level: str, site: str, variant: str
) -> Job:
    def path_of(study: Study, label: str) -> str:
        return files.states_file(study, label, _level(study, level))

    study = _conformer_owner(
        project, species, label, f"{level}{site}/states{variant}.json", path_of
    )
    task = _task("states", study, files.states_settings(study))
    return Job(
        {"density": files.density_file(study, label, level)}, task, costs.positron_cost(study)
    )


def compute_hessian(project: Project, species: str, variant: str) -> Job:
    study = _owner(project, species, f"hessian{variant}.npz", files.hessian_file)
    task = _task(
        "hessian", study, {**files.hessian_settings(study), "label": study.reference_label}
    )
    return Job(
        {"start": files.start_file(study, study.reference_label)}, task, costs.hessian_cost(study)
    )


def screen_conformers(project: Project, species: str, variant: str, batch: str) -> Job:
    path = f"screening{variant}/batch{batch}.json"
    study = _owner(project, species, path, lambda study: files.screening_file(study, int(batch)))
    if not study.molecule.is_chain:
        raise InputError(f"Only n-alkanes are screened, and {species} is not one.")
    settings = {**files.screening_settings(study), "charges": fitted("model_charges")["charges"]}
    return Job({}, _task("screening", study, settings), costs.screening_cost(study))
