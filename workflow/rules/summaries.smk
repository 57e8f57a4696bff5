# What users read first.

SUMMARY = "results/{molecule}_T{temperature}.csv"


rule summarize_molecule:
    """The one-row summary. Asking for it also makes the tables and plots of its temperature."""
    input:
        ensemble=own(ENSEMBLE),
        modes=own(MODES),
        conformers=own(CONFORMER_TABLE),
        spectra=own(SPECTRUM),
    output:
        table=reported(SUMMARY, "summary", kelvin="{temperature}"),
    log:
        "results/{molecule}/T{temperature}/summary.log",
    localrule: True
    params:
        molecule=settings("molecule"),
        beams=settings("beams"),
    script:
        "../scripts/summarize_molecule.py"
