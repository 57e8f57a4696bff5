# What users read first.

SUMMARY = "results/{molecule}_T{temperature}.csv"
OVERVIEW = "results/summary.csv"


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


rule collect_summaries:
    """Every molecule and temperature of the config in one table, and one plot that compares them."""
    input:
        summaries=of_each(SUMMARY, configured),
    output:
        **plotted(OVERVIEW, "overview", "All molecules"),
    localrule: True
    params:
        rows=lambda wildcards, input: list(input),
    script:
        "../scripts/collect_summaries.py"
