"""The structure files of other programs, told apart by their content."""

from posbind.molecules.formats.atoms import Atoms
from posbind.molecules.formats.gaussian_input import is_gaussian_input, read_gaussian_input
from posbind.molecules.formats.gaussian_log import is_gaussian_log, read_gaussian_log
from posbind.molecules.formats.orca_input import is_orca_input, read_orca_input
from posbind.molecules.formats.orca_log import is_orca_log, read_orca_log
from posbind.molecules.formats.turbomole import is_turbomole, read_turbomole
from posbind.molecules.xyz import is_extended_xyz, read_extended_xyz

# An output repeats its input, and ORCA's comments look like Gaussian's route: the order matters.
_LAYOUTS = (
    (is_gaussian_log, read_gaussian_log),
    (is_orca_log, read_orca_log),
    (is_turbomole, read_turbomole),
    (is_extended_xyz, read_extended_xyz),
    (is_orca_input, read_orca_input),
    (is_gaussian_input, read_gaussian_input),
)


def read_layout(text: str, source: str) -> Atoms | None:
    """None if the text is in none of these layouts. An output file gives its last geometry."""
    return next((read(text, source) for matches, read in _LAYOUTS if matches(text)), None)
