# The positron's bound states.

STATES = "results/{species}/conformers/{label}/{level}/states{positron}.json"
SCREENING = "results/{species}/screening{screening}/batch{batch}.json"


rule solve_positron:
    """Every bound state of one geometry, with its contact density."""
    input:
        **proven("solve_positron", density=own(DENSITY)),
        siblings=_JOBS.link_to_siblings("solve_positron"),
    output:
        STATES,
    log:
        beside(STATES, "log"),
    wildcard_constraints:
        **WILDCARDS,
    group:
        IF_SMALL
    conda:
        ENVIRONMENT
    threads: cost("states").threads
    resources:
        mem_mb=cost("states").mem_mb,
        runtime=cost("states").runtime,
        posbind_turns=1,
    params:
        script=command("solve_positron", stage="states"),
    shell:
        "{params.script} {threads} {resources.mem_mb} {log:q}"


rule screen_conformers:
    """One batch of an n-alkane's conformers at the cheap level."""
    input:
        **proven("screen_conformers"),
    output:
        SCREENING,
    log:
        beside(SCREENING, "log"),
    wildcard_constraints:
        **WILDCARDS,
    conda:
        ENVIRONMENT
    threads: cost("screening").threads
    resources:
        mem_mb=cost("screening").mem_mb,
        runtime=cost("screening").runtime,
    params:
        script=command("screen_conformers", stage="screening"),
    shell:
        "{params.script} {threads} {resources.mem_mb} {log:q}"
