"""Where the workflow's own files are."""

from pathlib import Path


def workflow_root() -> Path:
    """A wheel carries the workflow inside the package; a checkout has it three folders up."""
    package = Path(__file__).resolve().parent
    return package / "bundled" if (package / "bundled").is_dir() else package.parents[2]


def snakefile() -> str:
    """For `include:`, or for a `module` in another workflow."""
    return str(workflow_root() / "Snakefile")
