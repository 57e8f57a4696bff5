# Vibrations and the annihilation spectrum.

MODES = "results/{molecule}/frequencies.json"
SPECTRUM = "results/{molecule}/T{temperature}/zeff_{beam}.csv"


rule scale_frequencies:
    """The reference conformer's scaled vibrational energies."""
    input:
        hessian=planned(lambda study, given: files.paths(HESSIAN, study.vibrating)),
    output:
        modes=MODES,
        table=reported(beside(MODES, "csv"), "frequencies"),
    localrule: True
    params:
        molecule=settings("molecule"),
        scale=settings("frequency_scale"),
    script:
        "../scripts/scale_frequencies.py"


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
    script:
        "../scripts/compute_spectrum.py"
