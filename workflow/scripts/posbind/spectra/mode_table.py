"""Measured fundamentals, from a table as people type it."""

import itertools
import re
from pathlib import Path

import numpy as np
from rdkit import Chem

from posbind.errors import InputError
from posbind.molecules.molecule import Molecule
from posbind.spectra.cells import (
    cells_of,
    is_number,
    numbers_in,
    plain_text,
    uncommented,
)
from posbind.spectra.modes import CD_STRETCH, CH_STRETCH, Modes
from posbind.units import EV, KM_PER_MOL, MEV, WAVENUMBER, Array

_UNITS = {"cm-1": WAVENUMBER, "meV": MEV, "eV": EV}
_UNIT_MARKS = {
    "cm-1": r"(?:1 ?/ ?|per[_ ]|/)?(?<![a-z])cm(?:\^?\{?-1}?)?(?![a-z])|wavenumbers?",
    "meV": r"(?<![a-z])mev(?![a-z])",
    "eV": r"(?<![a-z])ev(?![a-z])",
}
_ANY_UNIT = re.compile("|".join(_UNIT_MARKS.values()), re.IGNORECASE)
# A column takes the first role that its header matches.
_ROLES = {
    "intensity": r"intens|km.*mol|^ir\b",
    "deuterium": r"^c[-–_ ]?d(\b|_)",
    "hydrogen": r"^(is_)?c[-–_ ]?h(\b|_)",
    "name": r"assign|kind|type|label|mark|descr|stretch",
    "degeneracy": r"degen|multipl",
    "error": r"err|unc|sigma",
    "energy": r"energ|freq|fundamental|wavenum|^(e|nu|ν|ω|omega)(\b|_)|" + _ANY_UNIT.pattern,
}
_YES, _NO = ("true", "yes", "y", "1", "x"), ("false", "no", "n", "0", "", "-")
_HIGHEST = 4500 * WAVENUMBER
# Where the stretches lie in cm⁻¹, on any carbon and on one with a triple bond.
_WINDOWS = {CH_STRETCH: (2650, 3200, 3400), CD_STRETCH: (1950, 2420, 2700)}


def _is_value(cell: str) -> bool:
    return is_number(_ANY_UNIT.sub("", cell))


def _roles(names: list[str]) -> dict[str, int]:
    """The first column of each role."""
    roles: dict[str, int] = {}
    for index, name in enumerate(names):
        if role := next((own for own, mark in _ROLES.items() if re.search(mark, name.lower())), ""):
            roles.setdefault(role, index)
    return roles


def _header(lines: list[str], first_row: str) -> tuple[str, list[str]] | None:
    """The delimiter and the names of the nearest line that heads several columns of this row."""
    for line, delimiter in itertools.product(reversed(lines), ";\t|, "):
        names = cells_of(line.lstrip("#%!/ ") or "-", delimiter)
        if len(names) == len(cells_of(first_row, delimiter)) > 1 and "energy" in _roles(names):
            return delimiter, names
    return None


def _plain_delimiter(lines: list[str]) -> str:
    """Without a header. A comma between digits is a decimal one, but for a list on one line."""
    text = "\n".join(line.strip() for line in lines)
    if stated := next((own for own in ";\t|" if own in text), None):
        return stated
    is_list = len(lines) == 1 and " " not in text and text.count(",") > 1
    return "," if is_list or re.search(r",\D", text) else " "


def _unit(mentions: list[str], values: Array, molecule: Molecule, source: str) -> float:
    for text in mentions:
        stated = [
            name for name, mark in _UNIT_MARKS.items() if re.search(mark, text, re.IGNORECASE)
        ]
        if len(stated) == 1:
            break
    else:
        stated = list(_UNITS)
    # The highest fundamental of a molecule with hydrogen is a stretch of it, but a table may stop
    # short of that.
    lowest = (600 if "H" in molecule.symbols else 150) * WAVENUMBER
    possible = [name for name in stated if lowest < values.max() * _UNITS[name] < _HIGHEST]
    if len(possible) != 1:
        doubt = f"cannot be in {stated[0]}" if len(stated) == 1 else "have no clear unit"
        raise InputError(
            f"The modes in {source}, which end at {values.max():g}, {doubt}. Head their column "
            "with cm-1, meV or eV."
        )
    return _UNITS[possible[0]]


def stretch_counts(molecule: Molecule) -> dict[str, int]:
    labels = molecule.mass_numbers or (0,) * len(molecule.symbols)
    heavy = [
        labels[h] > 1 for _, h in molecule.mol.GetSubstructMatches(Chem.MolFromSmarts("[#6][#1]"))
    ]
    return {CH_STRETCH: heavy.count(False), CD_STRETCH: heavy.count(True)}


def _names_by_energy(energies: Array, molecule: Molecule, source: str) -> list[str]:
    names = [""] * len(energies)
    is_acetylenic = molecule.mol.HasSubstructMatch(Chem.MolFromSmarts("[#1][#6]#*"))
    for name, count in stretch_counts(molecule).items():
        low, *tops = np.array(_WINDOWS[name]) * WAVENUMBER
        inside = np.flatnonzero((energies > low) & (energies < tops[is_acetylenic]))
        if len(inside) > count > 0:
            raise InputError(
                f"{source} has {len(inside)} modes where the {count} {name}es lie. Mark those "
                "with CH or CD in a column headed `kind`."
            )
        for index in inside if count else ():
            names[index] = name
    return names


