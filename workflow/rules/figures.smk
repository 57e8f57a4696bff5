# Pictures of wave functions.

CUBE = "results/{molecule}/wavefunctions/{label}_state{state}.cube"


rule draw_wavefunction:
    """One bound state as a cube file and as an isosurface."""
    input:
        geometry=own(GEOMETRY),
        states=own(STATES),
    output:
        cube=CUBE,
        table=beside(CUBE, "csv"),
        png=reported(beside(CUBE, "png"), "wavefunction", conformer="{label}", state="{state}"),
        pdf=beside(CUBE, "pdf"),
    localrule: True
    params:
        title=planned(lambda subject, given: f"{subject.name} {given['label']}"),
        isovalue=settings("isovalue_au"),
    script:
        "../scripts/draw_wavefunction.py"
