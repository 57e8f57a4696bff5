# Pictures of wave functions.

DRAW_WAVEFUNCTION = Planned(result_jobs.draw_wavefunction)


rule draw_wavefunction:
    """One bound state as a cube file and as an isosurface."""
    input:
        unpack(DRAW_WAVEFUNCTION.inputs),
    output:
        cube="results/{molecule}/wavefunctions/{label}_state{state}.cube",
        table="results/{molecule}/wavefunctions/{label}_state{state}.csv",
        png=reported(
            "results/{molecule}/wavefunctions/{label}_state{state}.png",
            "wavefunction",
            "{molecule}",
            conformer="{label}",
            state="{state}",
        ),
        pdf="results/{molecule}/wavefunctions/{label}_state{state}.pdf",
    log:
        "results/{molecule}/wavefunctions/{label}_state{state}.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    threads: DRAW_WAVEFUNCTION.threads
    resources:
        mem_mb=DRAW_WAVEFUNCTION.memory,
        runtime=DRAW_WAVEFUNCTION.minutes,
    params:
        task=DRAW_WAVEFUNCTION.task,
    script:
        "../scripts/draw_wavefunction.py"
