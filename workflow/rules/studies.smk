# Comparisons with experiment, and the fit of the cutoff radii. Run with `./run studies`.


rule studies:
    input:
        "results/fits/cutoff_radii.json",
        "results/studies/alkanes.csv",


TABULATE_RESPONSE = Planned(study_jobs.tabulate_response, searched)


rule tabulate_response:
    """One measured molecule's binding energy as a function of its cutoff radii."""
    input:
        unpack(TABULATE_RESPONSE.inputs),
    output:
        "results/fits/response/{molecule}.npz",
    log:
        "results/fits/response/{molecule}.log",
    conda:
        "../../envs/environment.yaml"
    threads: TABULATE_RESPONSE.threads
    resources:
        mem_mb=TABULATE_RESPONSE.memory,
        runtime=TABULATE_RESPONSE.minutes,
    params:
        task=TABULATE_RESPONSE.task,
    script:
        "../scripts/tabulate_response.py"


FIT_CUTOFF_RADII = Planned(study_jobs.fit_cutoff_radii)


rule fit_cutoff_radii:
    """The cutoff radii, their leave-one-out errors and the parity plot."""
    input:
        unpack(FIT_CUTOFF_RADII.inputs),
    output:
        parameters="results/fits/cutoff_radii.json",
        errors="results/fits/model_errors.csv",
        table=reported("results/fits/parity.csv", "parity", "Experiment"),
        png=reported("results/fits/parity.png", "parity", "Experiment"),
        pdf="results/fits/parity.pdf",
    log:
        "results/fits/cutoff_radii.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    threads: FIT_CUTOFF_RADII.threads
    resources:
        mem_mb=FIT_CUTOFF_RADII.memory,
        runtime=FIT_CUTOFF_RADII.minutes,
    params:
        task=FIT_CUTOFF_RADII.task,
    script:
        "../scripts/fit_cutoff_radii.py"


COMPARE_ALKANES = Planned(study_jobs.compare_alkanes)


rule compare_alkanes:
    """Propane to hexadecane against experiment, and their contact densities."""
    input:
        unpack(COMPARE_ALKANES.inputs),
    output:
        table=reported("results/studies/alkanes.csv", "alkanes", "Experiment"),
        png=reported("results/studies/alkanes.png", "alkanes", "Experiment"),
        pdf="results/studies/alkanes.pdf",
        contact_table=reported(
            "results/studies/contact_density.csv", "contact_density", "Experiment"
        ),
        contact_png=reported("results/studies/contact_density.png", "contact_density", "Experiment"),
        contact_pdf="results/studies/contact_density.pdf",
    log:
        "results/studies/alkanes.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    threads: COMPARE_ALKANES.threads
    resources:
        mem_mb=COMPARE_ALKANES.memory,
        runtime=COMPARE_ALKANES.minutes,
    params:
        task=COMPARE_ALKANES.task,
    script:
        "../scripts/compare_alkanes.py"
