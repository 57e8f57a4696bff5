"""A measured spectrum, from a table as a laboratory saves it."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from posbind.errors import InputError
from posbind.spectra.cells import (
    DELIMITERS,
    cells_of,
    is_number,
    numbers_in,
    plain_text,
    uncommented,
)
from posbind.units import EV, MEV, Array

UNITS = {"ev": EV, "mev": MEV}
_UNIT = re.compile(r"(?<![a-z])(m?ev)(?![a-z])", re.IGNORECASE)
_PLUS_MINUS = re.compile(r"(?<=[\d.])[ \t]*(?:±|\+/?-)[ \t]*(?=[\d.])")
_ERROR = r"err|sigma|σ|unc|std|(?<![a-z])(sd|sem?)(?![a-z])|±|\+/-|^(d|delta|δ)_? ?[ze]"
_RELATIVE = r"%|percent|pct|(?<![a-z])(rel|frac)"
# What a column can be of, tried in this order so that `Z_eff` is no energy.
_QUANTITIES = {
    "zeff": r"z.?_?\{?eff|^(d|δ)?_?z(\b|_)",
    "signal": r"signal|count|rate",
    "energy": r"energ|^d?e(\b|_)|ev\b|[εϵ]",
}
# A column of Z_eff that is not the measurement.
_DERIVED = r"fit|model|theor|calc|sim|background|bkg|smooth"
Row = tuple[int, list[str]]


@dataclass(frozen=True, eq=False)
class Measured:
    """In order of energy, in atomic units. `errors` is None if the table has none."""

    energies: Array
    zeff: Array
    errors: Array | None

    def at(self, chosen: np.ndarray) -> "Measured":
        errors = None if self.errors is None else self.errors[chosen]
        return Measured(self.energies[chosen], self.zeff[chosen], errors)


def _is_number(cell: str) -> bool:
    return all(is_number(part) for part in _UNIT.sub("", cell).removesuffix("%").split("±", 1))


def _is_data(cells: list[str]) -> bool:
    numbers = sum(map(_is_number, cells))
    return numbers >= 2 and 2 * numbers >= sum(map(bool, cells))


def _split(text: str) -> list[Row]:
    """The rows under whichever delimiter yields the most rows of numbers."""
    tables = [[(n, cells_of(line, d)) for n, line in uncommented(text)] for d in DELIMITERS]

    def score(rows: list[Row]) -> int:
        data = [cells for _, cells in rows if _is_data(cells)]
        clean = [cells for cells in data if not any(cell.endswith(",") for cell in cells)]
        # Splitting at spaces must not win by making a row of `about 100<tab>5`.
        return max(Counter(map(len, clean)).values(), default=0)

    return max(tables, key=score)


def _roles_of(names: list[str], path: str) -> dict[str, int]:
    """Z_eff goes before raw counts, and an error counts only if it is that column's own."""
    names = [name.lower() for name in names]
    of = [next((q for q, mark in _QUANTITIES.items() if re.search(mark, n)), "") for n in names]
    # `Z_eff ± error` heads cells that hold both.
    errors = [
        i for i, n in enumerate(names) if re.search(_ERROR, re.sub(r"(?<=\w) *(±|\+/-).*", "", n))
    ]
    values = [i for i in range(len(names)) if i not in errors]
    quantity = "zeff" if any(of[i] == "zeff" for i in values) else "signal"
    candidates = {
        "energy": [i for i in values if of[i] == "energy"],
        "zeff": [i for i in values if of[i] == quantity and not re.search(_DERIVED, names[i])],
        "error": [i for i in errors if of[i] == quantity],
    }
    if not (candidates["energy"] and candidates["zeff"]):
        return {}
    if not candidates["error"]:
        # An error that names nothing belongs to the last quantity before it, or the only one.
        owners = {i: [of[j] for j in values if j < i and of[j]][-1:] for i in errors if not of[i]}
        candidates["error"] = [i for i, owner in owners.items() if owner == [quantity]]
        if not candidates["error"] and {of[i] for i in values} <= {"energy", quantity, ""}:
            candidates["error"] = list(owners)
    for role in ("zeff", "error"):
        if len(own := candidates[role]) > 1:
            raise InputError(
                f"{path}: both {names[own[0]]!r} and {names[own[1]]!r} could be the {role} "
                "column. Remove or rename one."
            )
    return {role: own[0] for role, own in candidates.items() if own}


