"""From the wildcards of a file that is asked for to the molecule whose settings make it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from posbind.config.project import Project, Wanted
from posbind.config.schema import format_temperature, parse_temperature
from posbind.config.study import Study
from posbind.conformers.search import read_search
from posbind.conformers.selection import Selection, select
from posbind.errors import InputError, nearest
from posbind.molecules.atom_types import has_atom_types
from posbind.molecules.names import BUILT_IN, unknown_molecule
from posbind.planning import files
from posbind.planning.first_release import first_study
from posbind.settings import Beam
from posbind.thermal.curve import ANCHOR_K

Wildcards = Mapping[str, str]
# Gives the path of a molecule's conformer search, once the scheduler has run it.
Searched = Callable[[Study], str]

# Of these wildcards, the first that a path has tells all the settings of its own stage.
_TELLING = (
    "positron",
    "sensitivity",
    "electrons",
    "vibrations",
    "dipoles",
    "screening",
    "level",
    "search",
)


def _spellings(study: Study) -> Iterator[tuple[str, str]]:
    yield from (("level", folder) for folder in files.levels(study).values())
    for name in _TELLING:
        value = files.wildcards_of(study)[name]
        yield from ((name, own) for own in (value if isinstance(value, list) else [value]))


def _as_released(study: Study) -> list[Study]:
    """With the first release's defaults, so that its files can still be asked for."""
    if not has_atom_types(study.molecule):
        return []
    options, changes = study.options, {"model": "atoms"}
    if "frequency_basis" not in options.model_fields_set:
        changes["frequency_basis"] = first_study(study.molecule).options.frequency_basis
    by_atoms = replace(study, options=options.model_copy(update=changes))
    return [by_atoms, first_study(study.molecule)]


class Plan:
    def __init__(self, project: Project):
        self.project = project
        self._makers: dict[str, dict[tuple[str, str], Study]] = {}
        self._entered: set[Study] = set()

    def _enter(self, species: str) -> dict[tuple[str, str], Study]:
        """The table of a species' fingerprints, brought up to date with the molecules met."""
        table = self._makers.setdefault(species, {})
        known = self.project.known()
        if species in BUILT_IN and not table:
            known.append(self.project.with_shared_options(species))
        for study in (own for met in known for own in (met, met.vibrating)):
            if study.molecule.species == species and study not in self._entered:
                self._entered.add(study)
                released = _as_released(study)
                for twin in (study, *released):
                    for spelling in _spellings(twin):
                        table.setdefault(spelling, twin)
        return table

    def _maker(self, wildcards: Wildcards) -> Study:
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

    def study(self, wildcards: Wildcards) -> Study:
        if "molecule" in wildcards:
            return self.project.study(wildcards["molecule"])
        study = self._maker(wildcards)
        if (label := wildcards.get("label")) and (own := study.label(label, True)) != label:
            raise InputError(f"The conformer {label} is stored as {own}. Ask for that one.")
        return study

    def spelled(self, wildcards: Wildcards) -> dict[str, str]:
        """The wildcards as the inputs spell them: `n-Hexane` as hexane, and `300.0` as 300."""
        study, own = self.study(wildcards), dict(wildcards)
        if "molecule" in own:
            own["molecule"] = study.name
            if "label" in own:
                own["label"] = study.label(own["label"])
        if "temperature" in own:
            own["temperature"] = format_temperature(parse_temperature(own["temperature"]))
        return own

    def setting(self, name: str, wildcards: Wildcards) -> object:
        """One of the molecule's settings, as decided for the file that is asked for."""
        study = self.study(wildcards)
        if name == "averaging":
            return study.averaging(parse_temperature(wildcards.get("temperature", ANCHOR_K)))
        if name == "beam":
            return beam_of(study, wildcards["beam"])
        return getattr(
            study if hasattr(Study, name) or name in vars(study) else study.options, name
        )


def beam_of(study: Study, name: str) -> Beam:
    beams = study.options.beams
    if name not in beams:
        raise InputError(
            f"Unknown beam {name!r}. {nearest(name, beams)} Add new ones under `beams`."
        )
    return beams[name]


def selection_of(study: Study, temperature: float, searched: Searched) -> Selection:
    found = read_search(searched(study)) if study.is_searched else {}
    return select(study.molecule, study.averaging(temperature), found)


def has_curve(study: Study) -> bool:
    """One list for every temperature says nothing about how the average changes."""
    return study.ensemble != "listed" or {f"{ANCHOR_K:g}", "inf"} <= set(study.options.conformers)


def curve_temperatures(study: Study, searched: Searched) -> list[str]:
    """The ensembles that a temperature curve rests on: a sample needs the hot limit too."""
    if not has_curve(study):
        raise InputError(
            f"A temperature curve of {study.name} needs one list for 300 K and one for inf. "
            "Write `conformers: {300: [...], inf: [...]}`, or let posbind choose the conformers."
        )
    is_sampled = selection_of(study, ANCHOR_K, searched).ensemble in ("sample", "listed")
    return [format_temperature(ANCHOR_K)] + ["inf"] * is_sampled


def configured(project: Project) -> Wanted:
    """Every molecule of the config, at each of its temperatures."""
    if not project.studies:
        raise InputError("The config lists no molecules. Add some, as in `molecules: [pentane]`.")
    return [
        (name, {"temperature": format_temperature(study.averaging(kelvin).temperature_K)})
        for name, study in project.studies.items()
        for kelvin in project.temperatures
    ]


def with_curves(project: Project) -> Wanted:
    return [(name, {}) for name, study in project.studies.items() if has_curve(study)]
