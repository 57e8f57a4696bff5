"""The one judge of whether a file is current. The files are the proof, and not their dates."""

import json
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from posbind.config.subject import Subject
from posbind.conformers.chains import backbone_angles
from posbind.conformers.labels import canonical, parse_label, torsions_of
from posbind.errors import InputError, StorageError
from posbind.molecules.molecule import Molecule
from posbind.planning.declared import Declared, Made, as_recorded, how_made
from posbind.planning.faults import Fault
from posbind.planning.files import has_settings_of, label_of, place_of, wildcard_values
from posbind.planning.plan import Planner, lowest_label, ranked_labels
from posbind.planning.records import altered, code_version, content, plain, sources
from posbind.planning.stages import CORRECTED_FAULTS, STAGES, faults_of, owner, stage_of
from posbind.support.storage import PathLike, Record, read_geometry, read_header

_OTHER_WARNINGS = "it was made when its input called for other warnings"
_SPOILED = "was computed with a fault that has since been corrected"
# By path, what tells one writing of a file from another, or None if it is missing.
_Versions = dict[str, object]


def stamp(stage: str) -> Record:
    """What a new file's header says of its stage."""
    version = STAGES[stage].version
    return {"stage": stage, "stage_version": version, "corrected_faults": CORRECTED_FAULTS}


def is_spoiled(stage: str, molecule: Molecule, header: Record, path: Path | None = None) -> bool:
    """`header` holds the settings that the file at `path`, of this stage, stored."""

    def shows(fault: Fault) -> bool:
        if fault.shows_in is None:
            return True
        # A later stage's file goes stale with its input, and a damaged one is reported when read.
        with suppress(StorageError):
            return bool(path and fault in STAGES[stage].faults and fault.shows_in(molecule, path))
        return False

    since = (f for f in faults_of(stage) if f.number > header.get("corrected_faults", 0))
    return any(fault.affects(molecule, header) and shows(fault) for fault in since)


def _is_misplaced(path: str, header: Record) -> bool:
    """As when one conformer's states.json is copied over another's."""
    place = place_of(path)
    if "places" in header:
        return "/".join(place) not in header["places"]
    # Earlier releases did not say where they wrote a file. Its inputs tell whose it is.
    depth = 3 if place[1] == "conformers" else 1
    inputs = [place_of(source) for source in header.get("inputs", {})]
    if any(other[:depth] != place[:depth] for other in inputs if depth in (1, len(other) - 2)):
        return True
    is_derived = depth == 3 and place[-1] != "geometry.xyz"
    return bool(is_derived and inputs) and all(other[:4] != place[:4] for other in inputs)


def _difference(stored: Any, asked: Any, name: str, is_whole: bool) -> str | None:
    """The first setting that differs. Unless `is_whole`, keys that one side lacks do not count."""
    if isinstance(stored, dict) and isinstance(asked, dict):
        keys = [key for key in stored | asked if is_whole or (key in stored and key in asked)]
        # A basis's `name` means nothing without the word before it.
        found = (
            _difference(stored.get(k), asked.get(k), name if k == "name" else k, is_whole)
            for k in keys
        )
        return next(filter(None, found), None)
    # An infinite temperature is stored as text.
    if stored == asked or (name == "temperature_K" and float(stored or 0) == float(asked or 0)):
        return None
    if name == "cautions":
        return _OTHER_WARNINGS
    if any(isinstance(value, dict | list | None) for value in (stored, asked)):
        return f"it was made with another {name}"
    return f"it was made with {name} {stored}, and the config asks for {asked}"


class Unsettled(Exception):
    """A checkpoint has to run before a result's inputs can be told, so the result is stale."""


