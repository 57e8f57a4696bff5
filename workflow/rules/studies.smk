# Studies: the fits to measurements, and the comparisons with them. Run with `./run studies`.

MEASURED = reference_path("measured_binding")
ROOM_ENSEMBLE = ENSEMBLE.replace("{temperature}", "300")
SENSITIVITY = "results/{species}/conformers/{label}/{level}/sensitivity{sensitivity}.npz"
MEAN_SENSITIVITY = "results/fits/response/{molecule}.npz"
CUTOFF_RADII = "results/fits/cutoff_radii.json"
RESPONSE_CONSTANTS = "results/fits/response.json"
MODEL_ERRORS = "results/fits/model_errors.json"
SCALE_FACTORS = "results/fits/scale_factors.json"
MANY_BODY = "results/studies/many_body.csv"
ALKANES = "results/studies/alkanes.csv"
HAIRPINS = "results/studies/hairpins.csv"


rule studies:
    input:
        CUTOFF_RADII,
        MODEL_ERRORS,
        SCALE_FACTORS,
        MANY_BODY,
        ALKANES,
        HAIRPINS,


rule tabulate_conformer:
    """One conformer's binding energy as a function of the constants that are to be fitted."""
    input:
        density=own(DENSITY),
    output:
        SENSITIVITY,
    params:
        stage="sensitivity",
        model=settings("positron"),
        molecule=settings("molecule"),
    script:
        "../scripts/tabulate_conformer.py"


rule average_sensitivity:
    """The same for one measured molecule's average at 300 K."""
    input:
        search=own(SEARCH),
        ensemble=own(ROOM_ENSEMBLE),
        conformers=each_conformer(SENSITIVITY),
    output:
        MEAN_SENSITIVITY,
    localrule: True
    params:
        molecule=settings("molecule"),
        averaging=settings("averaging"),
        conformers=settings("of_conformers"),
    script:
        "../scripts/average_sensitivity.py"


rule fit_cutoff_radii:
    """The `atoms` model's cutoff radii."""
    input:
        measured=MEASURED,
        sensitivities=of_each(MEAN_SENSITIVITY, fitted_molecules.behind_the_radii),
    output:
        CUTOFF_RADII,
    localrule: True
    script:
        "../scripts/fit_cutoff_radii.py"


rule fit_response:
    """The response model's constants, and each molecule's prediction when it is left out."""
    input:
        measured=MEASURED,
        sensitivities=of_each(MEAN_SENSITIVITY, fitted_molecules.by_response),
        by_atoms=of_each(ROOM_ENSEMBLE, fitted_molecules.by_atoms),
    output:
        RESPONSE_CONSTANTS,
    localrule: True
    script:
        "../scripts/fit_response.py"


rule compare_models:
    """Both models against every measurement: the parity plot and the errors that results state."""
    input:
        measured=MEASURED,
        response=RESPONSE_CONSTANTS,
        by_atoms=of_each(ROOM_ENSEMBLE, fitted_molecules.by_atoms),
    output:
        **plotted("results/fits/parity.csv", "parity", "Experiment"),
        parameters=MODEL_ERRORS,
        errors=beside(MODEL_ERRORS, "csv"),
    localrule: True
    script:
        "../scripts/compare_models.py"


rule fit_scale_factors:
    """The force field's scale factors, and each molecule's errors when it is left out."""
    input:
        measured=reference_path("fundamentals"),
        hessians=of_each(HESSIAN, fitted_molecules.with_fundamentals),
    output:
        parameters=SCALE_FACTORS,
        errors=beside(SCALE_FACTORS, "csv"),
        modes="results/fits/fundamentals.csv",
    localrule: True
    script:
        "../scripts/fit_scale_factors.py"


rule compare_many_body:
    """Both models' contact densities beside those of many-body theory."""
    input:
        theory=reference_path("many_body"),
        ensembles=of_each(ROOM_ENSEMBLE, fitted_molecules.with_many_body_theory),
    output:
        MANY_BODY,
    localrule: True
    script:
        "../scripts/compare_many_body.py"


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


rule count_hairpins:
    """The share of hairpins against temperature and length. No positron is solved."""
    input:
        **{
            name: of_each(HARMONICS, lambda _, name=name: [(name, {})])
            for name in paper_calculations.FOLDED
        },
    output:
        **plotted(HAIRPINS, "hairpins", "Experiment"),
    localrule: True
    script:
        "../scripts/count_hairpins.py"
