"""Hartree-Fock: geometries, densities and vibrations."""
