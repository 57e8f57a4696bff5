# Averages over conformers.

AVERAGE_CONFORMERS = Planned(result_jobs.average_conformers, searched)


rule average_conformers:
    """A molecule's conformers at one temperature, and the distribution of their binding energies."""
    input:
        unpack(AVERAGE_CONFORMERS.inputs),
    output:
        ensemble="results/{molecule}/T{temperature}/ensemble.json",
        conformers=reported(
            "results/{molecule}/T{temperature}/conformers.csv",
            "conformers",
            "{molecule}",
            kelvin="{temperature}",
        ),
        table=reported(
            "results/{molecule}/T{temperature}/distribution.csv",
            "distribution",
            "{molecule}",
            kelvin="{temperature}",
        ),
        png=reported(
            "results/{molecule}/T{temperature}/distribution.png",
            "distribution",
            "{molecule}",
            kelvin="{temperature}",
        ),
        pdf="results/{molecule}/T{temperature}/distribution.pdf",
    log:
        "results/{molecule}/T{temperature}/ensemble.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    threads: AVERAGE_CONFORMERS.threads
    resources:
        mem_mb=AVERAGE_CONFORMERS.memory,
        runtime=AVERAGE_CONFORMERS.minutes,
    params:
        task=AVERAGE_CONFORMERS.task,
    script:
        "../scripts/average_conformers.py"


TRACE_TEMPERATURE = Planned(result_jobs.trace_temperature, searched)


rule trace_temperature:
    """The mean binding energy against temperature."""
    input:
        unpack(TRACE_TEMPERATURE.inputs),
    output:
        table=reported("results/{molecule}_temperature.csv", "temperature", "{molecule}"),
        png=reported("results/{molecule}_temperature.png", "temperature", "{molecule}"),
        pdf="results/{molecule}_temperature.pdf",
    log:
        "results/{molecule}/temperature.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    threads: TRACE_TEMPERATURE.threads
    resources:
        mem_mb=TRACE_TEMPERATURE.memory,
        runtime=TRACE_TEMPERATURE.minutes,
    params:
        task=TRACE_TEMPERATURE.task,
    script:
        "../scripts/trace_temperature.py"


SUMMARIZE_MOLECULE = Planned(result_jobs.summarize_molecule)


rule summarize_molecule:
    """The one-row summary."""
    input:
        unpack(SUMMARIZE_MOLECULE.inputs),
    output:
        table=reported(
            "results/{molecule}_T{temperature}.csv",
            "summary",
            "{molecule}",
            kelvin="{temperature}",
        ),
    log:
        "results/{molecule}/T{temperature}/summary.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    threads: SUMMARIZE_MOLECULE.threads
    resources:
        mem_mb=SUMMARIZE_MOLECULE.memory,
        runtime=SUMMARIZE_MOLECULE.minutes,
    params:
        task=SUMMARIZE_MOLECULE.task,
    script:
        "../scripts/summarize_molecule.py"
