"""A list of molecules as a spreadsheet or a text file, turned into entries of the config."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from posbind.config.schema import MoleculeEntry
from posbind.config.yaml_text import parse_yaml
from posbind.errors import InputError, nearest
from posbind.molecules.identify import from_notation
from posbind.molecules.molecule import is_smiles
from posbind.molecules.names import folder_name
from posbind.spectra.cells import WHOLE_LINE, cells_of, plain_text
from posbind.spectra.headings import TableKind
from posbind.spectra.table import Table, parse_rows
from posbind.storage import digest

_KEYS = {key.lower(): key for key in MoleculeEntry.model_fields}
_KEYS |= dict.fromkeys(("names", "molecule", "molecules", "compound", "substance"), "name")
_KEYS |= {"inchi": "smiles"}


def _key(heading: str) -> str | None:
    words = re.sub(r"[\W_]+", "_", heading.lower()).strip("_")
    return _KEYS.get(words) or _KEYS.get(re.sub("^(molecule|compound|chemical)_", "", words))


def _is_header(cells: list[str]) -> bool:
    return any(_key(cell) in ("name", "smiles") for cell in cells)


def _read(path: Path) -> Table:
    """A comma separates only if it does in the header, as 1,2-dichloroethane holds one."""
    text = plain_text(path)
    splits = ((d, cells_of(line, d)) for line in text.split("\n") for d in ";\t,")
    headed = next((d for d, cells in splits if len(cells) > 1 and _is_header(cells)), None)
    kind = TableKind(
        is_value=lambda cell: bool(cell) and _key(cell) is None,
        is_row=lambda cells: not _is_header(cells),
        is_header=_is_header,
        # No line below the header belongs to it: any word there may be a molecule.
        words="(?!)",
        delimiters=[headed] if headed else [";", "\t", WHOLE_LINE],
        is_numeric=False,
    )
    return parse_rows(text, str(path), kind)


def is_spreadsheet(entry: object) -> bool:
    return isinstance(entry, str) and entry.lower().endswith((".csv", ".tsv", ".txt", ".xlsx"))


def _columns(table: Table) -> tuple[list[str | None], list[str]]:
    """Each column's config key, if it has one, and a note of those that have none."""
    if not table.has_header:
        if len(table.filled()) > 1:
            raise InputError(
                f"{table.source} has several columns and no header. Add one, such as name,smiles."
            )
        return ["name" if i in table.filled() else None for i in range(len(table.names))], []
    keys = list(map(_key, table.names))
    if twice := [key for key in keys if key and keys.count(key) > 1]:
        raise InputError(f"{table.source} has two columns for `{twice[0]}`. Keep one.")
    others = [i for i, name in enumerate(table.names) if name and not keys[i]]
    for name in (table.names[index] for index in others):
        if hint := nearest(name, [*MoleculeEntry.model_fields, "temperatures"], likeness=0.8):
            raise InputError(
                f"{table.source}: the column {name!r} is no key of a molecule's entry. {hint} "
                "Correct it, or give it a name unlike any key. Temperatures belong in the config."
            )
    note = table.note(f"the column {table.quoted(others)} is no config key, and is not used.")
    return keys, [note] * bool(others)


def _name_of(notation: str) -> str:
    molecule = from_notation(notation).molecule
    return molecule.species + f"-{digest(molecule.mass_numbers, 4)}" * bool(molecule.mass_numbers)


def entry_of(cells: dict[str, str]) -> dict[str, Any]:
    """A row as the config would spell it. Lists and mappings are written as they are there."""
    entry: dict[str, Any] = dict(cells)
    if "" in entry:
        raise InputError("It has more cells than the header. Put a name with a comma in quotes.")
    for key in entry.keys() - {"name", "smiles"}:
        if entry[key].startswith(("[", "{")):
            entry |= parse_yaml(f"{key}: {entry[key]}", key)
    name = entry.get("name", "")
    if not {"smiles", "file"} & entry.keys():
        # Such a SMILES could not name a folder.
        if not (name.startswith("InChI=") or (is_smiles(name) and not name.isalnum())):
            return entry
        entry["smiles"], name = name, ""
    unnamed = Path(entry["file"]).stem if "file" in entry else None
    return entry | {"name": folder_name(name or unnamed or _name_of(entry["smiles"]))}


def read_spreadsheet(path: Path) -> tuple[list[tuple[str, dict[str, str]]], list[str]]:
    """Each row's place and its filled cells by key, and notes on how the file was read."""
    if path.suffix.lower() == ".xlsx":
        raise InputError(f"{path} is a workbook. Save its sheet as CSV.")
    table = _read(path)
    if not table.rows:
        raise InputError(f"{path} lists no molecules. Give a name or a SMILES on each line.")
    keys, notes = _columns(table)

    def filled(cells: list[str]) -> Iterator[tuple[str, str]]:
        for index, cell in enumerate(cells):
            key = keys[index] if index < len(keys) else None
            if cell and (key or index >= len(keys) or not table.names[index]):
                yield key or "", cell

    rows = [(f"{path}, line {number}", dict(filled(cells))) for number, cells in table.rows]
    return rows, table.notes + notes
