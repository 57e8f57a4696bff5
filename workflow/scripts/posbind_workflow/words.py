"""The words in which the rules name a job's files, settings and cost."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache, partial
from typing import Any, NamedTuple

from posbind.config.project import Project, Wanted
from posbind.config.schema import parse_temperature
from posbind.config.subject import Subject
from posbind.conformers.search import read_search
from posbind.names.typed import NAME_PATTERN
from posbind.planning import files
from posbind.planning.costs import Cost, has_few_small_conformers, minutes_to_ask
from posbind.planning.plan import (
    Planner,
    curve_temperatures,
    lowest_label,
    measured_neighbours,
    ranked_labels,
    selection_of,
)
from posbind.planning.stages import STAGES, group_of, is_of_vibrations, stage_of
from posbind.thermal.curve import ANCHOR_K
from posbind_workflow import conveniences
from posbind_workflow.run import Run, refusing

# What a rule takes in place of a value: a function of the job's wildcards.
Callback = Callable[[Any], Any]
Given = dict[str, str]

# By stage, the rules whose files tell which other jobs there are.
CHECKPOINTS = {
    "search": "search_conformers",
    "survey": "survey_conformers",
    "ranking": "rank_conformers",
}
_NUMBER = r"[1-9][0-9]*"
_WILDCARDS = {
    **dict.fromkeys(STAGES, files.FINGERPRINT_PATTERN),
    "species": NAME_PATTERN,
    # A name that was pasted from a paper may have subscripts, Greek letters and other hyphens.
    "molecule": NAME_PATTERN.replace("0-9", "0-9²³¹α-ω‐-―₀-₉−"),
    **dict.fromkeys(("part", "parts", "state"), _NUMBER),
    # Wide enough that a mistyped temperature is explained, and a user's `x_Table.csv` is not ours.
    "temperature": r"([-+.0-9∞]|[iI][nN][fF])[^/_]*",
    "label": r"[^/]+",
    "reference": f"(_c{_NUMBER})?",
    "beam": r"[a-z][a-z0-9_]*",
    "batch": f"0|{_NUMBER}",
}


def constraints(level: str = "mmff|xtb|hf|given") -> dict[str, str]:
    """Each rule lists these itself, since the global directive would bind a user's rules too."""
    return _WILDCARDS | {"level": f"({level}){files.FINGERPRINT_PATTERN}"}


def beside(path: str, suffix: str) -> str:
    return f"{path.rpartition('.')[0]}.{suffix}"


@cache
def _cost_of(stage: str, subject: Subject) -> Cost:
    return STAGES[stage].cost(subject)


class Needs(NamedTuple):
    threads: Callable[..., int]
    mem_mb: Callable[..., int]
    runtime: Callable[..., int]
    group: Callback


