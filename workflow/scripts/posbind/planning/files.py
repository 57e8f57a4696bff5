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

from posbind.config.study import Study
from posbind.conformers import mixture
from posbind.molecules.atom_types import has_atom_types
from posbind.moved import forwarding
from posbind.planning.conformer_jobs import STAGE_VERSIONS
from posbind.planning.costs import hessian_parts
from posbind.planning.first_release import CHARGES_DIGEST, first_study
from posbind.storage import Record, digest

FINGERPRINT_PATTERN = VARIANT_PATTERN = r"(-[0-9a-f]{8})?"


def search_settings(study: Study) -> Record:
    return {"search": study.search.model_dump()} if study.is_searched else {}


def optimization_settings(study: Study) -> Record:
    return {**search_settings(study), "basis": study.geometry_basis.model_dump()}


def density_settings(study: Study) -> Record:
    return {"electrons": study.electrons.model_dump()}


def states_settings(study: Study) -> Record:
    return {
        **density_settings(study),
        "model": study.positron.model_dump(),
        "enhancement": study.options.enhancement.model_dump(),
    }


def sensitivity_settings(study: Study) -> Record:
    """A fit varies the model's constants itself, but takes the other settings as they are."""
    return {
        **density_settings(study),
        "model": study.positron.model_dump(include={"alpha_au", "basis", "grid"}),
    }


def hessian_settings(study: Study) -> Record:
    return {**search_settings(study), "basis": study.frequency_basis.model_dump()}


def screening_settings(study: Study) -> Record:
    return study.screening.model_dump(exclude={"charges"})


# Each stage's settings, and the earlier stages whose versions its name must answer for.
_STAGES: dict[str, tuple[Callable[[Study], Record], tuple[str, ...]]] = {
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


def fingerprint(stage: str, study: Study) -> str:
    settings, earlier = _STAGES[stage]
    own = settings(study)
    if versions := {s: STAGE_VERSIONS[s] for s in (*earlier, stage) if STAGE_VERSIONS[s] > 1}:
        own["versions"] = versions
    if stage == "screening" and digest(study.screening.charges) != CHARGES_DIGEST:
        own["charges"] = study.screening.charges
    # The first release knew only elements with atom types, and no search by GFN2-xTB.
    was_possible = has_atom_types(study.molecule) and "level" not in own.get("search", {})
    is_first = was_possible and own == settings(first_study(study.molecule))
    return "" if is_first else f"-{digest(own, 8)}"


def variant(settings: Callable[[Study], Record], study: Study) -> str:
    """The fingerprint of the first stage that takes these settings."""
    return fingerprint(next(stage for stage, own in _STAGES.items() if own[0] is settings), study)


def levels(study: Study) -> dict[str, str]:
    """The folder of each kind of geometry that this molecule can have."""
    if study.molecule.structure is not None:
        return {"given": f"given{fingerprint('start', study)}"}
    stages = {"mmff": "start", "xtb": "start", "hf": "optimization"}
    if study.search.level == "xtb":
        del stages["mmff"]
    return {kind: kind + fingerprint(stage, study) for kind, stage in stages.items()}


def _batches(study: Study) -> list[int]:
    if study.ensemble != "multilevel":
        return []
    draws, _ = mixture.planned_draws(study.molecule.carbons, study.options.target_stderr_meV)
    return list(range(draws // mixture.BATCH_DRAWS))


@cache
def wildcards_of(study: Study) -> Record:
    """A list stands for one file for each member, and so an empty list for no file."""
    folders, parts = levels(study), hessian_parts(study)
    return {
        "molecule": study.name,
        "species": study.molecule.species,
        "label": study.reference_label,
        "start": folders[study.start],
        "level": folders[study.geometry],
        "search": [fingerprint("search", study)] * study.is_searched,
        "electrons": fingerprint("density", study),
        "positron": fingerprint("states", study),
        "sensitivity": fingerprint("sensitivity", study),
        "vibrations": fingerprint("hessian", study),
        "dipoles": fingerprint("dipoles", study),
        "part": list(range(1, parts + 1)),
        "parts": parts,
        "screening": [fingerprint("screening", study)] * study.molecule.is_chain,
        "batch": _batches(study),
        "beam": list(study.options.beams),
    }


def paths(pattern: str, study: Study, given: Mapping[str, Any] = {}) -> str | list[str]:
    """`pattern` for this molecule: one path, or a list if any of its wildcards is a list."""
    known = {**wildcards_of(study), **given}
    values = {name: known[name] for _, name, _, _ in Formatter().parse(pattern) if name}
    if not any(isinstance(value, list) for value in values.values()):
        return pattern.format(**values)
    choices = (value if isinstance(value, list) else [value] for value in values.values())
    return [
        pattern.format(**dict(zip(values, chosen, strict=True)))
        for chosen in itertools.product(*choices)
    ]


_LOCATORS = ("search", "geometry", "start", "density", "states", "hessian", "screening")
__getattr__ = forwarding(
    __name__,
    conformer_folder="planning.locations",
    **{f"{kind}_file": "planning.locations" for kind in _LOCATORS},
)
