"""The cells and numbers of a text table, whatever its delimiter and decimal mark."""

import csv
import re
import unicodedata
from pathlib import Path

import numpy as np

from posbind.errors import InputError
from posbind.text import read_text
from posbind.units import Array

DELIMITERS = ";\t| ,"
_NUMBER = re.compile(r"[+-]?(?:[0-9][0-9.,' ]*|[.,][0-9]+)(?:[ed][+-]?[0-9]+)?", re.IGNORECASE)
# A spreadsheet's #REF! or #N/A is a spoiled cell, not a comment.
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A).*|//.*|^\s*[%!].*")


def plain_text(path: str | Path) -> str:
    return unicodedata.normalize("NFKC", read_text(path)).replace("\u2212", "-")


def uncommented(text: str) -> list[tuple[int, str]]:
    """The lines that hold anything, with their numbers."""
    lines = [(n, _COMMENT.sub("", line)) for n, line in enumerate(text.split("\n"), 1)]
    return [(n, line[:10_000]) for n, line in lines if line.strip(' \t;,|"')]


def cells_of(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        # A unit after a name or a number belongs to it.
        line = re.sub(r"\s+(?=[(\[/%]|m?eV\b|cm\b)", "", line.strip().replace("\t", " "))
    return [
        cell.strip()
        for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    ]


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell.strip()) is not None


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


def numbers_in(columns: dict[str, list[str]], path: str) -> dict[str, Array]:
    """The columns share one decimal mark."""
    mark = _decimal_mark([cell.strip() for column in columns.values() for cell in column], path)
    plain = str.maketrans({"'": "", " ": "", ".": "", ",": "", mark: ".", "d": "e", "D": "e"})
    try:
        return {
            role: np.array([float(cell.translate(plain)) for cell in column])
            for role, column in columns.items()
        }
    except ValueError as error:
        raise InputError(f"{path}: {error}. Correct that number.") from None
