# The electrons: Hartree-Fock geometries, and densities.

DENSITY = "results/{species}/conformers/{label}/{level}/density{electrons}.npz"


rule optimize_geometry:
    """One conformer's Hartree-Fock geometry and energy."""
    input:
        **proven("optimize_geometry", start=own(START)),
    output:
        GEOMETRY,
    log:
        beside(GEOMETRY, "log"),
    wildcard_constraints:
        **at_level("hf"),
    group:
        IF_SMALL
    conda:
        ENVIRONMENT
    threads: cost("optimization").threads
    resources:
        mem_mb=cost("optimization").mem_mb,
        runtime=cost("optimization").runtime,
        posbind_turns=1,
    params:
        script=command("optimize_geometry", stage="optimization"),
    shell:
        "{params.script} {threads} {resources.mem_mb} {log:q}"


rule compute_density:
    """One geometry's electron density, and for the response model its polarizability."""
    input:
        **proven("compute_density", geometry=GEOMETRY),
    output:
        DENSITY,
    log:
        beside(DENSITY, "log"),
    wildcard_constraints:
        **WILDCARDS,
    priority: 1
    group:
        IF_SMALL
    conda:
        ENVIRONMENT
    threads: cost("density").threads
    resources:
        mem_mb=cost("density").mem_mb,
        runtime=cost("density").runtime,
        posbind_turns=1,
    params:
        script=command("compute_density", stage="density"),
    shell:
        "{params.script} {threads} {resources.mem_mb} {log:q}"
