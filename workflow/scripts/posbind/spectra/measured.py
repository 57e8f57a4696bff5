"""A measured spectrum, from a table as a laboratory saves it."""

import csv
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from posbind.errors import InputError
from posbind.text import read_text
from posbind.units import EV, MEV, Array

UNITS = {"ev": EV, "mev": MEV}
_NUMBER = re.compile(r"[+-]?(?:[0-9][0-9.,' ]*|[.,][0-9]+)(?:[ed][+-]?[0-9]+)?", re.IGNORECASE)
_UNIT = re.compile(r"(?<![a-z])(m?ev)(?![a-z])", re.IGNORECASE)
# A spreadsheet's #REF! or #N/A is a spoiled cell, not a comment.
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A).*|//.*|^\s*[%!].*")
# Tried in this order, so that `Z_eff error` is an error and `Z_eff` no energy.
_ROLES = {
    "error": r"err|sigma|σ|unc|std|^sd\b|±|\+/-|^(d|delta|δ)_? ?z",
    "zeff": r"z.?_?\{?eff|^z\b|signal|count|rate",
    "energy": r"energ|^e(\b|_)|ev\b|[εϵ]",
}
Row = tuple[int, list[str]]


@dataclass(frozen=True, eq=False)
class Measured:
    """In order of energy, in atomic units. `errors` is None if the table has none."""

    energies: Array
    zeff: Array
    errors: Array | None


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        # A unit after a name or a number belongs to it.
        line = re.sub(r"\s+(?=[(\[/]|m?eV\b)", "", line.strip().replace("\t", " "))
    return [
        cell.strip()
        for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    ]


def _is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(_UNIT.sub("", cell).strip()) is not None


def _is_data(cells: list[str]) -> bool:
    numbers = sum(map(_is_number, cells))
    return numbers >= 2 and 2 * numbers >= sum(map(bool, cells))


def _split(text: str) -> list[Row]:
    """The rows under whichever delimiter yields the most rows of numbers."""
    lines = [(n, _COMMENT.sub("", line)) for n, line in enumerate(text.split("\n"), 1)]
    lines = [(n, line[:10_000]) for n, line in lines if line.strip(' \t;,|"')]
    tables = [[(n, _cells(line, delimiter)) for n, line in lines] for delimiter in ";\t| ,"]

    def score(rows: list[Row]) -> int:
        return sum(_is_data(cells) and not any(c.endswith(",") for c in cells) for _, cells in rows)

    return max(tables, key=score)


