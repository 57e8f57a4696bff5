# From a molecule to the starting geometry of each conformer.
#
# A rule with a `stage` makes a file of a {species}, which all names for one structure share.
# The wildcard at the end of its name is the fingerprint of its settings, or empty.

SEARCH = "results/{species}/search{search}.json"
SURVEY = "results/{species}/survey{survey}.json"
GEOMETRY = "results/{species}/conformers/{label}/{level}/geometry.xyz"
START = GEOMETRY.replace("{level}", "{start}")
FOUND = _WORDS.with_the_labels(SEARCH, SURVEY)


checkpoint search_conformers:
    """Find the conformers of a molecule that is not an n-alkane."""
    input:
        **proven("search_conformers"),
    output:
        SEARCH,
    log:
        beside(SEARCH, "log"),
    wildcard_constraints:
        **WILDCARDS,
    conda:
        ENVIRONMENT
    threads: cost("search").threads
    resources:
        mem_mb=cost("search").mem_mb,
        runtime=cost("search").runtime,
    params:
        script=command("search_conformers", stage="search"),
    shell:
        "{params.script} {threads} {resources.mem_mb} {log:q}"


checkpoint survey_conformers:
    """Merge and add conformers by GFN2-xTB. PBE-D4 decides where it and the search disagree."""
    input:
        **proven("survey_conformers", search=own(SEARCH)),
    output:
        SURVEY,
    log:
        beside(SURVEY, "log"),
    wildcard_constraints:
        **WILDCARDS,
    conda:
        ENVIRONMENT
    threads: cost("survey").threads
    resources:
        mem_mb=cost("survey").mem_mb,
        runtime=cost("survey").runtime,
    params:
        script=command("survey_conformers", stage="survey"),
    shell:
        "{params.script} {threads} {resources.mem_mb} {log:q}"


rule relax_conformer:
    """One conformer's force-field geometry, or a user's structure."""
    input:
        **proven("relax_conformer", search=own(SEARCH)),
    output:
        GEOMETRY,
    log:
        beside(GEOMETRY, "log"),
    wildcard_constraints:
        **at_level("mmff|given"),
    priority: 1
    localrule: True
    conda:
        ENVIRONMENT
    threads: cost("start").threads
    resources:
        mem_mb=cost("start").mem_mb,
        runtime=cost("start").runtime,
    params:
        script=command("relax_conformer", stage="start"),
    shell:
        "{params.script} {threads} {resources.mem_mb} {log:q}"


rule refine_conformer:
    """One conformer's GFN2-xTB geometry."""
    input:
        **proven("refine_conformer", search=FOUND),
    output:
        GEOMETRY,
    log:
        beside(GEOMETRY, "log"),
    wildcard_constraints:
        **at_level("xtb"),
    group:
        IF_SMALL
    conda:
        ENVIRONMENT
    threads: cost("start").threads
    resources:
        mem_mb=cost("start").mem_mb,
        runtime=cost("start").runtime,
        posbind_turns=1,
    params:
        script=command("refine_conformer", stage="start"),
    shell:
        "{params.script} {threads} {resources.mem_mb} {log:q}"