def _marked(columns: dict[str, list[str]], source: str) -> list[str] | None:
    """The names that the table itself gives, or None if it marks no stretch."""
    names = []
    for name in columns.get("name", [""] * len(columns["energy"])):
        mark = re.fullmatch(
            r"(?:.* )?c[-–_ ]?([hd])[23]?(?:[_ ].*str\w*\.?)?|.*", name.lower().strip(" .*")
        )
        names.append({"h": CH_STRETCH, "d": CD_STRETCH}.get(mark[1] if mark else "", name))
    for role, name in (("hydrogen", CH_STRETCH), ("deuterium", CD_STRETCH), ("name", CH_STRETCH)):
        for index, cell in enumerate(own.lower() for own in columns.get(role, [])):
            if cell in _YES:
                names[index] = name
            elif cell in _NO and role == "name":
                names[index] = ""
            elif cell not in _NO and role != "name":
                if cell.replace("-", "") not in ("ch", "cd"):
                    raise InputError(
                        f"{source}: {cell!r} is no mark of a stretch. Write yes or no."
                    )
                names[index] = CD_STRETCH if "d" in cell else CH_STRETCH
    is_marked = {CH_STRETCH, CD_STRETCH} & set(names) or {"hydrogen", "deuterium"} & set(columns)
    return names if is_marked else None


def _first_row(lines: list[tuple[int, str]], source: str) -> int:
    """A row starts with a value, or with one word before it; a title has more."""
    for index, (_, line) in enumerate(lines):
        words = re.split(r"[;\t|, ]+", line.strip(' "').replace('"', ""))
        if _is_value(words[0]) or (
            index and len(words) > 1 and _is_value(words[1]) and not _roles(words[:1])
        ):
            return index
    raise InputError(f"{source} holds no numbers. List the fundamentals, one on each line.")


def _columns(text: str, source: str) -> tuple[dict[str, list[str]], list[str]]:
    """The cells of each role, and the places where the unit may be stated, nearest first."""
    lines = uncommented(text)
    lines = lines[_first_row(lines, source) :]
    above = text.split("\n")[: lines[0][0] - 1]
    delimiter, names = _header(above, lines[0][1]) or (
        _plain_delimiter([own for _, own in lines]),
        [],
    )
    rows = [(number, cells_of(line, delimiter)) for number, line in lines]
    if len(rows) == 1 and not names:
        rows = [(rows[0][0], [cell]) for cell in rows[0][1] if cell]
    roles, width = (_roles(names), len(names)) if names else ({"energy": 0, "name": 1}, 2)
    for number, cells in rows:
        cells += [""] * (width - len(cells))
        if any(cells[width:]) or (not names and _is_value(cells[1])):
            raise InputError(
                f"{source}, line {number}, has columns that no header names. Name them, as in "
                "`wavenumber (cm-1), intensity (km/mol), kind`."
            )
        for role in {"energy", "intensity", "degeneracy"} & set(roles):
            if not _is_value(cell := cells[roles[role]]) and (cell or role == "energy"):
                raise InputError(
                    f"{source}, line {number}: {' '.join(cells)[:60]!r} lacks a clear {role}. "
                    "Correct the line, or start it with #."
                )
    columns = {role: [cells[index] for _, cells in rows] for role, index in roles.items()}
    return columns, [" ".join(columns["energy"]), *names[roles["energy"] :][:1], *reversed(above)]


def read_mode_table(path: str | Path, molecule: Molecule) -> Modes:
    """A column of energies, and optionally intensities in km/mol, marks and degeneracies."""
    source = str(path)
    columns, mentions = _columns(plain_text(path), source)
    if not any(columns.get("intensity", [])):
        columns.pop("intensity", None)
    elif not all(columns["intensity"]):
        raise InputError(f"{source} lacks some intensities. Write 0 for an inactive mode.")
    cells: dict[str, list[str]] = {
        role: [_ANY_UNIT.sub("", cell) or "1" for cell in columns[role]]
        for role in ("energy", "intensity", "degeneracy")
        if role in columns
    }
    values = numbers_in(cells, source)
    if values["energy"].min() <= 0 or min(own.min() for own in values.values()) < 0:
        raise InputError(f"{source} has a negative value, or an energy of 0. Correct it.")
    energies = values["energy"] * _unit(mentions, values["energy"], molecule, source)
    repeats = np.clip(values.get("degeneracy", np.ones(len(energies))), 1, 1000).astype(int)
    if repeats.sum() > (most := 3 * len(molecule.symbols) - 5):
        raise InputError(
            f"{source} lists {repeats.sum()} modes, but {molecule.formula} has at most {most}. "
            "Check the molecule, and leave out overtones and combinations."
        )
    rows = np.repeat(
        np.argsort(energies, kind="stable"), repeats[np.argsort(energies, kind="stable")]
    )
    marked = _marked(columns, source)
    names = (
        [marked[i] for i in rows] if marked else _names_by_energy(energies[rows], molecule, source)
    )
    if not stretch_counts(molecule)[CH_STRETCH]:
        names = [CD_STRETCH if name == CH_STRETCH else name for name in names]
    return Modes(
        energies=energies[rows],
        is_ch_stretch=np.array([name == CH_STRETCH for name in names]),
        # A degenerate band's intensity is that of all its members.
        intensities=(values["intensity"] / repeats)[rows] * KM_PER_MOL
        if "intensity" in values
        else None,
        assignments=tuple(names),
    )
