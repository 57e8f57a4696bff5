"""Common names, formulas, CAS numbers and InChIs, from the `chemicals` package's PubChem extract.

Its own search answers every question with some molecule: dimethyl ether for C2H5OH, and the trans
isomer for 2-butene. So its tables are read here, and what is ambiguous is said to be.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from chemicals.elements import serialize_formula
from chemicals.identifiers import check_CAS, get_pubchem_db

from posbind.errors import InputError
from posbind.molecules.molecule import Molecule, from_smiles

# What can stand before a name to say which isomer is meant.
_STEREO = r"(?:cis|trans|meso|\([ez,\d]+\))-"
_POSITION = r"(?:[omp]|ortho|meta|para|[\d,]+)-"


def _isomers(formula: str, everywhere: bool = True) -> list[Any]:
    tables = get_pubchem_db()
    if everywhere:
        tables.finish_loading()
    return [entry for entry in tables.CAS_index.values() if entry.formula == formula]


def _molecule(entry: Any) -> Molecule:
    return from_smiles(entry.smiles, f"{entry.common_name} ({entry.smiles})")


def _usable(entries: list[Any]) -> dict[Molecule, Any]:
    molecules: dict[Molecule, Any] = {}
    for entry in entries:
        with suppress(InputError):
            molecules.setdefault(_molecule(entry), entry)
    return molecules


def _listed(entries: list[Any]) -> str:
    return ", ".join(f"{entry.common_name} ({entry.smiles})" for entry in entries[:4])


def _hill(text: str) -> str | None:
    """None unless it is well formed: a SMILES with a bracket or a ring left open is no formula."""
    part = r"[A-Z][a-z]?(?:[2-9]|[1-9]\d+)?"
    if re.fullmatch(rf"({part}|\(({part})+\)(?:[2-9]|[1-9]\d+)?)+", text):
        with suppress(ValueError, LookupError):
            return str(serialize_formula(text))
    return None


def _by_formula(text: str, formula: str) -> tuple[Molecule, list[str]] | None:
    entries = _isomers(formula)
    molecules = _usable(entries)
    if not molecules:
        return (_molecule(entries[0]), []) if entries else None
    # A condensed formula such as CH3CN is among the names of the one isomer that it spells.
    is_condensed = text != formula and len(re.findall("[A-Z]", text)) > 2
    named = {m: e for m, e in molecules.items() if text.lower() in map(str.lower, e.synonyms)}
    if is_condensed and len(named) == 1:
        return next(iter(named)), []
    listed = _listed(list(molecules.values()))
    if len(molecules) > 1:
        raise InputError(
            f"{text} is the formula of several molecules, among them {listed}. "
            "Give a name or a SMILES."
        )
    note = f"{text} was taken for {listed}, the one known molecule of that formula."
    return next(iter(molecules)), [note] * is_condensed


def _spellings(name: str) -> Iterator[str]:
    """A target cannot hold a space, so a hyphen or an underscore may stand for one."""
    name = name.lower()
    yield from (name, name.replace("_", " "), re.sub(r"(?<=[a-z]{3})[-_](?=[a-z]{3})", " ", name))
    yield re.sub(r"(?<=[a-z])[-_ ](?=[a-z])", "", name)


def _rivals(entry: Any, name: str, prefix: str) -> list[Any]:
    """This entry and its isomers, if they all go by `name` with such a prefix before it."""
    pattern = re.compile(prefix + re.escape(name), re.IGNORECASE)

    def goes_by(other: Any) -> bool:
        return any(map(pattern.fullmatch, other.synonyms))

    if not goes_by(entry):
        return []
    rivals = _usable([entry, *filter(goes_by, _isomers(entry.formula))])
    return list(rivals.values()) if len(rivals) > 1 else []


def _by_name(text: str) -> tuple[Molecule, list[str]] | None:
    tables = get_pubchem_db()
    found = ((name, tables.search_name(name, True)) for name in _spellings(text))
    name, entry = next((pair for pair in found if pair[1]), (text, None))
    if entry is None:
        return None
    if rivals := _rivals(entry, name, _STEREO):
        raise InputError(
            f"{text!r} leaves its stereochemistry open, and the isomers bind differently. "
            f"Choose one of {_listed(rivals)}."
        )
    notes = []
    if rivals := _rivals(entry, name, _POSITION):
        notes = [f"{text} was taken for {_listed(rivals[:1])}, and not {_listed(rivals[1:])}."]
    return _molecule(entry), notes


def look_up(text: str) -> tuple[Molecule, list[str]] | None:
    """The molecule, with a note wherever another could have been meant."""
    tables = get_pubchem_db()
    if check_CAS(text):
        entry = tables.search_CAS(text, True) or tables.search_name(text, True)
        return (_molecule(entry), []) if entry else None
    if (formula := _hill(text)) and (found := _by_formula(text, formula)):
        return found
    # Many numbers and two-letter codes are somebody's synonym for something.
    return _by_name(text) if len(text) > 2 and re.search("[A-Za-z]", text) else None


def by_inchi(inchi: str) -> Molecule | None:
    entry = get_pubchem_db().search_InChI(inchi.partition("/")[2], True)
    return _molecule(entry) if entry else None


def as_a_formula(text: str) -> str | None:
    """The common molecule, if any, that has this text as its formula."""
    formula = _hill(text)
    molecules = _usable(_isomers(formula, everywhere=False)) if formula else {}
    return _listed(list(molecules.values())[:1]) or None


def common_names() -> list[str]:
    return [entry.common_name for entry in get_pubchem_db().CAS_index.values()]