def _roles_of(cells: list[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for index, cell in enumerate(cells):
        matching = [role for role, pattern in _ROLES.items() if re.search(pattern, cell.lower())]
        # The error of the energy is not the error that is wanted.
        if matching and not ("error" in matching and "energy" in matching):
            columns.setdefault(matching[0], index)
    return columns


def _columns(preamble: list[str], data: list[Row], path: str) -> dict[str, int]:
    """By name if a line above the numbers names them, a commented one too; else by position."""
    width = len(data[0][1])
    filled = [i for i in range(width) if any(len(cells) > i and cells[i] for _, cells in data)]
    for line in reversed(preamble):
        for delimiter in ";\t|, ":
            names = _cells(line.lstrip("#%!/ "), delimiter) if line.strip("#%!/ ") else []
            columns = _roles_of(names)
            if len(names) == width and {"energy", "zeff"} <= set(columns):
                if len(filled) == 3 and len(columns) == 2 and filled[2] not in columns.values():
                    raise InputError(
                        f"{path}: is the column {names[filled[2]]!r} the error of Z_eff? "
                        "Call it `error` if so, and remove it if not."
                    )
                return {
                    role: index
                    for role, index in columns.items()
                    if role != "error" or index in filled
                }
    if len(filled) > 3:
        raise InputError(
            f"{path}, line {data[0][0]}, has {len(filled)} columns. Name them in a header (energy, "
            "Z_eff, error), and with decimal commas separate them by semicolons or tabs."
        )
    return dict(zip(("energy", "zeff", "error"), filled, strict=False))


def _decimal_mark(cells: list[str], path: str) -> str:
    """The mark that cannot be a thousands separator in at least one number."""
    mantissas = [re.split("[edED]", cell.lstrip("+-"))[0] for cell in cells]
    grouped = re.compile(r"[1-9][0-9]{0,2}([.,][0-9]{3})+")
    marks = {
        max(".,", key=m.rfind)
        for m in mantissas
        if re.search("[.,]", m) and not grouped.fullmatch(m)
    }
    marks |= {max(".,", key=m.rfind) for m in mantissas if "." in m and "," in m}
    if len(marks) == 2:
        raise InputError(
            f"{path} mixes decimal points and decimal commas. Use one of them throughout."
        )
    if not marks and (unclear := [m for m in mantissas if "," in m]):
        raise InputError(
            f"{path}: the comma in {unclear[0]} could mark decimals or thousands. "
            "Save the table with decimal points."
        )
    return marks.pop() if marks else "."


def _numbers(data: list[Row], columns: dict[str, int], path: str) -> dict[str, Array]:
    cells: dict[str, list[str]] = {role: [] for role in columns}
    for number, row in data:
        for role, index in columns.items():
            cell = row[index] if index < len(row) else ""
            if not _is_number(cell) or any(row[len(data[0][1]) :]):
                raise InputError(
                    f"{path}, line {number}: {' '.join(row)[:60]!r} lacks a clear {role} value. "
                    "Correct the line, or start it with #."
                )
            cells[role].append(_UNIT.sub("", cell).strip())
    mark = _decimal_mark([cell for column in cells.values() for cell in column], path)
    plain = str.maketrans({"'": "", " ": "", ".": "", ",": "", mark: ".", "d": "e", "D": "e"})
    try:
        return {
            role: np.array([float(c.translate(plain)) for c in column])
            for role, column in cells.items()
        }
    except ValueError as error:
        raise InputError(f"{path}: {error}. Correct that number.") from None


def _energy_unit(stated: set[str], given: str | None, energies: Array, path: str) -> float:
    # Resonances lie below 0.5 eV, so a scan that ends below 1.5 is in eV and one past 50 in meV.
    top = energies.max()
    evident = "ev" if top <= 1.5 else "mev" if top >= 50 else None
    if given and len(stated) == 1 and {given.lower()} != stated:
        raise InputError(f"{path} states another energy unit than {given}. Correct one of them.")
    unit = given.lower() if given else next(iter(stated)) if len(stated) == 1 else evident
    if unit is None or (evident and not given and unit != evident):
        raise InputError(
            f"Are the energies in {path}, which end at {top:g}, in eV or in meV? "
            "Say so with --unit eV or --unit meV."
        )
    return UNITS[unit]


def _data_rows(rows: list[Row], path: str) -> list[Row]:
    """From the first row of numbers to the last, with any that has just one cell spoiled.

    A title may hold numbers too, but it starts with a word and has another shape.
    """
    numeric = [i for i, (_, cells) in enumerate(rows) if _is_data(cells)]
    if not numeric:
        raise InputError(f"{path} holds no rows of numbers. Give columns of energy and Z_eff.")
    numeric = [i for i in numeric if _is_number(next(filter(None, rows[i][1])))] or numeric
    typical = rows[numeric[len(numeric) // 2]][1]
    numeric += [
        i
        for i, (_, cells) in enumerate(rows)
        if len(cells) == len(typical)
        and sum(map(_is_number, cells)) >= sum(map(_is_number, typical)) - 1
    ]
    return rows[min(numeric) : max(numeric) + 1]


def read_measured(path: str | Path, unit: str | None = None) -> Measured:
    """Energy, Z_eff and optionally its error. No line amid the numbers is ever skipped."""
    text, name = unicodedata.normalize("NFKC", read_text(path)), str(path)
    data = _data_rows(_split(text), name)
    preamble = text.split("\n")[: data[0][0] - 1]
    columns = _columns(preamble, data, name)
    values = _numbers(data, columns, name)
    if not np.isfinite(list(values.values())).all() or (
        "error" in values and values["error"].min() <= 0
    ):
        raise InputError(
            f"{name} has an infinite value, or an error that is not positive. Correct it."
        )

    # The nearest mention wins: the cells, then the header, and only then a title.
    mentions = [" ".join(row[columns["energy"]] for _, row in data), *reversed(preamble)]
    stated = next(
        (units for line in mentions if (units := {u.lower() for u in _UNIT.findall(line)})), set()
    )
    energies = values["energy"] * _energy_unit(stated, unit, values["energy"], name)
    order = np.argsort(energies, kind="stable")
    return Measured(
        energies[order],
        values["zeff"][order],
        values["error"][order] if "error" in values else None,
    )