class Words:
    def __init__(self, run: Run, checkpoints: Any):
        self.planner = Planner(run.project)
        self._run, self._checkpoints = run, checkpoints
        self._file_of = self._once_made
        self.subject = self.planned(lambda subject, _: subject)

    def planned(self, function: Callable[[Subject, Given], Any]) -> Callback:
        """From a function of the job's molecule and its wildcards."""

        def callback(wildcards: Mapping[str, str]) -> Any:
            with refusing():
                given = dict(wildcards.items())
                subject = self.planner.subject(given)
                self._run.share_project()
                return function(subject, self.planner.spelled(given))

        return callback

    def own(
        self, pattern: str, when: Callable[[Subject], Any] = lambda _: True, otherwise: str = ""
    ) -> Callback:
        """This file of the job's molecule. `otherwise` stands in for a survey that it can spare."""

        def paths(subject: Subject, given: Given) -> str | list[str]:
            if not when(subject):
                return []
            if otherwise:
                label = given.get("label")
                is_needed = self._is_new(subject, label) if label else subject.is_surveyed
                return files.filled(pattern if is_needed else otherwise, subject, given)
            if is_of_vibrations(stage_of(pattern)) and "molecule" in given:
                return self._paths(pattern, subject.vibrating, {}) if subject.needs_hessian else []
            if "{temperature}" in pattern and "temperature" not in given:
                anchors = curve_temperatures(subject, self._searched)
                return files.filled(pattern, subject, {"temperature": anchors})
            if "{label}" in pattern and not given.keys() & {"label", "reference"}:
                given = given | {"label": self._reference(subject)}
            return self._paths(pattern, subject, given)

        return self.planned(paths)

    def _once_made(self, checkpoint: str, wildcards: Given, /) -> str:
        """Its file. Has Snakemake make it first, and then plan again."""
        return str(getattr(self._checkpoints, checkpoint).get(**wildcards).output[0])

    @contextmanager
    def without_waiting(self, file_of: Callable[[str, Given], str]) -> Iterator[None]:
        """Meanwhile, a checkpoint's file is asked of `file_of` and not of Snakemake."""
        before, self._file_of = self._file_of, file_of
        try:
            yield
        finally:
            self._file_of = before

    def _awaited(self, stage: str, subject: Subject) -> str:
        known = files.wildcard_values(subject)
        return self._file_of(
            CHECKPOINTS[stage], {"species": known["species"], stage: known[stage][0]}
        )

    def _searched(self, subject: Subject) -> str:
        return self._awaited("survey" if subject.is_surveyed else "search", subject)

    def _is_new(self, subject: Subject, label: str) -> bool:
        """Whether only the survey can have this label."""
        if not subject.is_searched or label == subject.reference_label:
            return False
        return label not in read_search(self._awaited("search", subject))

    def _reference(self, subject: Subject) -> str:
        return lowest_label(subject, self._searched, lambda its: self._awaited("ranking", its))

    def _paths(self, pattern: str, subject: Subject, given: Given) -> str | list[str]:
        """`files.filled`, with the wildcards that only calculations can fill."""
        if "{reference}" in pattern and "reference" not in given:
            given = given | {"reference": files.reference_suffix(subject, self._reference(subject))}
        if "{start}" in pattern:
            lowest = given.get("reference", "").lstrip("_")
            label = lowest or given.get("label", subject.reference_label)
            if lowest or self._is_new(subject, label):
                given = given | {"label": label, "start": files.levels(subject)["xtb"]}
        return files.filled(pattern, subject, given)

    def each_conformer(self, pattern: str) -> Callback:
        """This file of every conformer that the job's average or ranking needs."""

        def paths(subject: Subject, given: Given) -> str | list[str]:
            if "ranking" in given:
                labels = ranked_labels(subject, self._searched)
            else:
                kelvin = parse_temperature(given.get("temperature", ANCHOR_K))
                labels = selection_of(subject, kelvin, self._searched).labels
            return files.filled(pattern, subject, given | {"label": labels})

        return self.planned(paths)

    def of_each(self, pattern: str, wanted: Callable[[Project], Wanted]) -> Callback:
        """This file for each molecule's name, with any further wildcards, in `wanted(project)`."""

        def paths(_: object) -> list[str]:
            project = self.planner.project
            with refusing():
                nested = [
                    self._paths(
                        pattern,
                        project.subject(name),
                        self.planner.spelled({"molecule": name, **more}),
                    )
                    for name, more in wanted(project)
                ]
            return [path for some in nested for path in files.listed(some)]

        return paths

    def of_neighbours(self, pattern: str) -> Callback:
        """This file for the user's measured molecules that correct the job's, or the config's."""

        def paths(wildcards: Mapping[str, str]) -> list[str]:
            wanted = partial(measured_neighbours, name=dict(wildcards.items()).get("molecule"))
            return list(self.of_each(pattern, wanted)(wildcards))

        return paths

    def cost(self, of: str | Cost = Cost()) -> Needs:  # noqa: B008
        """What a stage's job asks for. Each retry gets 1.5 times the memory and twice the time."""
        cost: Callback = (
            self.planned(lambda subject, _: _cost_of(of, subject))
            if isinstance(of, str)
            else lambda _: of
        )

        group: Callback = (
            self.planned(lambda subject, _: group_of(of, subject))
            if isinstance(of, str)
            else lambda _: None
        )

        def threads(wildcards: Any) -> int:
            # Two jobs side by side finish sooner than one after the other on twice the threads.
            wanted, cores = cost(wildcards).threads, conveniences.local_cores(self._run.workflow)
            return min(wanted, max(1, cores // 2)) if cores else wanted

        def runtime(wildcards: Any, attempt: int) -> int:
            takes_turns = group(wildcards) == "conformers" and has_few_small_conformers(
                self.subject(wildcards)
            )
            return minutes_to_ask(cost(wildcards), attempt, takes_turns)

        def memory(wildcards: Any, attempt: int) -> int:
            return int(cost(wildcards).memory_mb * 1.5 ** (attempt - 1)) + self._run.reserved_mb

        return Needs(threads, memory, runtime, group)
