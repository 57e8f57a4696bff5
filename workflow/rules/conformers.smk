# From a molecule to the starting geometry of each conformer.
#
# A rule with a `stage` makes a file of a {species}, which all names for one structure share.
# The wildcard at the end of its name is the fingerprint of its settings, or empty.

SEARCH = "results/{species}/search{search}.json"
GEOMETRY = "results/{species}/conformers/{label}/{level}/geometry.xyz"
START = GEOMETRY.replace("{level}", "{start}")


checkpoint search_conformers:
    """Find the conformers of a molecule that is not an n-alkane."""
    output:
        SEARCH,
    params:
        stage="search",
        molecule=settings("molecule"),
        search=settings("search"),
    script:
        "../scripts/search_conformers.py"


rule relax_conformer:
    """One conformer's force-field geometry, or a user's structure."""
    input:
        search=own(SEARCH),
    output:
        GEOMETRY,
    wildcard_constraints:
        level=f"(mmff|given){FINGERPRINT}",
    localrule: True
    params:
        stage="start",
        molecule=settings("molecule"),
    script:
        "../scripts/relax_conformer.py"


rule refine_conformer:
    """One conformer's GFN2-xTB geometry."""
    input:
        search=own(SEARCH),
    output:
        GEOMETRY,
    wildcard_constraints:
        level=f"xtb{FINGERPRINT}",
    params:
        stage="start",
        molecule=settings("molecule"),
    script:
        "../scripts/refine_conformer.py"
