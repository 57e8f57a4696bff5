# The electrons: Hartree-Fock geometries, densities and force constants.

DENSITY = "results/{species}/conformers/{label}/{level}/density{electrons}.npz"
HESSIAN = "results/{species}/hessian{vibrations}.npz"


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


rule compute_hessian:
    """The reference conformer's force constants, at its minimum in the frequency basis."""
    input:
        start=own(START),
    output:
        HESSIAN,
    params:
        stage="hessian",
        molecule=settings("molecule"),
        label=settings("reference_label"),
        basis=settings("frequency_basis"),
    script:
        "../scripts/compute_hessian.py"
