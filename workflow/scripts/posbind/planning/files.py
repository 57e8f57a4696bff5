"""What a molecule's settings put into the wildcards of the workflow's paths.

A stored calculation is named after what made it: the species, not the config's name for it, and a
fingerprint of its settings and stage versions unless they are those of the first release.
Molecules with one structure therefore share their work, and no name ever changes its meaning.
"""

import itertools
from collections.abc import Callable, Mapping
from functools import cache
from string import Formatter
from typing import Any

from posbind.config.subject import Subject
from posbind.conformers import mixture
from posbind.molecules.atom_types import has_atom_types
from posbind.planning.conformer_jobs import STAGE_VERSIONS
from posbind.planning.costs import hessian_parts
from posbind.planning.first_release import CHARGES_DIGEST, first_subject
from posbind.storage import Record, digest

FINGERPRINT_PATTERN = VARIANT_PATTERN = r"(-[0-9a-f]{8})?"


def search_settings(subject: Subject) -> Record:
    return {"search": subject.search.model_dump()} if subject.is_searched else {}


def optimization_settings(subject: Subject) -> Record:
    return {**search_settings(subject), "basis": subject.geometry_basis.model_dump()}


def density_settings(subject: Subject) -> Record:
    return {"electrons": subject.electrons.model_dump()}


def states_settings(subject: Subject) -> Record:
    return {
        **density_settings(subject),
        "model": subject.positron.model_dump(),
        "enhancement": subject.options.enhancement.model_dump(),
    }


def sensitivity_settings(subject: Subject) -> Record:
    """A fit varies the model's constants itself, but takes the other settings as they are."""
    return {
        **density_settings(subject),
        "model": subject.positron.model_dump(include={"alpha_au", "basis", "grid"}),
    }


def hessian_settings(subject: Subject) -> Record:
    return {**search_settings(subject), "basis": subject.frequency_basis.model_dump()}


def screening_settings(subject: Subject) -> Record:
    return subject.screening.model_dump(exclude={"charges"})


# Each stage's settings, and the earlier stages whose versions its name must answer for.
_STAGES: dict[str, tuple[Callable[[Subject], Record], tuple[str, ...]]] = {
    "search": (search_settings, ()),
    "start": (search_settings, ("search",)),
    "optimization": (optimization_settings, ("search", "start")),
    "density": (density_settings, ()),
    "states": (states_settings, ("density",)),
    "sensitivity": (sensitivity_settings, ("density", "states")),
    "hessian": (hessian_settings, ("search", "start")),
    "dipoles": (hessian_settings, ("search", "start", "hessian")),
    "screening": (screening_settings, ("start",)),
}


def fingerprint(stage: str, subject: Subject) -> str:
    settings, earlier = _STAGES[stage]
    own = settings(subject)
    if versions := {s: STAGE_VERSIONS[s] for s in (*earlier, stage) if STAGE_VERSIONS[s] > 1}:
        own["versions"] = versions
    if stage == "screening" and digest(subject.screening.charges) != CHARGES_DIGEST:
        own["charges"] = subject.screening.charges
    # The first release knew only elements with atom types, and no search by GFN2-xTB.
    was_possible = has_atom_types(subject.molecule) and "level" not in own.get("search", {})
    is_first = was_possible and own == settings(first_subject(subject.molecule))
    return "" if is_first else f"-{digest(own, 8)}"


def variant(settings: Callable[[Subject], Record], subject: Subject) -> str:
    """The fingerprint of the first stage that takes these settings."""
    return fingerprint(next(stage for stage, own in _STAGES.items() if own[0] is settings), subject)


def levels(subject: Subject) -> dict[str, str]:
    """The folder of each kind of geometry that this molecule can have."""
    if subject.molecule.structure is not None:
        return {"given": f"given{fingerprint('start', subject)}"}
    stages = {"mmff": "start", "xtb": "start", "hf": "optimization"}
    if subject.search.level == "xtb":
        del stages["mmff"]
    return {kind: kind + fingerprint(stage, subject) for kind, stage in stages.items()}


def _batches(subject: Subject) -> list[int]:
    if subject.ensemble != "multilevel":
        return []
    draws, _ = mixture.planned_draws(subject.molecule.carbons, subject.options.target_stderr_meV)
    return list(range(draws // mixture.BATCH_DRAWS))


@cache
def wildcards_of(subject: Subject) -> Record:
    """A list stands for one file for each member, and so an empty list for no file."""
    folders, parts = levels(subject), hessian_parts(subject)
    return {
        "molecule": subject.name,
        "species": subject.molecule.species,
        "label": subject.reference_label,
        "start": folders[subject.start],
        "level": folders[subject.geometry],
        "search": [fingerprint("search", subject)] * subject.is_searched,
        "electrons": fingerprint("density", subject),
        "positron": fingerprint("states", subject),
        "sensitivity": fingerprint("sensitivity", subject),
        "vibrations": fingerprint("hessian", subject),
        "dipoles": fingerprint("dipoles", subject),
        "part": list(range(1, parts + 1)),
        "parts": parts,
        "screening": [fingerprint("screening", subject)] * subject.molecule.is_chain,
        "batch": _batches(subject),
        "beam": list(subject.options.beams),
    }


def paths(pattern: str, subject: Subject, given: Mapping[str, Any] = {}) -> str | list[str]:
    """`pattern` for this molecule: one path, or a list if any of its wildcards is a list."""
    known = {**wildcards_of(subject), **given}
    values = {name: known[name] for _, name, _, _ in Formatter().parse(pattern) if name}
    if not any(isinstance(value, list) for value in values.values()):
        return pattern.format(**values)
    choices = (value if isinstance(value, list) else [value] for value in values.values())
    return [
        pattern.format(**dict(zip(values, chosen, strict=True)))
        for chosen in itertools.product(*choices)
    ]
