# The electrons: Hartree-Fock geometries, and densities.

DENSITY = "results/{species}/conformers/{label}/{level}/density{electrons}.npz"


rule optimize_geometry:
    """One conformer's Hartree-Fock geometry and energy."""
    input:
        start=own(START),
    output:
        GEOMETRY,
    wildcard_constraints:
        level=f"hf{FINGERPRINT}",
    params:
        stage="optimization",
        molecule=settings("molecule"),
        basis=settings("geometry_basis"),
    script:
        "../scripts/optimize_geometry.py"


rule compute_density:
    """One geometry's electron density, and for the response model its polarizability."""
    input:
        geometry=GEOMETRY,
    output:
        DENSITY,
    params:
        stage="density",
        electrons=settings("electrons"),
    script:
        "../scripts/compute_density.py"
