"""The measured molecules as entries of a config, and which of them each fit needs."""

from posbind.config.project import Project, Wanted
from posbind.molecules.measured import measurements
from posbind.package_data import reference_table
from posbind.storage import Record


def entries() -> dict[str, Record]:
    return {
        row["molecule"]: {"name": row["molecule"], "smiles": row["smiles"]}
        for row in reference_table("measured_binding")
    }


def with_free_radii(project: Project) -> Wanted:
    return [(m.name, {}) for m in measurements() if not m.molecule.is_alkane]


def alkanes(project: Project) -> Wanted:
    return [(m.name, {}) for m in measurements() if m.molecule.is_alkane]
