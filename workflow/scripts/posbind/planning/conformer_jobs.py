"""The stages whose files belong to a structure, whatever the config calls it, and their versions.

Their files are kept for good, so a change to what a stage computes must be declared here.
"""

from collections.abc import Callable
from dataclasses import dataclass

from posbind.molecules.molecule import Molecule

# Raise a stage's number when it computes something new. Its files, and those made from them,
# then get new fingerprints, and the old ones keep their names and their meaning.
STAGE_VERSIONS = {
    "search": 1,
    "start": 1,
    "optimization": 1,
    "density": 1,
    "states": 1,
    "hessian": 1,
    "dipoles": 1,
    "screening": 1,
    "sensitivity": 1,
}
# These are stored with another stage's files, and so carry its version.
PART_OF = {"minimum": "hessian", "displacement": "hessian", "harmonics": "screening"}


@dataclass(frozen=True)
class Fault:
    """Stored files of these stages may be wrong for these molecules, and are made again in place.

    A file's header counts the faults that were corrected when it was written.
    """

    stages: tuple[str, ...]
    affects: Callable[[Molecule], bool]


# Only ever append.
FAULTS = [
    # The SCF could settle in an excited state, and a basis could lack the core.
    Fault(
        ("optimization", "density", "states", "hessian"), lambda molecule: not molecule.is_alkane
    ),
    # A search could keep a conformer of another stereoisomer.
    Fault(("search", "start"), lambda m: not m.is_alkane and bool(set(m.smiles) & set("@/\\"))),
]


def is_spoiled(stage: str, molecule: Molecule, corrected_faults: int) -> bool:
    stage = PART_OF.get(stage, stage)
    return any(
        stage in fault.stages and fault.affects(molecule) for fault in FAULTS[corrected_faults:]
    )
