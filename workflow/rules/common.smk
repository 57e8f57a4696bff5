# The glue between Snakemake and the library's config and planner.

import sys
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path

from posbind import machine
from posbind.config.project import parse_config
from posbind.config.reading import merged, read_yaml
from posbind.errors import PosbindError
from posbind.molecules.names import NAME_PATTERN
from posbind.planning import conformer_jobs, files, result_jobs, study_jobs


wildcard_constraints:
    molecule=NAME_PATTERN,
    species=NAME_PATTERN,
    temperature=r"[^/_]+",
    label=r"[^/]+",
    level="mmff|hf|given",
    site=files.VARIANT_PATTERN,
    variant=files.VARIANT_PATTERN,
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
    with refusing():
        if workflow.modifier.skip_configfile:
            return parse_config(config)
        given = workflow.config_settings
        folders = [] if given.replace_workflow_config else [Path(), Path(workflow.basedir)]
        defaults = [
            f / "config/config.yaml" for f in folders if (f / "config/config.yaml").exists()
        ]
        raw = {}
        for path in [*defaults[:1], *given.configfiles]:
            raw = merged(raw, read_yaml(path))
        return parse_config(merged(raw, dict(given.config or {})))


def is_local_run():
    return workflow.is_main_process and workflow.nodes is None


def keep_to_this_machine():
    """Hold a local run to the cores and memory that exist, whatever --cores says."""
    if not is_local_run():
        return
    limits = workflow.global_resources
    if limits["_cores"].value is not None:
        workflow.register_resource("_cores", min(workflow.cores, machine.usable_cores()))
    if not {"mem", "mem_mb", "mem_mib"} & set(limits.keys()):
        workflow.register_resource("mem_mb", machine.usable_memory_mb())


def searched(study):
    variant = files.variant(files.search_settings, study)
    search = checkpoints.search_conformers.get(species=study.molecule.species, variant=variant)
    return str(search.output[0])


def default_targets(wildcards):
    with refusing():
        return result_jobs.default_targets(PROJECT)


def reported(path, caption, section, **labels):
    """An output that the report shows under its molecule."""
    return report(
        path,
        caption=f"../report/{caption}.rst",
        category=section,
        labels={"result": caption.replace("_", " "), "file": Path(path).suffix[1:], **labels},
    )


class Planned:
    """One of the library's planning functions, as the callbacks that a rule takes."""

    def __init__(self, plan, *arguments):
        self._plan = cache(partial(plan, PROJECT, *arguments))

    def _job(self, wildcards):
        with refusing():
            return self._plan(**dict(wildcards.items()))

    def inputs(self, wildcards):
        inputs = self._job(wildcards).inputs
        with refusing():
            return inputs() if callable(inputs) else inputs

    def task(self, wildcards):
        return self._job(wildcards).task

    def threads(self, wildcards):
        wanted = self._job(wildcards).cost.threads
        # Two jobs side by side finish sooner than one after the other on twice the threads.
        cores = workflow.global_resources["_cores"].value if is_local_run() else None
        return min(wanted, max(1, cores // 2)) if cores else wanted

    def memory(self, wildcards, attempt):
        return int(self._job(wildcards).cost.memory_mb * 1.5 ** (attempt - 1))

    def minutes(self, wildcards, attempt):
        return self._job(wildcards).cost.minutes * 2 ** (attempt - 1)
