"""The jobs behind the docs and the fitted parameters. Each needs its own config file."""

from posbind.config.project import Project
from posbind.config.study import Study
from posbind.errors import InputError
from posbind.fitting.cutoff_radii import PRIOR, measurements
from posbind.molecules.atom_types import atom_types
from posbind.paper.calculations import ENSEMBLES, PICTURED, SAMPLED, SPECTRA
from posbind.planning import files
from posbind.planning.conformer_jobs import STAGE_VERSIONS
from posbind.planning.costs import Cost
from posbind.planning.job import Inputs, Job
from posbind.planning.result_jobs import Searched, ensemble_file, modes_file, selection_of, task

ROOM_K = 300.0


def _study(project: Project, name: str, command: str) -> Study:
    if name not in project.studies:
        raise InputError(
            f"This target needs {name} from config/{command}.yaml. Run `./run {command}`."
        )
    return project.studies[name]


def _paper_inputs(project: Project) -> Inputs:
    studies = {name: _study(project, name, "paper") for name, _ in ENSEMBLES}
    pictured = [(studies[name], studies[name].label(label)) for name, label in PICTURED]
    return {
        "ensembles": [ensemble_file(studies[name], kelvin) for name, kelvin in ENSEMBLES],
        "modes": [modes_file(studies[name]) for name in SPECTRA],
        "geometries": [
            files.geometry_file(study, label, study.geometry) for study, label in pictured
        ],
        "states": [files.states_file(study, label, study.geometry) for study, label in pictured],
    }


def reproduce_paper(project: Project) -> Job:
    return Job(_paper_inputs(project), task(), Cost(memory_mb=1500))


def fit_model_charges(project: Project) -> Job:
    """The paper's samples only supply the labels; the binding energies are this workflow's own."""
    studies = [_study(project, name, "paper") for name in SAMPLED.values()]
    conformers = [
        (study, label)
        for study in studies
        for label in dict.fromkeys(
            [study.reference_label, *study.listed(ROOM_K), *study.listed(float("inf"))]
        )
    ]
    inputs = {
        "densities": [files.density_file(study, label, "mmff") for study, label in conformers],
        "states": [files.states_file(study, label, "mmff") for study, label in conformers],
    }
    return Job(inputs, task(), Cost(memory_mb=2000))


def tabulate_response(project: Project, searched: Searched, molecule: str) -> Job:
    study = _study(project, molecule, "studies")

    def inputs() -> Inputs:
        selection, _ = selection_of(study, ROOM_K, searched)
        densities = [files.density_file(study, label, study.geometry) for label in selection.counts]
        return {"search": files.search_file(study), "densities": densities}

    settings = {
        "stage_version": STAGE_VERSIONS["states"],
        "molecule": study.molecule.model_dump(),
        "averaging": study.averaging(ROOM_K).model_dump(),
        # What the job looks up for itself, so that it runs again if any of it changes.
        "atoms": [(kind.name, kind.alpha_angstrom3) for kind in atom_types(study.molecule)],
        "basis": study.positron.model_dump()["basis"],
    }
    return Job(inputs, settings, Cost(memory_mb=1500, minutes=60))


def fit_cutoff_radii(project: Project) -> Job:
    studies = [_study(project, measured.name, "studies") for measured in measurements()]
    inputs = {
        "responses": [
            f"results/fits/response/{s.name}.npz" for s in studies if not s.molecule.is_alkane
        ],
        "alkanes": [ensemble_file(study, ROOM_K) for study in studies if study.molecule.is_alkane],
    }
    return Job(inputs, task(prior=PRIOR))


def compare_alkanes(project: Project) -> Job:
    """Every chain of the config that has a twin, NAME_cc, with coupled-cluster energies."""
    _study(project, "propane_cc", "studies")
    studies = [study for name, study in project.studies.items() if f"{name}_cc" in project.studies]
    inputs = {
        "paper": [ensemble_file(study, ROOM_K) for study in studies],
        "coupled_cluster": [
            ensemble_file(project.studies[f"{study.name}_cc"], ROOM_K) for study in studies
        ],
        "densities": [
            files.density_file(study, study.reference_label, study.geometry) for study in studies
        ],
    }
    return Job(inputs, task())
