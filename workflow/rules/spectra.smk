# The annihilation spectrum.

SPECTRUM = "results/{molecule}/T{temperature}/zeff_{beam}.csv"


rule compute_spectrum:
    """The spectrum that one beam would measure."""
    input:
        ensemble=own(ENSEMBLE),
        modes=own(MODES),
    output:
        **plotted(SPECTRUM, "spectrum", kelvin="{temperature}", beam="{beam}"),
    localrule: True
    params:
        beam=settings("beam"),
        contact_factor=settings("contact_factor"),
    script:
        "../scripts/compute_spectrum.py"
