# Vibrations and the annihilation spectrum.

SCALE_FREQUENCIES = Planned(result_jobs.scale_frequencies)


rule scale_frequencies:
    """The reference conformer's scaled vibrational energies."""
    input:
        unpack(SCALE_FREQUENCIES.inputs),
    output:
        modes="results/{molecule}/frequencies.json",
        table=reported("results/{molecule}/frequencies.csv", "frequencies", "{molecule}"),
    log:
        "results/{molecule}/frequencies.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    threads: SCALE_FREQUENCIES.threads
    resources:
        mem_mb=SCALE_FREQUENCIES.memory,
        runtime=SCALE_FREQUENCIES.minutes,
    params:
        task=SCALE_FREQUENCIES.task,
    script:
        "../scripts/scale_frequencies.py"


COMPUTE_SPECTRUM = Planned(result_jobs.compute_spectrum)


rule compute_spectrum:
    """The spectrum that one beam would measure."""
    input:
        unpack(COMPUTE_SPECTRUM.inputs),
    output:
        table=reported(
            "results/{molecule}/T{temperature}/zeff_{beam}.csv",
            "spectrum",
            "{molecule}",
            kelvin="{temperature}",
            beam="{beam}",
        ),
        png=reported(
            "results/{molecule}/T{temperature}/zeff_{beam}.png",
            "spectrum",
            "{molecule}",
            kelvin="{temperature}",
            beam="{beam}",
        ),
        pdf="results/{molecule}/T{temperature}/zeff_{beam}.pdf",
    log:
        "results/{molecule}/T{temperature}/zeff_{beam}.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    threads: COMPUTE_SPECTRUM.threads
    resources:
        mem_mb=COMPUTE_SPECTRUM.memory,
        runtime=COMPUTE_SPECTRUM.minutes,
    params:
        task=COMPUTE_SPECTRUM.task,
    script:
        "../scripts/compute_spectrum.py"
