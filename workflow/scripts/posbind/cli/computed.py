"""Finding what the workflow has computed for a molecule."""

from pathlib import Path

from posbind.errors import InputError
from posbind.molecules.names import built_in_name, check_name


def latest(directory: Path, molecule: str, pattern: str, temperature: str = "300") -> Path:
    """The newest file that matches within the molecule's folder."""
    name = (
        molecule
        if (directory / "results" / molecule).is_dir()
        else built_in_name(molecule) or molecule
    )
    matches = list((directory / "results" / check_name(name)).glob(pattern))
    if not matches:
        raise InputError(
            f"{directory / 'results' / name} has no {pattern}. Compute it first: "
            f"snakemake --cores all results/{name}_T{temperature}.csv"
        )
    return max(matches, key=lambda path: path.stat().st_mtime)
