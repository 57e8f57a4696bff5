# Force constants, split into parts that run side by side, and the modes that follow from them.

MINIMUM = "results/{species}/hessian{vibrations}/minimum.xyz"
HESSIAN_PART = "results/{species}/hessian{vibrations}/part{part}of{parts}.npz"
HESSIAN = "results/{species}/hessian{vibrations}.npz"
DIPOLES = "results/{species}/dipoles{dipoles}.npz"
MODES = "results/{molecule}/frequencies.json"


rule optimize_reference:
    """The reference conformer's minimum in the frequency basis."""
    input:
        start=own(START),
    output:
        MINIMUM,
    params:
        stage="minimum",
        molecule=settings("molecule"),
        label=settings("reference_label"),
        basis=settings("frequency_basis"),
    script:
        "../scripts/optimize_reference.py"


rule displace_reference:
    """How the forces change along one share of the displacements from that minimum."""
    input:
        minimum=MINIMUM,
    output:
        HESSIAN_PART,
    params:
        stage="displacement",
        basis=settings("frequency_basis"),
    script:
        "../scripts/displace_reference.py"


rule compute_hessian:
    """The force constants. If they show a saddle, it is left and they are computed again."""
    input:
        minimum=MINIMUM,
        parts=own(HESSIAN_PART),
    output:
        HESSIAN,
    params:
        stage="hessian",
        basis=settings("frequency_basis"),
    script:
        "../scripts/compute_hessian.py"


rule compute_dipoles:
    """The dipole moment's derivatives, at the geometry of the force constants."""
    input:
        hessian=own(HESSIAN),
    output:
        DIPOLES,
    params:
        stage="dipoles",
        basis=settings("frequency_basis"),
    script:
        "../scripts/compute_dipoles.py"


rule scale_frequencies:
    """The molecule's vibrations: the user's measured ones, or else the computed ones, scaled."""
    input:
        hessian=of_its_vibrations(HESSIAN),
        dipoles=of_its_vibrations(DIPOLES),
    output:
        modes=MODES,
        table=reported(beside(MODES, "csv"), "frequencies"),
    localrule: True
    params:
        molecule=settings("molecule"),
        scale=settings("frequency_scale"),
        measured=settings("measured_modes"),
    script:
        "../scripts/scale_frequencies.py"
