# Hartree-Fock: geometries, densities and force constants.

OPTIMIZE_GEOMETRY = Planned(conformer_jobs.optimize_geometry)


rule optimize_geometry:
    """One conformer's Hartree-Fock geometry and energy."""
    input:
        unpack(OPTIMIZE_GEOMETRY.inputs),
    output:
        "results/{species}/conformers/{label}/hf{site}/geometry.xyz",
    log:
        "results/{species}/conformers/{label}/hf{site}/geometry.log",
    conda:
        "../../envs/environment.yaml"
    threads: OPTIMIZE_GEOMETRY.threads
    resources:
        mem_mb=OPTIMIZE_GEOMETRY.memory,
        runtime=OPTIMIZE_GEOMETRY.minutes,
    params:
        task=OPTIMIZE_GEOMETRY.task,
    script:
        "../scripts/optimize_geometry.py"


COMPUTE_DENSITY = Planned(conformer_jobs.compute_density)


rule compute_density:
    """One geometry's electron density."""
    input:
        unpack(COMPUTE_DENSITY.inputs),
    output:
        "results/{species}/conformers/{label}/{level}{site}/density{variant}.npz",
    log:
        "results/{species}/conformers/{label}/{level}{site}/density{variant}.log",
    conda:
        "../../envs/environment.yaml"
    threads: COMPUTE_DENSITY.threads
    resources:
        mem_mb=COMPUTE_DENSITY.memory,
        runtime=COMPUTE_DENSITY.minutes,
    params:
        task=COMPUTE_DENSITY.task,
    script:
        "../scripts/compute_density.py"


COMPUTE_HESSIAN = Planned(conformer_jobs.compute_hessian)


rule compute_hessian:
    """The reference conformer's force constants, at its minimum in the frequency basis."""
    input:
        unpack(COMPUTE_HESSIAN.inputs),
    output:
        "results/{species}/hessian{variant}.npz",
    log:
        "results/{species}/hessian{variant}.log",
    conda:
        "../../envs/environment.yaml"
    threads: COMPUTE_HESSIAN.threads
    resources:
        mem_mb=COMPUTE_HESSIAN.memory,
        runtime=COMPUTE_HESSIAN.minutes,
    params:
        task=COMPUTE_HESSIAN.task,
    script:
        "../scripts/compute_hessian.py"
