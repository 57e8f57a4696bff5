"""The positron's potential, bound states and annihilation."""
