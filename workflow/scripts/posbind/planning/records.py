"""Whether a stored file is what is asked for. The files are the proof, not the scheduler's notes.

A stage's file is named after its settings, so its header only has to show that no corrected fault
spoiled it and that its inputs are still the same. A file that is named after the user's molecule
has a record in the folder `.made` beside it, of the settings, code and inputs that made it.
"""

import hashlib
import json
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from posbind.errors import StorageError
from posbind.installation import workflow_root
from posbind.molecules.molecule import Molecule
from posbind.package_data import DATA
from posbind.planning.conformer_jobs import FAULTS, PART_OF, STAGE_VERSIONS, is_spoiled
from posbind.storage import Record, digest, read_header, read_json, software_versions, write_json


def _content(path: str | Path) -> str | None:
    """A fingerprint of what a file holds, or None if it cannot be read."""
    try:
        if Path(path).suffix != ".npz":
            return hashlib.sha256(Path(path).read_bytes()).hexdigest()[:16]
        with zipfile.ZipFile(path) as archive:
            return digest([member.CRC for member in archive.infolist()])
    except (OSError, zipfile.BadZipFile):
        return None


def _contents(paths: Iterable[str]) -> dict[str, str | None]:
    return {str(path): _content(path) for path in paths}


def _has_changed(recorded: Mapping[str, str]) -> bool:
    """An input that was deleted to save space has not changed."""
    return any(Path(path).exists() and _content(path) != was for path, was in recorded.items())


@cache
def code_version() -> str:
    """A fingerprint of the library, its data and the scripts. Any edit repeats the quick jobs."""
    sources = [
        *DATA.parent.rglob("*.py"),
        *DATA.rglob("*.*"),
        *(workflow_root() / "workflow/scripts").glob("*.py"),
    ]
    return digest([software_versions(), sorted(str(_content(path)) for path in sources)])


def plain(settings: Mapping[str, Any]) -> Record:
    """Typed settings as values that strict JSON can hold."""
    text = json.dumps(dict(settings), default=BaseModel.model_dump)
    return dict(json.loads(text, parse_constant=lambda name: str(float(name))))


def stage_header(stage: str, settings: Mapping[str, Any], inputs: Iterable[str]) -> Record:
    return plain(settings) | {
        "stage_version": STAGE_VERSIONS[PART_OF.get(stage, stage)],
        "corrected_faults": len(FAULTS),
        "inputs": _contents(inputs),
    }


def stage_is_stale(stage: str, molecule: Molecule, path: str) -> bool:
    """A file that is missing or damaged is not stale: the job that needs it will name it."""
    try:
        header = read_header(path)["settings"]
    except StorageError:
        return False
    return is_spoiled(stage, molecule, header.get("corrected_faults", 0)) or _has_changed(
        header.get("inputs", {})
    )


def _record_path(outputs: Sequence[str]) -> Path:
    first = Path(outputs[0])
    return first.parent / ".made" / f"{first.name}.json"


def write_record(
    settings: Mapping[str, Any], inputs: Iterable[str], outputs: Sequence[str]
) -> None:
    record = {"code": code_version(), "inputs": _contents(inputs), "outputs": _contents(outputs)}
    write_json(_record_path(outputs), record, plain(settings))


def result_is_stale(
    settings: Mapping[str, Any], inputs: Iterable[str], outputs: Sequence[str]
) -> bool:
    try:
        record = read_json(_record_path(outputs))
        made_with = read_header(_record_path(outputs))["settings"]
    except StorageError:
        return True
    return (
        # As text, since the order of the beams is that of the columns.
        json.dumps(made_with) != json.dumps(plain(settings))
        or record["code"] != code_version()
        or not set(inputs) <= set(record["inputs"])
        or _has_changed(record["inputs"])
        or _has_changed(record["outputs"])
        or not Path(outputs[0]).exists()
    )
