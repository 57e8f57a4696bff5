"""The jobs that belong to a molecule of the config: averages, spectra and what users read."""

from collections.abc import Callable

from posbind import __version__
from posbind.config.project import Project
from posbind.config.schema import format_temperature, parse_temperature
from posbind.config.study import Study
from posbind.conformers import mixture
from posbind.conformers.search import read_search
from posbind.conformers.selection import Selection, select
from posbind.errors import InputError, nearest
from posbind.package_data import fitted
from posbind.planning import files
from posbind.planning.conformer_jobs import vibrating
from posbind.planning.job import Inputs, Job
from posbind.storage import Record, digest
from posbind.thermal.curve import ANCHOR_K

# Gives the path of a molecule's conformer search, once the scheduler has run it.
Searched = Callable[[Study], str]


def task(**settings: object) -> Record:
    """These jobs are quick, so any new release repeats them."""
    return {"posbind": __version__, **settings}


def thermal_folder(study: Study, temperature: float) -> str:
    return f"results/{study.name}/T{format_temperature(temperature)}"


def ensemble_file(study: Study, temperature: float) -> str:
    return f"{thermal_folder(study, temperature)}/ensemble.json"


def modes_file(study: Study) -> str:
    return f"results/{study.name}/frequencies.json"


def has_curve(study: Study) -> bool:
    """One list for every temperature says nothing about how the average changes."""
    return study.ensemble != "listed" or {f"{ANCHOR_K:g}", "inf"} <= set(study.options.conformers)


def default_targets(project: Project) -> list[str]:
    studies = project.studies.values()
    if not studies:
        raise InputError("The config lists no molecules. Add some, as in `molecules: [pentane]`.")
    for study in studies:
        for temperature in project.temperatures:
            study.averaging(temperature)
    summaries = [
        f"results/{s.name}_T{format_temperature(t)}.csv"
        for s in studies
        for t in project.temperatures
    ]
    return summaries + [f"results/{s.name}_temperature.csv" for s in studies if has_curve(s)]


def selection_of(
    study: Study, temperature: float, searched: Searched
) -> tuple[Selection, list[str]]:
    """The conformers, and the search file that they come from, if there is one."""
    search = [searched(study)] if study.is_searched else []
    found = read_search(search[0]) if search else {}
    return select(study.molecule, study.averaging(temperature), found), search


def average_conformers(
    project: Project, searched: Searched, molecule: str, temperature: str
) -> Job:
    study, kelvin = project.study(molecule), parse_temperature(temperature)

    def inputs() -> Inputs:
        selection, search = selection_of(study, kelvin, searched)
        batches = 0
        if selection.ensemble == "multilevel":
            draws, _ = mixture.planned_draws(
                study.molecule.carbons, study.options.target_stderr_meV
            )
            batches = draws // mixture.BATCH_DRAWS
        return {
            "search": [files.search_file(study)] * len(search),
            "geometries": [
                files.geometry_file(study, label, study.geometry) for label in selection.labels
            ],
            "states": [
                files.states_file(study, label, study.geometry) for label in selection.labels
            ],
            "screening": [files.screening_file(study, batch) for batch in range(batches)],
        }

    settings = task(
        name=study.name,
        molecule=study.molecule.model_dump(),
        averaging=study.averaging(kelvin).model_dump()
        | {"temperature_K": format_temperature(kelvin)},
        energy_model=fitted("conformer_energies")["parameters"],
        # Not used by the job, but recorded in its output as what made the numbers.
        conformers={**files.optimization_settings(study), **files.states_settings(study)},
    )
    return Job(inputs, settings)


def scale_frequencies(project: Project, molecule: str) -> Job:
    study = project.study(molecule)
    settings = task(
        carbons=study.molecule.carbons, scale=study.frequency_scale, **files.hessian_settings(study)
    )
    return Job({"hessian": files.hessian_file(vibrating(study))}, settings)


def compute_spectrum(project: Project, molecule: str, temperature: str, beam: str) -> Job:
    study, kelvin = project.study(molecule), parse_temperature(temperature)
    beams = study.options.beams
    if beam not in beams:
        raise InputError(
            f"Unknown beam {beam!r}. {nearest(beam, beams)} Add new ones under `beams`."
        )
    inputs = {"ensemble": ensemble_file(study, kelvin), "modes": modes_file(study)}
    return Job(inputs, task(beam=beams[beam].model_dump()))


def summarize_molecule(project: Project, molecule: str, temperature: str) -> Job:
    study, kelvin = project.study(molecule), parse_temperature(temperature)
    folder, beams = thermal_folder(study, kelvin), study.options.beams
    tables = ["conformers", "distribution", *(f"zeff_{beam}" for beam in beams)]
    inputs: Inputs = {
        "ensemble": ensemble_file(study, kelvin),
        "modes": modes_file(study),
        "beside": [f"{folder}/{table}.csv" for table in tables],
    }
    settings = task(
        molecule=study.molecule.model_dump(),
        beams={name: beam.model_dump() for name, beam in beams.items()},
        model_errors=digest(fitted("cutoff_radii")),
    )
    return Job(inputs, settings)


def trace_temperature(project: Project, searched: Searched, molecule: str) -> Job:
    study = project.study(molecule)
    if not has_curve(study):
        raise InputError(
            f"A temperature curve of {study.name} needs one list for 300 K and one for inf. "
            "Write `conformers: {300: [...], inf: [...]}`, or let posbind choose the conformers."
        )

    def inputs() -> Inputs:
        is_sampled = selection_of(study, ANCHOR_K, searched)[0].ensemble in ("sample", "listed")
        infinite = [ensemble_file(study, float("inf"))] * is_sampled
        return {"anchor": ensemble_file(study, ANCHOR_K), "infinite": infinite}

    return Job(inputs, task(xis=study.options.curve_xi))


def draw_wavefunction(project: Project, molecule: str, label: str, state: str) -> Job:
    study = project.study(molecule)
    own = study.label(label)
    inputs = {
        "geometry": files.geometry_file(study, own, study.geometry),
        "states": files.states_file(study, own, study.geometry),
    }
    return Job(
        inputs,
        task(title=f"{study.name} {own}", state=int(state), isovalue=study.options.isovalue_au),
    )
