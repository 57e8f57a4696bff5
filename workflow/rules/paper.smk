# The tables and figures of Swann and Gribakin (2020). Run with `./run paper`.

from posbind.paper.calculations import FIGURES, TABLES


rule paper:
    input:
        "results/paper/table1.csv",


REPRODUCE_PAPER = Planned(study_jobs.reproduce_paper)


rule reproduce_paper:
    """Every table, beside the paper's values, and every figure."""
    input:
        unpack(REPRODUCE_PAPER.inputs),
    output:
        tables=[reported(f"results/paper/{n}.csv", "paper", "The paper", item=n) for n in TABLES],
        pngs=[reported(f"results/paper/{n}.png", "paper", "The paper", item=n) for n in FIGURES],
        beside=expand("results/paper/{name}.{suffix}", name=FIGURES, suffix=["pdf", "csv"]),
    log:
        "results/paper/paper.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    threads: REPRODUCE_PAPER.threads
    resources:
        mem_mb=REPRODUCE_PAPER.memory,
        runtime=REPRODUCE_PAPER.minutes,
    params:
        task=REPRODUCE_PAPER.task,
    script:
        "../scripts/reproduce_paper.py"


FIT_MODEL_CHARGES = Planned(study_jobs.fit_model_charges)


rule fit_model_charges:
    """The cheap level's charges, from the full calculations on the paper's samples."""
    input:
        unpack(FIT_MODEL_CHARGES.inputs),
    output:
        "results/fits/model_charges.json",
    log:
        "results/fits/model_charges.log",
    conda:
        "../../envs/environment.yaml"
    threads: FIT_MODEL_CHARGES.threads
    resources:
        mem_mb=FIT_MODEL_CHARGES.memory,
        runtime=FIT_MODEL_CHARGES.minutes,
    params:
        task=FIT_MODEL_CHARGES.task,
    script:
        "../scripts/fit_model_charges.py"
