"""From the wildcards of a file that is asked for to the molecule whose settings make it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from posbind.config.cautions import cautions
from posbind.config.neighbours import anchoring_of, needed_by
from posbind.config.project import Project, Wanted
from posbind.config.schema import format_temperature, parse_temperature
from posbind.config.subject import Subject
from posbind.conformers.kinds import REWEIGHTABLE
from posbind.conformers.search import read_search
from posbind.conformers.selection import Selection, select
from posbind.errors import InputError, nearest
from posbind.molecules.atom_types import has_atom_types
from posbind.molecules.built_in import BUILT_IN
from posbind.molecules.molecule import Molecule
from posbind.names.typed import unknown_molecule
from posbind.planning import files
from posbind.planning.first_release import first_subject
from posbind.planning.stages import STAGES
from posbind.settings import Beam
from posbind.thermal.curve import ANCHOR_K
from posbind.thermal.ranking import read_ranking

Wildcards = Mapping[str, str]
# Gives the path of a molecule's conformer survey, or else search, once the scheduler has run it.
Searched = Callable[[Subject], str]

# Of these wildcards, the first that a path has tells all the settings of its own stage.
_TELLING = (*(name for name, stage in STAGES.items() if not stage.is_geometry), "level")


def _spellings(subject: Subject) -> Iterator[tuple[str, str]]:
    yield from (("level", folder) for folder in files.levels(subject).values())
    values = files.wildcard_values(subject)
    yield from ((name, value) for name in _TELLING for value in files.listed(values[name]))


def _as_released(subject: Subject) -> list[Subject]:
    """With the first release's defaults, so that its files can still be asked for."""
    if not has_atom_types(subject.molecule):
        return []
    options, changes = subject.options, {"model": "atoms"}
    if "frequency_basis" not in options.model_fields_set:
        changes["frequency_basis"] = first_subject(subject.molecule).options.frequency_basis
    by_atoms = replace(subject, options=options.model_copy(update=changes))
    return [by_atoms, first_subject(subject.molecule)]


class Planner:
    def __init__(self, project: Project):
        self.project = project
        self._makers: dict[str, dict[tuple[str, str], Subject]] = {}
        self._entered: set[Subject] = set()

    def _enter(self, species: str) -> dict[tuple[str, str], Subject]:
        """The table of a species' fingerprints, brought up to date with the molecules met."""
        table = self._makers.setdefault(species, {})
        known = self.project.known()
        if species in BUILT_IN and not table:
            known.append(self.project.with_shared_options(species))
        for subject in (each for met in known for each in (met, met.vibrating)):
            if subject.molecule.species == species and subject not in self._entered:
                self._entered.add(subject)
                released = _as_released(subject)
                for twin in (subject, *released):
                    for spelling in _spellings(twin):
                        table.setdefault(spelling, twin)
        return table

    def molecule(self, species: str) -> Molecule | None:
        """The structure whose calculations a folder holds, if it is a known one."""
        table = self._makers.get(species) or self._enter(species)
        return next((subject.molecule for subject in table.values()), None)

    def _maker(self, wildcards: Wildcards) -> Subject:
        species = wildcards["species"]
        key = next((name, wildcards[name]) for name in _TELLING if name in wildcards)
        table = self._makers.get(species, {})
        if key not in table:
            table = self._enter(species)
        if not table:
            raise unknown_molecule(species, [s.molecule.species for s in self.project.known()])
        if key not in table:
            raise InputError(
                f"No molecule of the config makes this file of {species}: its {key[0]} "
                f"settings ({key[1] or 'the defaults'}) are not among theirs. Ask for "
                "results/MOLECULE/T300/conformers.csv, which makes what it needs."
            )
        return table[key]

    def subject(self, wildcards: Wildcards) -> Subject:
        if "molecule" in wildcards:
            return self.project.subject(wildcards["molecule"])
        subject = self._maker(wildcards)
        if (label := wildcards.get("label")) and (stored := subject.label(label, True)) != label:
            raise InputError(f"The conformer {label} is stored as {stored}. Ask for that one.")
        return subject

    def spelled(self, wildcards: Wildcards) -> dict[str, str]:
        """The wildcards as the inputs spell them: `n-Hexane` as hexane, and `300.0` as 300."""
        subject, spelled = self.subject(wildcards), dict(wildcards)
        if "molecule" in spelled:
            spelled["molecule"] = subject.name
            if "label" in spelled:
                spelled["label"] = subject.label(spelled["label"])
        if "temperature" in spelled:
            spelled["temperature"] = format_temperature(parse_temperature(spelled["temperature"]))
        return spelled

    def setting(self, name: str, wildcards: Wildcards) -> object:
        """A setting that a rule declares: one of `_DERIVED`, an attribute of `Subject` or a key.

        Those of `_OF_PROJECT` belong to no one molecule.
        """
        if name in _OF_PROJECT:
            return _OF_PROJECT[name](self.project)
        subject = self.subject(wildcards)
        if name in _DERIVED:
            return _DERIVED[name](subject, self.spelled(wildcards))
        return getattr(
            subject if hasattr(Subject, name) or name in vars(subject) else subject.options, name
        )


