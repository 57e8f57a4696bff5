# From a molecule to the starting geometry of each conformer.

SEARCH_CONFORMERS = Planned(conformer_jobs.search_conformers)


checkpoint search_conformers:
    """Find the conformers of a molecule that is not an n-alkane."""
    input:
        unpack(SEARCH_CONFORMERS.inputs),
    output:
        "results/{species}/search{variant}.json",
    log:
        "results/{species}/search{variant}.log",
    conda:
        "../../envs/environment.yaml"
    threads: SEARCH_CONFORMERS.threads
    resources:
        mem_mb=SEARCH_CONFORMERS.memory,
        runtime=SEARCH_CONFORMERS.minutes,
    params:
        task=SEARCH_CONFORMERS.task,
    script:
        "../scripts/search_conformers.py"


RELAX_CONFORMER = Planned(conformer_jobs.relax_conformer)


rule relax_conformer:
    """One conformer's force-field geometry, or a user's structure."""
    input:
        unpack(RELAX_CONFORMER.inputs),
    output:
        "results/{species}/conformers/{label}/{level,mmff|given}{site}/geometry.xyz",
    log:
        "results/{species}/conformers/{label}/{level}{site}/geometry.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    threads: RELAX_CONFORMER.threads
    resources:
        mem_mb=RELAX_CONFORMER.memory,
        runtime=RELAX_CONFORMER.minutes,
    params:
        task=RELAX_CONFORMER.task,
    script:
        "../scripts/relax_conformer.py"
