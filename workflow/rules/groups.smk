# On a cluster, a small molecule's steps share a submission. A local run ignores groups.

from posbind.planning.costs import has_small_conformers, has_small_vibrations

IF_SMALL = _WORDS.group("conformers", when=has_small_conformers)
IF_VIBRATIONS_ARE_SMALL = _WORDS.group("vibrations", when=has_small_vibrations)


# Our profiles allow each submission one of these, so its conformers take turns on the same cores.
resource_scopes:
    posbind_turns="local",


rule link_conformers:
    """Joins a small molecule's conformers in one submission, if the profile puts it in their group."""
    output:
        touch(f"{_DUE}/links/{{species}}"),
    localrule: True
    resources:
        posbind_turns=1,