def _columns(preamble: list[str], data: list[Row], path: str) -> tuple[dict[str, int], list[str]]:
    """By name if a line above the numbers names them, a commented one too; else by position."""
    width = len(data[0][1])
    filled = [i for i in range(width) if any(len(cells) > i and cells[i] for _, cells in data)]
    for line in (own.lstrip("#%!/ ") for own in reversed(preamble)):
        for names in (cells_of(line, delimiter) for delimiter in ";\t|, " if line):
            if len(names) == width and (columns := _roles_of(names, path)):
                other = [names[i].lower() for i in filled if i not in columns.values()]
                known = "|".join([*_QUANTITIES.values(), _ERROR])
                if (
                    len(filled) == 3
                    and "±" not in "".join(data[0][1])
                    and other
                    and filled[2] not in columns.values()
                    and not re.search(known, other[0])
                ):
                    raise InputError(
                        f"{path}: is the column {names[filled[2]]!r} the error of Z_eff? "
                        "Call it `error` if so, and remove it if not."
                    )
                return {
                    role: i for role, i in columns.items() if role != "error" or i in filled
                }, names
    if len(filled) > 3:
        raise InputError(
            f"{path}, line {data[0][0]}, has {len(filled)} columns. Name them in a header (energy, "
            "Z_eff, error), and with decimal commas separate them by semicolons or tabs."
        )
    return dict(zip(("energy", "zeff", "error"), filled, strict=False)), [""] * width


def _numbers(
    data: list[Row], columns: dict[str, int], names: list[str], path: str
) -> dict[str, Array]:
    """Energy, Z_eff and any absolute error."""
    cells: dict[str, list[str]] = {role: [] for role in columns}
    is_paired = "±" in "".join(data[0][1][columns["zeff"] :][:1])
    for number, row in data:
        for role, index in columns.items():
            cell = row[index] if index < len(row) else ""
            is_uneven = role == "zeff" and ("±" in cell) != is_paired
            if not _is_number(cell) or is_uneven or any(row[len(data[0][1]) :]):
                raise InputError(
                    f"{path}, line {number}: {' '.join(row)[:60]!r} lacks a clear {role} value. "
                    "Correct the line, or start it with #."
                )
            cells[role].append(_UNIT.sub("", cell).strip())
    heading = names[columns["error"]].lower() if "error" in columns else ""
    if is_paired:
        cells["error"], heading = [cell.partition("±")[2] for cell in cells["zeff"]], ""
    in_percent = np.array([cell.endswith("%") for cell in cells.get("error", [])])
    values = numbers_in(
        {
            role: [cell.partition("±")[0].removesuffix("%") for cell in own]
            for role, own in cells.items()
        },
        path,
    )
    if "error" in values:
        in_percent |= bool(re.search("%|percent|pct", heading))
        is_relative = in_percent | bool(re.search(_RELATIVE, heading))
        values["error"] *= np.where(is_relative, np.abs(values["zeff"]), 1) / np.where(
            in_percent, 100, 1
        )
    return values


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
    text, name = _PLUS_MINUS.sub("±", plain_text(path)), str(path)
    data = _data_rows(_split(text), name)
    preamble = text.split("\n")[: data[0][0] - 1]
    columns, names = _columns(preamble, data, name)
    values = _numbers(data, columns, names, name)
    if not np.isfinite(list(values.values())).all() or (
        "error" in values and values["error"].min() <= 0
    ):
        raise InputError(
            f"{name} has an infinite value, or an error that is not positive. Correct it."
        )

    # The nearest mention wins: the cells, then the header, and only then a title.
    mentions = [
        " ".join(row[columns["energy"]] for _, row in data),
        names[columns["energy"]],
        *reversed(preamble),
    ]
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
