# The annihilation spectrum.

SPECTRUM = "results/{molecule}/T{temperature}/zeff_{beam}.csv"


rule compute_spectrum:
    """The spectrum that one beam would measure."""
    input:
        **proven(
            "compute_spectrum",
            ensemble=own(ENSEMBLE),
            modes=own(MODES),
            direct=of_reference(DIRECT),
            line=of_reference(LINE),
        ),
    output:
        **plotted(SPECTRUM, "spectrum", kelvin="{temperature}", beam="{beam}"),
    log:
        beside(SPECTRUM, "log"),
    wildcard_constraints:
        **WILDCARDS,
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=cost().mem_mb,
        runtime=cost().runtime,
    params:
        script=command(
            "compute_spectrum", beam=settings("beam"), contact_factor=settings("contact_factor")
        ),
    shell:
        "{params.script} {threads} {resources.mem_mb} {log:q}"
