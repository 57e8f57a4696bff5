# Everything that reaches past Snakemake's documented interface, and nothing else.
# tests/test_workflow*.py and tests/test_reruns.py exercise each piece under this version range.

import atexit
import base64
import os
import shlex
import sys
import time
from contextlib import contextmanager
from functools import wraps
from pathlib import Path

import snakemake as _snakemake
from jinja2.defaults import DEFAULT_FILTERS
from packaging.specifiers import SpecifierSet
from snakemake.dag import DAG
from snakemake.jobs import Reason
from snakemake.scheduling.job_scheduler import JobScheduler
from snakemake.script import PythonScript
from snakemake_interface_executor_plugins.executors.real import RealExecutor

from posbind import machine
from posbind.config.reading import typed_overrides
from posbind.storage import read_table

TESTED_SNAKEMAKE = ">=9.27,<9.28"
if _snakemake.__version__ not in SpecifierSet(TESTED_SNAKEMAKE):
    sys.exit(
        f"posbind: Snakemake {_snakemake.__version__} is untested, and might serve stale results. "
        f"Run: pip install 'snakemake{TESTED_SNAKEMAKE}'"
    )


def around(owner, name):
    """Replace a method by the decorated function, which gets the old one as its first argument."""

    def install(function):
        original = getattr(owner, name)
        setattr(owner, name, wraps(original)(lambda *a, **k: function(original, *a, **k)))

    return install


def config_of_the_host():
    """The config that another workflow gave this one as a module, or None."""
    return config if workflow.modifier.skip_configfile else None


def config_of_the_command_line():
    """Whether config/config.yaml is to be left out, the --configfile paths, and --config."""
    given = workflow.config_settings
    overrides = typed_overrides(given.config_args or [], given.config or {})
    return given.replace_workflow_config, list(given.configfiles), overrides


def handed_to_cluster_jobs(make, write, read):
    """What the main process makes, and jobs on other nodes read back instead of making again.

    Snakemake starts those without --replace-workflow-config, and perhaps after a config edit.
    """
    # A workflow can hold posbind as several modules.
    workflow.posbind_count = getattr(workflow, "posbind_count", 0) + 1
    variable = f"POSBIND_PROJECT_{workflow.posbind_count}"
    if not workflow.is_main_process:
        return read(os.environ[variable]) if variable in os.environ else make()
    made = make()

    @around(workflow, "_build_dag")
    def _(build):
        build()
        if workflow.non_local_exec:
            path = Path(f".snakemake/posbind/{os.urandom(8).hex()}.json").resolve()
            write(path, made)
            atexit.register(path.unlink, missing_ok=True)
            os.environ[variable] = str(path)
            workflow.register_envvars(variable)

    return made


def local_cores():
    """The cores of a run on this machine, or None for a cluster's jobs."""
    is_local = workflow.is_main_process and workflow.local_exec
    return workflow.global_resources["_cores"].value if is_local else None


@around(workflow, "_prepare_dag")
def _(prepare, *arguments, **keywords):
    """Hold a local run to the cores and memory that exist. Only now is the executor known."""
    if cores := local_cores():
        workflow.register_resource("_cores", min(cores, machine.usable_cores()))
        if not {"mem", "mem_mb", "mem_mib"} & set(workflow.global_resources.keys()):
            workflow.register_resource("mem_mb", machine.usable_memory_mb())
    return prepare(*arguments, **keywords)


class ProvenReason(Reason):
    """Why a job runs, deaf to modification times and to the notes in .snakemake/."""

    __slots__ = ()

    def __bool__(self):
        self.updated_input.clear()
        self.params_changed = Reason().params_changed
        self.input_changed = self.code_changed = self.software_stack_changed = False
        self.no_metadata = self.outdated_metadata = False
        return super().__bool__()


_OURS = globals()


def is_ours(job):
    """Whether posbind has a script for this job, rather than a workflow that holds it as a module."""
    return job.rule.module_globals is _OURS and job.is_script


def after_success(tell):
    """Unlike `onsuccess`, also when nothing was left to do, and beside a host's own handler."""

    @around(workflow, "execute")
    def _(execute, *arguments, **keywords):
        execute(*arguments, **keywords)
        is_partial = workflow.dag_settings.until or workflow.dag_settings.omit_from
        is_deferred = workflow.remote_execution_settings.immediate_submit
        if workflow.is_main_process and not (
            workflow.dryrun or workflow.touch or is_partial or is_deferred
        ):
            tell(filter(is_ours, workflow.dag.jobs))


def rerun_when(is_stale):
    """Let `is_stale(job)` alone decide whether the existing output of our rules is made again."""

    @around(DAG, "reason")
    def _(reason, dag, job):
        if job not in dag._reason and is_ours(job):
            dag._reason[job] = ProvenReason()
            dag._reason[job].forced = workflow.is_main_process and is_stale(job)
        return reason(dag, job)


@contextmanager
def shared_directives(directives):
    """Give rules with a script the `directives(first output, params)` that they do not set.

    The last rule becomes the default target, but only if no workflow around this one has any.
    """
    declare, host_default, before = workflow.rule, workflow.default_target, set(workflow.rules)

    def complete(info):
        if info.script:
            first, *_ = [*info.output.paths, *info.output.kwpaths.values()]
            first = first[0] if isinstance(first, list) else first
            for name, value in directives(first, info.params[1] if info.params else {}).items():
                if name == "resources":
                    info.resources = (), value | (info.resources[1] if info.resources else {})
                elif getattr(info, "conda_env" if name == "conda" else name) is None:
                    getattr(workflow, name)(value)(info)
        return info

    def declare_completed(**where):
        return lambda info: declare(**where)(complete(info))

    workflow.rule = declare_completed
    yield
    del workflow.rule
    workflow.default_target = host_default
    added = [own.name for own in workflow.rules if own not in before]

    @around(workflow, "check")
    def _(check):
        workflow.default_target = workflow.default_target or (added[-1] if added else None)
        check()


# The report's first page is a template that is told the results' paths, and nothing of their content.
DEFAULT_FILTERS["posbind_table"] = read_table
DEFAULT_FILTERS["posbind_base64"] = lambda path: base64.encodebytes(path.read_bytes()).decode()


@around(PythonScript, "write_script")
def _(write, script, preamble, file):
    """Collecting garbage takes a third of the imports' time. `running.job` turns it on again."""
    is_own = "from posbind.running import" in script.source
    write(script, "import gc; gc.disable()\n" * is_own + preamble, file)


# Snakemake does not quote the path of its Python, for scripts or for cluster jobs.


@around(PythonScript, "_execute_cmd")
def _(execute, script, command, **keywords):
    return execute(script, command.replace("{py_exec}", "{py_exec:q}"), **keywords)


@around(RealExecutor, "format_job_exec")
def _(command_of, executor, job):
    command = command_of(executor, job)
    return command.replace(f"{sys.executable} -m ", f"{shlex.quote(sys.executable)} -m ")


@around(JobScheduler, "_schedule_reevalutation")
def _(set_timer, scheduler, delay):
    """Each timer sets the next, and each finished job adds one. After hundreds they fill a core."""
    if time.monotonic() >= getattr(scheduler, "posbind_due", 0):
        scheduler.posbind_due = time.monotonic() + delay
        set_timer(scheduler, delay)
