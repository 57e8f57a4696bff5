"""Whether a stored file is what is asked for. The files are the proof, not their dates."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from posbind.config.project import Project
from posbind.errors import InputError, StorageError
from posbind.molecules.molecule import Molecule
from posbind.planning import files
from posbind.planning.plan import Plan
from posbind.planning.records import code_version, content, plain, record_path
from posbind.planning.stages import CORRECTED_FAULTS, STAGES, stage_of
from posbind.storage import PathLike, Record, read_header, read_json, read_table


def stamp(stage: str) -> Record:
    """What a new file's header says of its stage."""
    version = STAGES[stage].version
    return {"stage": stage, "stage_version": version, "corrected_faults": CORRECTED_FAULTS}


def is_spoiled(stage: str, molecule: Molecule, header: Record) -> bool:
    """`header` holds the settings that a file of this stage stored."""
    return any(
        fault.number > header.get("corrected_faults", 0) and fault.affects(molecule, header)
        for fault in STAGES[stage].faults
    )


def _species_of(path: str) -> str:
    """The folder above conformers/, or above the file or its folder of parts."""
    parts = Path(path).parts
    if parts[-4:-3] == ("conformers",):
        return parts[-5]
    return parts[-3] if stage_of(path) != stage_of(parts[-1]) else parts[-2]


class Proof:
    """Says why a file is stale, through everything that it was made from, or gives None.

    `of_result` answers for a file that no stage stores. Paths are relative to `directory`.
    """

    def __init__(
        self, plan: Plan, of_result: Callable[[str], str | None], directory: PathLike = ""
    ):
        self._plan, self._of_result, self._directory = plan, of_result, Path(directory)
        self._verdicts: dict[str, tuple[object, str | None]] = {}

    def why_stale(self, path: str) -> str | None:
        try:
            status = (self._directory / path).stat()
            version: object = status.st_ino, status.st_mtime_ns, status.st_size
        except OSError:
            version = None
        # A file that has gone since its verdict is being made again, so the verdict stands.
        if path not in self._verdicts or version not in (None, self._verdicts[path][0]):
            stage = stage_of(path)
            why = self._of_calculation(stage, path) if stage else self._of_result(path)
            self._verdicts[path] = version, why
        return self._verdicts[path][1]

    def _of_calculation(self, stage: str, path: str) -> str | None:
        try:
            header = read_header(self._directory / path)["settings"]
        except StorageError:
            # It may be deleted to save space. If it is damaged, the job that needs it will say so.
            return None
        molecule = self._plan.molecule(_species_of(path))
        if molecule and is_spoiled(stage, molecule, header):
            return f"{path} was computed with a fault that has since been corrected"
        return self.of_inputs(header.get("inputs", {}))

    def _altered(self, recorded: Mapping[str, str]) -> str | None:
        for path, was in recorded.items():
            if (self._directory / path).exists() and content(self._directory / path) != was:
                return f"{path} has changed since"
        return None

    def of_inputs(self, recorded: Mapping[str, str]) -> str | None:
        return self._altered(recorded) or next(filter(None, map(self.why_stale, recorded)), None)

    def of_record(
        self, first_output: str, settings: Record, inputs: Sequence[str], are_all: bool
    ) -> str | None:
        """For a result that would now be made with these settings and inputs, or with more."""
        try:
            path = record_path(self._directory / first_output)
            record, made_with = read_json(path), read_header(path)["settings"]
        except StorageError:
            return f"{first_output} has no record of what made it"
        # As text, since the order of the beams is that of the columns.
        if json.dumps(made_with) != json.dumps(plain(settings)):
            return f"{first_output} was made with other settings"
        if record["code"] != code_version():
            return f"{first_output} was made by other code"
        planned, recorded = list(dict.fromkeys(inputs)), list(record["inputs"])
        if planned != recorded if are_all else not set(planned) <= set(recorded):
            return f"{first_output} was made from other files"
        return self._altered(record["outputs"]) or self.of_inputs(record["inputs"])


