# Studies: the fits to measurements, and the comparisons with them. Run with `./run studies`.

MEASURED = reference_path("measured_binding")
ROOM_ENSEMBLE = ENSEMBLE.replace("{temperature}", "300")
SENSITIVITY = "results/{species}/conformers/{label}/{level}/sensitivity{sensitivity}.npz"
RESPONSE = "results/fits/response/{molecule}.npz"
CUTOFF_RADII = "results/fits/cutoff_radii.json"
ALKANES = "results/studies/alkanes.csv"


rule studies:
    input:
        CUTOFF_RADII,
        ALKANES,


rule tabulate_conformer:
    """One conformer's binding energy as a function of the constants that are to be fitted."""
    input:
        density=own(DENSITY),
    output:
        SENSITIVITY,
    params:
        stage="sensitivity",
        molecule=settings("molecule"),
    script:
        "../scripts/tabulate_conformer.py"


rule tabulate_response:
    """The same for one measured molecule's average at 300 K."""
    input:
        search=own(SEARCH),
        ensemble=own(ROOM_ENSEMBLE),
        conformers=each_conformer(SENSITIVITY),
    output:
        RESPONSE,
    localrule: True
    params:
        molecule=settings("molecule"),
        averaging=settings("averaging"),
        conformers=settings("of_conformers"),
    script:
        "../scripts/tabulate_response.py"


rule fit_cutoff_radii:
    """The cutoff radii, their leave-one-out errors and the parity plot."""
    input:
        measured=MEASURED,
        responses=of_each(RESPONSE, fitted_molecules.with_free_radii),
        alkanes=of_each(ROOM_ENSEMBLE, fitted_molecules.alkanes),
    output:
        **plotted("results/fits/parity.csv", "parity", "Experiment"),
        parameters=CUTOFF_RADII,
        errors="results/fits/model_errors.csv",
    localrule: True
    script:
        "../scripts/fit_cutoff_radii.py"


rule compare_alkanes:
    """Propane to hexadecane against experiment, and their contact densities."""
    input:
        measured=MEASURED,
        paper=of_each(ROOM_ENSEMBLE, paper_calculations.chains),
        coupled_cluster=of_each(ROOM_ENSEMBLE, paper_calculations.coupled_cluster_twins),
        densities=of_each(DENSITY, paper_calculations.chains),
    output:
        **plotted(ALKANES, "alkanes", "Experiment"),
        contact=list(
            plotted(
                "results/studies/contact_density.csv", "contact_density", "Experiment"
            ).values()
        ),
    localrule: True
    script:
        "../scripts/compare_alkanes.py"
