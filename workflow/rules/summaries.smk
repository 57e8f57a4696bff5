# What users read first.

SUMMARY = "results/{molecule}_T{temperature}.csv"
OVERVIEW = "results/summary.csv"
BINDINGS = "results/binding.csv"


rule summarize_molecule:
    """The one-row summary. Asking for it also makes the tables and plots of its temperature."""
    input:
        **proven(
            "summarize_molecule",
            ensemble=own(ENSEMBLE),
            modes=own(MODES),
            direct=of_reference(DIRECT),
            line=of_reference(LINE),
            conformers=own(CONFORMER_TABLE),
            spectra=own(SPECTRUM),
        ),
    output:
        table=reported(SUMMARY, "summary", kelvin="{temperature}"),
    log:
        "results/{molecule}/T{temperature}/summary.log",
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
            "summarize_molecule",
            molecule=settings("molecule"),
            beams=settings("beams"),
            contact_factor=settings("contact_factor"),
        ),
    shell:
        "{params.script} {threads} {resources.mem_mb} {log:q}"


rule collect_summaries:
    """Every molecule and temperature of the config in one table, and one plot that compares them."""
    input:
        **proven("collect_summaries", summaries=of_each(SUMMARY, configured)),
    output:
        **plotted(OVERVIEW, "overview", "All molecules"),
        page=beside(OVERVIEW, "html"),
    log:
        beside(OVERVIEW, "log"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=cost().mem_mb,
        runtime=cost().runtime,
    params:
        script=command("collect_summaries"),
    shell:
        "{params.script} {threads} {resources.mem_mb} {log:q}"


rule collect_bindings:
    """The same with the binding energies alone, which need no frequencies."""
    input:
        **proven("collect_bindings", ensembles=of_each(ENSEMBLE, configured)),
    output:
        **plotted(BINDINGS, "binding", "All molecules"),
        page=beside(BINDINGS, "html"),
    log:
        beside(BINDINGS, "log"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=cost().mem_mb,
        runtime=cost().runtime,
    params:
        script=command("collect_bindings", molecules=_WORDS.structures(configured)),
    shell:
        "{params.script} {threads} {resources.mem_mb} {log:q}"
