"""What an SCF needs in memory, known before it starts."""

# The interpreter with PySCF, RDKit and numba loaded.
BASE_MEMORY_MB = 450


def working_memory_mb(orbitals: int, occupied: int, auxiliaries: int, precise: bool) -> float:
    """What an SCF needs besides the three-centre tensor."""
    half_transformed = (8 if precise else 4) * orbitals * occupied * auxiliaries
    pair_fits = 20 * occupied**2 * auxiliaries
    matrices = 8 * (40 * orbitals**2 + 3 * auxiliaries**2)
    return BASE_MEMORY_MB + (half_transformed + pair_fits + matrices) / 2**20


def grid_memory_mb(orbitals: int, atoms: int) -> float:
    """What lets PBE keep its AOs' values and gradients, at about 4,500 points an atom."""
    return 16 * 4500 * atoms * orbitals / 2**20
