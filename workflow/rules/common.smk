# The few words that the rules are written in, and what all of them share.

import sys
from contextlib import contextmanager
from pathlib import Path

from posbind.config.cautions import cautions
from posbind.config.project import parse_config, read_project, write_project
from posbind.config.reading import read_configs
from posbind.config.schema import parse_temperature
from posbind.errors import PosbindError
from posbind.fitting import molecules as fitted_molecules
from posbind.molecules.names import NAME_PATTERN
from posbind.overview import describe
from posbind.package_data import reference_path
from posbind.paper import calculations as paper_calculations
from posbind.planning import files, records
from posbind.planning.costs import COSTS, Cost
from posbind.planning.plan import Plan, configured, curve_temperatures, selection_of, with_curves

FINGERPRINT = files.FINGERPRINT_PATTERN


wildcard_constraints:
    molecule=NAME_PATTERN,
    species=NAME_PATTERN,
    temperature=r"[^/_]+",
    label=r"[^/]+",
    level=f"(mmff|xtb|hf|given){FINGERPRINT}",
    search=FINGERPRINT,
    electrons=FINGERPRINT,
    positron=FINGERPRINT,
    sensitivity=FINGERPRINT,
    vibrations=FINGERPRINT,
    dipoles=FINGERPRINT,
    part=r"[1-9][0-9]*",
    parts=r"[1-9][0-9]*",
    screening=FINGERPRINT,
    beam=r"[a-z][a-z0-9_]*",
    batch=r"0|[1-9][0-9]*",
    state=r"[1-9][0-9]*",


@contextmanager
def refusing():
    """Stop on bad input with its message alone; Snakemake would add a traceback."""
    try:
        yield
    except PosbindError as error:
        sys.exit(f"posbind: {error}")


def load_project():
    """Merge the config as Snakemake does, but through a reader that keeps `NO` a SMILES."""
    raw = config_of_the_host()
    if raw is None:
        replace, paths, overrides = config_of_the_command_line()
        usual = [folder / "config/config.yaml" for folder in (Path(), Path(workflow.basedir))]
        first = [] if replace else [path for path in usual if path.exists()][:1]
        raw = read_configs(first + paths, overrides)
    return parse_config(raw, catalogue=paper_calculations.entries() | fitted_molecules.entries())


with refusing():
    PLAN = Plan(handed_to_cluster_jobs(load_project, write_project, read_project))


def planned(function):
    """A callback for a rule, from a function of the job's molecule and its wildcards."""

    def callback(wildcards):
        with refusing():
            given = dict(wildcards.items())
            return function(PLAN.subject(given), PLAN.spelled(given))

    return callback


def settings(name):
    """The job's molecule's setting of this name: an attribute of `Subject`, or a config key."""
    return planned(lambda subject, given: PLAN.setting(name, given))


def own(pattern):
    """This file of the job's molecule. Its settings fill the wildcards that the output lacks."""
    return planned(lambda subject, given: files.paths(pattern, subject, given))


def of_its_vibrations(pattern):
    """This file of the molecule whose Hessian serves the job's, unless it has measured modes."""
    return planned(
        lambda subject, _: [] if subject.measured_modes else files.paths(pattern, subject.vibrating)
    )


def for_free_energies(pattern):
    """This file of the job's molecule, if its conformers are weighted by their free energies."""
    return planned(
        lambda subject, given: (
            files.paths(pattern, subject, given)
            if subject.options.conformer_energies == "coupled_cluster"
            else []
        )
    )


def searched(subject):
    """Has Snakemake search the molecule's conformers first, and then plan again."""
    known = files.wildcards_of(subject)
    job = checkpoints.search_conformers.get(species=known["species"], search=known["search"][0])
    return str(job.output[0])


def each_conformer(pattern):
    """This file of every conformer that the molecule's average needs."""

    def paths(subject, given):
        labels = selection_of(
            subject, parse_temperature(given.get("temperature", 300)), searched
        ).labels
        return files.paths(pattern, subject, given | {"label": labels})

    return planned(paths)


def anchors_of_the_curve(pattern):
    """This file at each temperature that the molecule's temperature curve rests on."""
    return planned(
        lambda subject, _: files.paths(
            pattern, subject, {"temperature": curve_temperatures(subject, searched)}
        )
    )


def of_each(pattern, wanted):
    """This file for each pair of a molecule's name and further wildcards in `wanted(project)`."""

    def paths(wildcards):
        with refusing():
            nested = [
                files.paths(
                    pattern, PLAN.project.subject(name), PLAN.spelled({"molecule": name, **more})
                )
                for name, more in wanted(PLAN.project)
            ]
        return [path for own in nested for path in ([own] if isinstance(own, str) else own)]

    return paths


def beside(path, suffix):
    return f"{path.rpartition('.')[0]}.{suffix}"


def reported(path, caption, section="{molecule}", **labels):
    """An output that the report shows."""
    return report(
        path,
        caption=f"../report/{caption}.rst",
        category=section,
        labels={"result": caption.replace("_", " "), "file": Path(path).suffix[1:], **labels},
    )


def plotted(table, caption, section="{molecule}", **labels):
    """The outputs of a plot: its data, the PNG and the PDF."""
    return {
        "table": reported(table, caption, section, **labels),
        "png": reported(beside(table, "png"), caption, section, **labels),
        "pdf": beside(table, "pdf"),
    }


def directives_of_every_job(first_output, params):
    """A log beside the output, the environment, and what `planning.costs` says the stage needs."""
    stage = params.get("stage")
    cost = (
        planned(lambda subject, given: COSTS[stage](subject))
        if stage in COSTS
        else lambda _: Cost()
    )

    def threads(wildcards):
        # Two jobs side by side finish sooner than one after the other on twice the threads.
        wanted, cores = cost(wildcards).threads, local_cores()
        return min(wanted, max(1, cores // 2)) if cores else wanted

    return {
        "log": beside(first_output, "log"),
        "conda": "../../envs/environment.yaml",
        "threads": threads,
        "resources": {
            "mem_mb": lambda wildcards, attempt: int(
                cost(wildcards).memory_mb * 1.5 ** (attempt - 1)
            ),
            "runtime": lambda wildcards, attempt: cost(wildcards).minutes * 2 ** (attempt - 1),
        },
    }


@rerun_when
def is_stale(job):
    asked = dict(job.params.items())
    if "stage" not in asked:
        return records.result_is_stale(asked, job.input, job.output)
    molecule = PLAN.subject(dict(job.wildcards.items())).molecule
    return records.stage_is_stale(asked["stage"], molecule, job.output[0])


@after_success
def say_what_was_found(jobs):
    summaries = [job.output[0] for job in jobs if "beams" in job.params.keys()]
    with refusing():
        for path in sorted(summaries):
            print(f"\n{describe(Path(path))}")
