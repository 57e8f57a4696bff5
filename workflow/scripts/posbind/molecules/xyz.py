"""XYZ files as people and programs write them, which no one library reads in all their forms."""

import math
import re
from dataclasses import dataclass

import numpy as np
import scipy
from rdkit import Chem

from posbind.errors import InputError
from posbind.units import Array

_TABLE = Chem.GetPeriodicTable()
_NUMBER_OF = {_TABLE.GetElementSymbol(number): number for number in range(1, 119)}
HYDROGEN_ISOTOPES = {"D": 2, "T": 3}
_ORGANIC = "HCNOSPBF"


@dataclass(frozen=True, eq=False)
class Atoms:
    """Atomic numbers, positions in ångström, and mass numbers that are 0 where none is given."""

    numbers: list[int]
    positions: Array
    mass_numbers: list[int]
    notes: tuple[str, ...] = ()


def _elements(label: str) -> list[int]:
    """What a label can mean. In capitals, `HO` is holmium or a hydrogen on oxygen."""
    if label.isdigit():
        return [int(label)] if 0 < int(label) <= len(_NUMBER_OF) else []
    if not (match := re.fullmatch(r"([A-Za-z]{1,3})(?:[\d_'*(][\w'*)]*)?", label)):
        return []
    letters = match[1]
    symbols = ["H" if letters.upper() in HYDROGEN_ISOTOPES else letters.capitalize()]
    if letters.isupper() and len(letters) > 1 and letters[0] in _ORGANIC:
        symbols.append(letters[0])
    return [_NUMBER_OF[symbol] for symbol in symbols if symbol in _NUMBER_OF]


def _atom(line: str) -> tuple[str, list[float]] | None:
    """The label and the numbers that follow it, or None if this line is no atom."""
    label, *fields = line.split()
    numbers = []
    for field in fields:
        try:
            # Fortran writes 1D-2, Mathematica 1*^-2, and half of Europe 0,01.
            numbers.append(float(re.sub(r"d|\*\^", "e", field.lower()).replace(",", ".")))
        except ValueError:
            break
    is_atom = _elements(label) and len(numbers) >= 3 and all(map(math.isfinite, numbers))
    return (label, numbers) if is_atom else None


def _best_fitting(choices: list[list[int]], positions: Array) -> list[int]:
    """Of the elements that a label can mean, the one whose size suits its closest neighbour."""
    distances = scipy.spatial.distance.cdist(positions, positions) + np.diag(
        np.full(len(positions), np.inf)
    )
    radii = np.array([_TABLE.GetRcovalent(own[-1]) for own in choices])
    return [
        min(own, key=lambda number: abs((row / (radii + _TABLE.GetRcovalent(number))).min() - 1))
        for own, row in zip(choices, distances, strict=True)
    ]


def atoms_in(lines: list[tuple[int, str]], source: str) -> Atoms:
    """From numbered lines that must each hold an atom."""
    rows = []
    for number, line in lines:
        if (row := _atom(line)) is None:
            raise InputError(
                f"{source}, line {number}: {line.strip()[:60]!r} is not an element and three "
                "coordinates. Correct that line."
            )
        rows.append(row)
    if not rows:
        raise InputError(f"{source} holds no atoms. Check that it was saved completely.")
    # GAMESS and its kin put the nuclear charge before the coordinates.
    skipped = int(all(len(own) > 3 and own[0] in _elements(label) for label, own in rows))
    positions = np.array([own[skipped : skipped + 3] for _, own in rows])
    choices = [[int(own[0])] if skipped else _elements(label) for label, own in rows]
    masses = [
        HYDROGEN_ISOTOPES.get(re.sub(r"[^A-Za-z].*", "", label).upper(), 0) for label, _ in rows
    ]
    return Atoms(_best_fitting(choices, positions), positions, masses)


def numbered_lines(text: str) -> list[tuple[int, str]]:
    return [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]


def _is_count(line: str) -> bool:
    return re.fullmatch(r"[0-9]{1,9}", line.strip()) is not None


def looks_like_xyz(text: str) -> bool:
    return any(_is_count(line) or _atom(line) for _, line in numbered_lines(text)[:1])


def read_xyz(text: str, source: str, max_atoms: int) -> Atoms:
    """The count and the comment may be missing. Other data may follow the atoms, as in QM9."""
    lines = numbered_lines(text)
    if not lines or not _is_count(lines[0][1]):
        return atoms_in(lines[: max_atoms + 1], source)
    (first, count_line), *lines = lines
    count = int(count_line)
    in_a_row = next((i for i, (_, line) in enumerate(lines) if not _atom(line)), len(lines))
    # A comment can look like an atom, as `1 0.5 -76.4 0.1` does, but then there is one too many.
    if not in_a_row or (in_a_row == count + 1 and lines[0][0] == first + 1):
        lines = lines[1:]
    atoms = atoms_in(lines[: min(count, max_atoms + 1)], source)
    after = [line for _, line in lines[count : count + 4]]
    if after and _is_count(after[0]) and any(map(_atom, after)):
        raise InputError(f"{source} holds several structures. Save the one you want by itself.")
    if count <= max_atoms and (len(lines) < count or any(map(_atom, after))):
        listed = sum(_atom(line) is not None for _, line in lines)
        raise InputError(
            f"{source} announces {count} atoms but lists {listed}. Correct the first line, "
            "or restore the missing atoms."
        )
    return atoms
