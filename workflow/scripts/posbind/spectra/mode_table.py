"""Measured fundamentals, from a table as people type it."""

import re
from pathlib import Path

import numpy as np
from rdkit import Chem

from posbind.errors import InputError
from posbind.molecules.molecule import Molecule
from posbind.spectra.cells import (
    DELIMITERS,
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


def _rows(text: str) -> list[tuple[int, list[str]]]:
    """Under the first delimiter that parts a line which starts with a value."""
    lines = uncommented(text)
    data = [line for _, line in lines if re.search(r"\d", line)]
    is_decimal = all(
        re.fullmatch(r"[^,]*(\d,\d{1,2}|\b0,\d+)\b[^,]*|[^,]*", own) for own in data[1:]
    )
    for delimiter in DELIMITERS.replace(" ,", " " if is_decimal else ", "):
        rows = [(number, cells_of(line, delimiter)) for number, line in lines]
        if any(len(cells) > 1 and any(map(_is_value, cells)) for _, cells in rows[-2:]):
            return rows
    return [(number, [line.strip(' "\t;')]) for number, line in lines]


def _header(lines: list[str], width: int) -> tuple[dict[str, int], str] | None:
    """The column of each role, and the name of the energies' column."""
    for line in (own.lstrip("#%!/ ") for own in reversed(lines)):
        for names in [cells_of(line, d) for d in DELIMITERS if line] + [[line]]:
            roles: dict[str, int] = {}
            for index, name in enumerate(names):
                matching = (role for role, mark in _ROLES.items() if re.search(mark, name.lower()))
                roles.setdefault(next(matching, ""), index)
            if len(names) == width and "energy" in roles:
                return roles, names[roles["energy"]]
    return None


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
        mark = re.fullmatch(r"(?:.* )?c[-–_ ]?([hd])[23]?(?:[_ ].*str\w*\.?)?|.*", name.lower())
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


def _columns(text: str, source: str) -> tuple[dict[str, list[str]], list[str]]:
    """The cells of each role, and the places where the unit may be stated, nearest first."""
    rows = _rows(text)
    width = max(len(cells) for _, cells in rows[-2:]) if rows else 0
    starts = (
        i
        for i, (_, cells) in enumerate(rows)
        if any(map(_is_value, cells)) and (_is_value(cells[0]) or len(cells) == width)
    )
    if (first := next(starts, None)) is None:
        raise InputError(f"{source} holds no numbers. List the fundamentals, one on each line.")
    data, above = rows[first:], text.split("\n")[: rows[first][0] - 1]
    width = max(len(cells) for _, cells in data)
    roles, heading = _header(above, width) or ({}, "")
    if not roles and len(data) == 1:
        data, width = [(data[0][0], [cell]) for cell in data[0][1]], 1
    if not roles:
        extra = [cells[i] for _, cells in data for i in range(1, len(cells))]
        if width > 2 or any(map(_is_value, extra)):
            raise InputError(
                f"{source} has {width} columns. Name them in a header, such as "
                "`wavenumber (cm-1), intensity (km/mol), kind`."
            )
        roles = {"energy": 0, "name": 1}
    for number, cells in data:
        for role in ("energy", "intensity", "degeneracy"):
            if (
                role in roles
                and not _is_value(cell := "".join(cells[roles[role] :][:1]))
                and (cell or role == "energy")
            ):
                raise InputError(
                    f"{source}, line {number}: {' '.join(cells)[:60]!r} lacks a clear {role}. "
                    "Correct the line, or start it with #."
                )
    columns = {role: ["".join(cells[i:][:1]) for _, cells in data] for role, i in roles.items()}
    return columns, [" ".join(columns["energy"]), heading, *reversed(above)]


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
