"""Where a molecule's stored calculations are, for programs that read them.

The rules spell their own paths, and a test holds the two together.
"""

from posbind.config.subject import Subject
from posbind.planning.files import fingerprint


def _named(study: Subject, stem: str, stage: str) -> str:
    return f"results/{study.molecule.species}/{stem}{fingerprint(stage, study)}"


def search_file(study: Subject) -> str:
    return f"{_named(study, 'search', 'search')}.json"


def conformer_folder(study: Subject, label: str, level: str) -> str:
    """`level` is a kind of geometry, such as `study.geometry`."""
    stage = "optimization" if level == "hf" else "start"
    return _named(study, f"conformers/{label}/{level}", stage)


def geometry_file(study: Subject, label: str, level: str) -> str:
    return f"{conformer_folder(study, label, level)}/geometry.xyz"


def start_file(study: Subject, label: str) -> str:
    return geometry_file(study, label, study.start)


def density_file(study: Subject, label: str, level: str) -> str:
    return f"{conformer_folder(study, label, level)}/density{fingerprint('density', study)}.npz"


def states_file(study: Subject, label: str, level: str) -> str:
    return f"{conformer_folder(study, label, level)}/states{fingerprint('states', study)}.json"


def vibrating(study: Subject) -> Subject:
    """Whose `hessian_file` serves this molecule."""
    return study.vibrating


def hessian_file(study: Subject) -> str:
    return f"{_named(study, 'hessian', 'hessian')}.npz"


def screening_file(study: Subject, batch: int) -> str:
    return f"{_named(study, 'screening', 'screening')}/batch{batch}.json"
