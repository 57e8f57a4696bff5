# The positron's bound states.

SOLVE_POSITRON = Planned(conformer_jobs.solve_positron)


rule solve_positron:
    """Every bound state of one geometry, with its contact density."""
    input:
        unpack(SOLVE_POSITRON.inputs),
    output:
        "results/{species}/conformers/{label}/{level}{site}/states{variant}.json",
    log:
        "results/{species}/conformers/{label}/{level}{site}/states{variant}.log",
    conda:
        "../../envs/environment.yaml"
    threads: SOLVE_POSITRON.threads
    resources:
        mem_mb=SOLVE_POSITRON.memory,
        runtime=SOLVE_POSITRON.minutes,
    params:
        task=SOLVE_POSITRON.task,
    script:
        "../scripts/solve_positron.py"


SCREEN_CONFORMERS = Planned(conformer_jobs.screen_conformers)


rule screen_conformers:
    """One batch of an n-alkane's conformers at the cheap level."""
    input:
        unpack(SCREEN_CONFORMERS.inputs),
    output:
        "results/{species}/screening{variant}/batch{batch}.json",
    log:
        "results/{species}/screening{variant}/batch{batch}.log",
    conda:
        "../../envs/environment.yaml"
    threads: SCREEN_CONFORMERS.threads
    resources:
        mem_mb=SCREEN_CONFORMERS.memory,
        runtime=SCREEN_CONFORMERS.minutes,
    params:
        task=SCREEN_CONFORMERS.task,
    script:
        "../scripts/screen_conformers.py"
