"""The resonant annihilation spectrum."""