def _label(subject: Subject, wildcards: Wildcards) -> str:
    lowest = wildcards.get("reference", "").lstrip("_")
    return lowest or wildcards.get("label", subject.reference_label)


_OF_PROJECT: dict[str, Callable[[Project], object]] = {
    "anchorings": lambda project: {
        name: anchoring_of(subject) for name, subject in project.subjects.items()
    },
    "listing": lambda project: project.listing,
    "measurement_sheet": lambda project: project.measurements,
}
# Results have stored their settings under these names since the first release.
_DERIVED: dict[str, Callable[[Subject, Wildcards], object]] = {
    "anchoring": lambda subject, _: anchoring_of(subject),
    "averaging": lambda subject, wildcards: subject.averaging(
        parse_temperature(wildcards.get("temperature", ANCHOR_K))
    ),
    "beam": lambda subject, wildcards: beam_of(subject, wildcards["beam"]),
    "cautions": lambda subject, _: cautions(subject),
    "conformers": lambda subject, _: subject.of_conformers,
    "label": _label,
    "measured": lambda subject, _: subject.measured_modes,
    "scale": lambda subject, _: subject.frequency_scale,
}


def beam_of(subject: Subject, name: str) -> Beam:
    beams = subject.options.beams
    if name not in beams:
        raise InputError(
            f"Unknown beam {name!r}. {nearest(name, beams)} Add new ones under `beams`."
        )
    return beams[name]


def selection_of(subject: Subject, temperature: float, searched: Searched) -> Selection:
    found = read_search(searched(subject)) if subject.is_searched else {}
    return select(subject.molecule, subject.averaging(temperature), found)


def ranked_labels(subject: Subject, searched: Searched) -> list[str]:
    """Those whose lowest is the reference conformer: the same at any temperature, but for lists."""
    if not subject.is_searched or subject.geometry == "mmff":
        return [subject.reference_label]
    lists = [key for key in subject.options.conformers if key != "all"]
    is_anchored = not lists or format_temperature(ANCHOR_K) in lists
    kelvin = ANCHOR_K if is_anchored else parse_temperature(lists[0])
    selection = selection_of(subject, kelvin, searched)
    return selection.labels if selection.is_ranked else [selection.reference]


def lowest_label(subject: Subject, searched: Searched, ranked: Searched) -> str:
    """The reference conformer. `ranked` gives the ranking's path, and is called only if need be."""
    labels = ranked_labels(subject, searched)
    return read_ranking(ranked(subject))[0] if labels[1:] else labels[0]


def has_curve(subject: Subject) -> bool:
    """One list for every temperature says nothing about how the average changes."""
    return subject.ensemble != "listed" or {f"{ANCHOR_K:g}", "inf"} <= set(
        subject.options.conformers
    )


def curve_temperatures(subject: Subject, searched: Searched) -> list[str]:
    """The ensembles that a temperature curve rests on: a sample needs the hot limit too."""
    if not has_curve(subject):
        raise InputError(
            f"A temperature curve of {subject.name} needs one list for 300 K and one for inf. "
            "Write `conformers: {300: [...], inf: [...]}`, or let posbind choose the conformers."
        )
    anchor = format_temperature(ANCHOR_K)
    kind = selection_of(subject, ANCHOR_K, searched).ensemble
    return [anchor] if kind in REWEIGHTABLE else [anchor, "inf"]


def configured(project: Project) -> Wanted:
    """Every molecule of the config, at each of its temperatures."""
    if not project.subjects:
        raise InputError("The config lists no molecules. Add some, as in `molecules: [pentane]`.")
    return [
        (name, {"temperature": format_temperature(subject.averaging(kelvin).temperature_K)})
        for name, subject in project.subjects.items()
        for kelvin in project.temperatures
    ]


def measured_neighbours(project: Project, name: str | None = None) -> Wanted:
    """The user's measured molecules that correct this one, or else any of the config."""
    subjects = [project.subject(name)] if name else project.subjects.values()
    candidates = list(project.neighbours.values())
    names = dict.fromkeys(other.name for each in subjects for other in needed_by(each, candidates))
    return [(other, {"temperature": format_temperature(ANCHOR_K)}) for other in names]


def with_curves(project: Project) -> Wanted:
    return [(name, {}) for name, subject in project.subjects.items() if has_curve(subject)]
