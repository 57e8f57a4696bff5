# Averages over conformers. From here on, files are named after the config's {molecule}.

ENSEMBLE = "results/{molecule}/T{temperature}/ensemble.json"
CONFORMER_TABLE = "results/{molecule}/T{temperature}/conformers.csv"
DISTRIBUTION = "results/{molecule}/T{temperature}/distribution.csv"
CURVE = "results/{molecule}_temperature.csv"
HARMONICS = "results/{species}/screening{screening}/harmonics{batch}.json"


rule vibrate_conformers:
    """The dispersion, modes and inertia of one batch of the cheap level's conformers."""
    output:
        HARMONICS,
    params:
        stage="harmonics",
        molecule=settings("molecule"),
        screening=settings("screening"),
    script:
        "../scripts/vibrate_conformers.py"


rule average_conformers:
    """A molecule's conformers at one temperature, and the distribution of their binding energies."""
    input:
        search=own(SEARCH),
        geometries=each_conformer(GEOMETRY),
        states=each_conformer(STATES),
        screening=own(SCREENING),
        harmonics=for_free_energies(HARMONICS),
    output:
        **plotted(DISTRIBUTION, "distribution", kelvin="{temperature}"),
        ensemble=ENSEMBLE,
        conformers=reported(CONFORMER_TABLE, "conformers", kelvin="{temperature}"),
    log:
        beside(ENSEMBLE, "log"),
    localrule: True
    params:
        name=settings("name"),
        molecule=settings("molecule"),
        averaging=settings("averaging"),
        conformers=settings("of_conformers"),
        cautions=planned(lambda subject, _: cautions(subject)),
    script:
        "../scripts/average_conformers.py"


rule trace_temperature:
    """The mean binding energy against temperature."""
    input:
        search=own(SEARCH),
        ensembles=anchors_of_the_curve(ENSEMBLE),
    output:
        **plotted(CURVE, "temperature"),
    log:
        "results/{molecule}/temperature.log",
    localrule: True
    params:
        molecule=settings("molecule"),
        averaging=settings("averaging"),
        conformers=settings("of_conformers"),
        xis=settings("curve_xi"),
    script:
        "../scripts/trace_temperature.py"
