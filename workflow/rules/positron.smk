# The positron's bound states.

STATES = "results/{species}/conformers/{label}/{level}/states{positron}.json"
SCREENING = "results/{species}/screening{screening}/batch{batch}.json"


rule solve_positron:
    """Every bound state of one geometry, with its contact density."""
    input:
        density=own(DENSITY),
    output:
        STATES,
    params:
        stage="states",
        model=settings("positron"),
        enhancement=settings("enhancement"),
    script:
        "../scripts/solve_positron.py"


rule screen_conformers:
    """One batch of an n-alkane's conformers at the cheap level."""
    output:
        SCREENING,
    params:
        stage="screening",
        molecule=settings("molecule"),
        screening=settings("screening"),
    script:
        "../scripts/screen_conformers.py"