class Proof:
    """Says why a file is stale, through everything that it was made from, or gives None.

    Paths are relative to `directory`. The workflow passes `declared`, which asks a result's rule,
    and the versions of the `code` that it accepts. A command cannot make a result again, so for
    it an edit of the code does not count. Without `of_settings`, neither does the config.
    """

    def __init__(
        self,
        planner: Planner,
        directory: PathLike = "",
        declared: Callable[[str], Declared | None] | None = None,
        code: Collection[str] | None = None,
        of_settings: bool = True,
    ):
        self._planner, self._directory = planner, Path(directory)
        self._declared = declared or partial(as_recorded, self._directory)
        self._code, self._of_settings = code, of_settings
        self._verdicts: dict[str, tuple[str | None, _Versions]] = {}
        # What each verdict that is still being reached has looked at.
        self._open: list[_Versions] = []

    def _version(self, path: str) -> object:
        try:
            status = (self._directory / path).stat()
        except OSError:
            return None
        return status.st_ino, status.st_mtime_ns, status.st_size

    def why_stale(self, path: str) -> str | None:
        """Jobs end while a run is planned, so a verdict lasts only as long as its grounds do."""
        why, grounds = self._verdicts.get(path, (None, {}))
        # A file that has gone since is being made again, so the verdict stands.
        if not grounds or any(self._version(p) not in (None, grounds[p]) for p in grounds):
            self._open.append({path: self._version(path)})
            try:
                stage = stage_of(path)
                why = self._of_calculation(stage, path) if stage else self._of_result(path)
            finally:
                grounds = self._open.pop()
            # A stale file stays so until it is made again.
            grounds = {path: grounds[path]} if why else grounds
            self._verdicts[path] = why, grounds
        if self._open:
            self._open[-1] |= grounds
        return why

    def _electrons_of_states(self, path: str) -> Record:
        """The second release left this to the density's header, which may have been deleted."""
        named = {"species": place_of(path)[0], "states": Path(path).stem.removeprefix("states")}
        with suppress(InputError):
            return plain(self._planner.subject(named).electrons.model_dump())
        return {}

    def _is_another_chain(self, path: str, molecule: Molecule | None, header: Record) -> bool:
        """An earlier release's geometry of a chain has no inputs, and only its torsions tell."""
        place = place_of(path)
        if "places" in header or header.get("inputs") or place[-1] != "geometry.xyz":
            return False
        if not (molecule and molecule.is_chain and molecule.carbons > 3):
            return False
        try:
            torsions = torsions_of(backbone_angles(read_geometry(self._directory / path)[0]))
        except StorageError:
            return False
        return canonical(torsions) != canonical(parse_label(place[2]))

    def _is_disowned(self, path: str, header: Record) -> bool:
        """An earlier release's geometry that none of its descendants was made from."""
        if "places" in header or place_of(path)[-1] != "geometry.xyz":
            return False
        file = self._directory / path
        beside = (each for each in file.parents[1].glob("*/*") if stage_of(each))
        recorded = {sources(str(each)).get(path) for each in beside} - {None}
        return bool(recorded) and content(file) not in recorded

    def _of_calculation(self, stage: str, path: str) -> str | None:
        try:
            header = read_header(self._directory / path)["settings"]
        except StorageError:
            # It may be deleted to save space. If it is damaged, the job that needs it will say so.
            return None
        molecule = self._planner.molecule(place_of(path)[0])
        is_foreign = _is_misplaced(path, header) or self._is_disowned(path, header)
        if is_foreign or self._is_another_chain(path, molecule, header):
            return f"{path} holds another file's calculation"
        if molecule and stage == "states" and "electrons" not in header:
            header = self._electrons_of_states(path) | header
        if molecule and is_spoiled(stage, molecule, header, self._directory / path):
            return f"{path} {_SPOILED}"
        return self.of_inputs(header.get("inputs", {}))

    def of_inputs(self, recorded: Mapping[str, str]) -> str | None:
        why = altered(recorded, self._directory)
        reasons = filter(None, map(self.why_stale, recorded))
        why = why or next(reasons, None)
        # Other warnings follow from some other setting, which a later input may name.
        return next(reasons, why) if why == _OTHER_WARNINGS else why

    def _of_result(self, path: str) -> str | None:
        try:
            if not (declared := self._declared(path)):
                return None
            made = how_made(self._directory / declared.first_output)
        except (StorageError, Unsettled) as error:
            return str(error)
        if self._code is not None and made.code not in self._code:
            return f"{path} was made by other code, or has no record"
        if self._of_settings and (why := self._other_request(declared, made)):
            return why
        if made.code is None:
            molecule = self._planner.subject(declared.wildcards).molecule
            doubt = "it has no record, so it may hold a fault that has since been corrected"
            return doubt if is_spoiled("states", molecule, {}) else None
        if Path(path).suffix == ".csv" and path not in made.outputs:
            return f"{declared.first_output} has changed since"
        why = altered(made.outputs, self._directory) or self.of_inputs(made.inputs)
        return why or self._of_deleted(declared, made)

    def _of_deleted(self, declared: Declared, made: Made) -> str | None:
        """A deleted calculation is judged by the record, or by a config that gives its name."""
        if made.corrected_faults >= CORRECTED_FAULTS:
            return None
        for source in made.inputs:
            if not (stage := stage_of(source)) or self._version(source):
                continue
            subject, used = (
                self._planner.subject(declared.wildcards),
                made.settings.get("conformers", {}),
            )
            if not used and has_settings_of(subject, source):
                used = plain(STAGES[stage].settings(owner(stage, subject)))
            header = used | {"corrected_faults": made.corrected_faults}
            if not STAGES[stage].is_geometry:
                header |= used.get("electrons", {})
            if is_spoiled(stage, subject.molecule, header):
                return f"{source} {_SPOILED}"
        return None

    def _other_request(self, declared: Declared, made: Made) -> str | None:
        """How the settings and inputs that are asked for differ from those of the record."""
        wildcards, is_this_code = declared.wildcards, made.code == code_version()
        # Other code may have worded its warnings otherwise.
        names = [name for name in declared.settings if is_this_code or name != "cautions"]
        asked = plain({name: self._planner.setting(name, wildcards) for name in names})
        stored = {name: made.settings.get(name, declared.implied.get(name)) for name in names}
        if why := _difference(stored, asked, "", is_whole=made.code is not None):
            return why
        # The order of the beams is that of the columns.
        if is_this_code and json.dumps(stored) != json.dumps(asked):
            return "it was made with its settings in another order"
        if declared.inputs is not None:
            is_same = list(dict.fromkeys(declared.inputs)) == list(made.inputs)
            return None if is_same else "it was made from other files"
        for source in filter(stage_of, made.inputs):
            subject, stage = self._planner.subject(wildcards), stage_of(source)
            if not has_settings_of(subject, source):
                # A file's name cannot tell which setting differs, but a result's record can.
                results = {path: kept for path, kept in made.inputs.items() if not stage_of(path)}
                vague = f"it rests on {source}, which has other settings or an older method"
                return self.of_inputs(results) or vague
            is_of_reference = subject.is_searched and stage in ("hessian", "annihilation")
            if is_of_reference and (why := self._other_reference(owner(stage, subject), source)):
                return why
        return None

    def _other_reference(self, subject: Subject, source: str) -> str | None:
        """Vibrations and direct annihilation are those of one conformer, which the config picks."""
        label, values = label_of(subject, source), wildcard_values(subject)

        def stored(stage: str, _: Subject) -> str:
            return f"{self._directory}/results/{values['species']}/{stage}{values[stage][0]}.json"

        searched = partial(stored, "survey" if subject.is_surveyed else "search")
        try:
            ranked_labels(subject, searched)
        except StorageError:
            # Without the search, only a list can rule a conformer out.
            lists = subject.options.conformers.values()
            listed = [subject.label(each) for some in lists for each in some]
            labels = [subject.reference_label, *(listed or [label])]
        else:
            try:
                labels = [lowest_label(subject, searched, partial(stored, "ranking"))]
            except StorageError:
                return "its conformers have to be ranked before the reference one can be told"
        return None if label in labels else f"it rests on {source}, which is another conformer's"