# What the commands read: the keys of its stored settings, and what `Plan.setting` calls them.
_ASKED = {
    "molecule": "molecule",
    "averaging": "averaging",
    "conformers": "of_conformers",
    "scale": "frequency_scale",
    "measured": "measured_modes",
    "beams": "beams",
}


def _difference(stored: Any, asked: Any, name: str, is_whole: bool) -> str | None:
    """The first setting that differs. Unless `is_whole`, keys that one side lacks do not count."""
    if isinstance(stored, dict) and isinstance(asked, dict):
        keys = [key for key in stored | asked if is_whole or (key in stored and key in asked)]
        found = (_difference(stored.get(k), asked.get(k), k, is_whole) for k in keys)
        return next(filter(None, found), None)
    if stored == asked or name == "temperature_K":
        return None
    if any(isinstance(own, dict | list | None) for own in (stored, asked)):
        return f"it was made with another {name}"
    return f"it was made with {name} {stored}, and the config asks for {asked}"


def why_stale(
    project: Project, path: PathLike, directory: PathLike = "", of_settings: bool = True
) -> str | None:
    """Why a summary, an ensemble.json or a frequencies.json is not what the config asks for.

    `path` begins with `directory`, the folder that holds results/. Edits of the code do not count.
    Without `of_settings`, only a corrected fault or a changed input does.
    """
    plan, folder = Plan(project), Path(directory)

    def of_result(own: str) -> str | None:
        parts = Path(own).parts
        if len(parts) == 2:
            name, _, kelvin = Path(own).stem.rpartition("_T")
            header, record = record_path(folder / own), record_path(folder / own)
        elif parts[2:] == ("frequencies.json",):
            name, kelvin, header, record = parts[1], "300", folder / own, record_path(folder / own)
        elif parts[3:] == ("ensemble.json",):
            name, kelvin, header = parts[1], parts[2][1:], folder / own
            record = record_path(header.with_name("distribution.csv"))
        else:
            return None
        if not header.exists():
            if len(parts) != 2:
                return None
            # The first release kept no records, and its summary is as good as its ensemble.
            ensemble = f"results/{name}/T{kelvin}/ensemble.json"
            is_remade = record_path((folder / ensemble).with_name("distribution.csv")).exists()
            if is_remade and read_table(folder / own)[0]["format_version"] == "1":
                return f"{ensemble} has changed since"
            return of_result(ensemble)
        stored, wildcards = read_header(header), {"molecule": name, "temperature": kelvin}
        made_with = {key: value for key, value in stored["settings"].items() if key in _ASKED}
        if parts[-1] == "frequencies.json":
            # The first release had no measured modes.
            made_with.setdefault("measured", [])
        made_with = made_with if of_settings else {}
        asked = plain({key: plan.setting(_ASKED[key], wildcards) for key in made_with})
        subject, is_recorded = plan.subject(wildcards), stored["format_version"] > 1
        if why := _difference(made_with, asked, "", is_recorded):
            return why
        if not is_recorded:
            is_wrong = is_spoiled("states", subject.molecule, {})
            return "it was computed with a fault that has since been corrected" * is_wrong or None
        inputs = read_json(record)["inputs"] if record.exists() else {}
        if of_settings:
            vibrating, positron = subject.vibrating, files.fingerprint("states", subject)
            hessian = f"hessian{files.fingerprint('hessian', vibrating)}.npz"
            planned = {
                "hessian": f"{vibrating.molecule.species}/{hessian}",
                "states": f"{files.levels(subject)[subject.geometry]}/states{positron}.json",
            }
            for source in inputs:
                # Force constants are also named after their conformer, unless that is c1.
                own = re.sub(r"_c[0-9]+(?=\.npz$)", "", source)
                if not own.endswith(planned.get(stage_of(source) or "", "")):
                    return f"it rests on {source}, which has other settings or an older method"
        return proof.of_inputs(inputs)

    proof = Proof(plan, of_result, folder)
    try:
        return proof.why_stale(Path(path).relative_to(folder).as_posix())
    except InputError as error:
        return f"the config cannot make it ({error})"
