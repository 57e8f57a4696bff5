"""Which columns of a measured spectrum hold the energy, Z_eff and its error."""

import re

from posbind.errors import InputError
from posbind.spectra.cells import are_one_quantity
from posbind.spectra.table import Table

_ERROR = r"err|sigma|σ|unc(?!or|al)|std|(?<![a-z])(sd|sem?)(?![a-z])|±|\+/-|^(d|delta|δ)_? ?[ze]"
# What a column can be of, tried in this order so that `Z_eff` is no energy.
_QUANTITIES = {
    "zeff": r"z.?_?\{?eff|^(d|δ)?_?z(\b|_)",
    "signal": r"signal|count|(?<!b)rate",
    "energy": r"energ|^d?e(\b|_|par|tot|perp)|ev\b|[εϵ]",
}
SCAN_WORDS = "|".join([*_QUANTITIES.values(), _ERROR, r"value|arb|a\.u\.|%|parallel|total|meas"])
# A column of Z_eff that is not the measurement, and one in eV that is not the beam's energy.
_DERIVED = r"fit|model|theor|calc|sim|background|bkg|smooth"
_WIDTH = r"spread|width|fwhm|resol|step"
_PARALLEL, _NOT_PARALLEL = r"parallel|∥|\|\||(\b|_|^e)par(a?\b|_)", r"tot|perp|transv|⊥"


def _quantity(name: str) -> str:
    return next((own for own, mark in _QUANTITIES.items() if re.search(mark, name.lower())), "")


def _is_error(name: str) -> bool:
    # `Z_eff ± error` heads cells that hold both.
    return re.search(_ERROR, re.sub(r"(?<=\w) *(±|\+/-).*", "", name.lower())) is not None


def _candidates(names: list[str]) -> dict[str, list[int]]:
    """Z_eff goes before raw counts, and an error counts only if it is that column's own."""
    of = list(map(_quantity, names))
    errors = [i for i, name in enumerate(names) if _is_error(name)]
    values = [i for i in range(len(names)) if i not in errors]
    quantity = "zeff" if any(of[i] == "zeff" for i in values) else "signal"
    own_errors = [i for i in errors if of[i] == quantity]
    if not own_errors:
        # An error that names nothing belongs to the last quantity before it, or the only one.
        owners = {i: [of[j] for j in values if j < i and of[j]][-1:] for i in errors if not of[i]}
        own_errors = [i for i, owner in owners.items() if owner == [quantity]]
        if not own_errors and {of[i] for i in values} <= {"energy", quantity, ""}:
            own_errors = list(owners)
    return {
        "energy": [
            i for i in values if of[i] == "energy" and not re.search(_WIDTH, names[i].lower())
        ],
        "zeff": [i for i in values if of[i] == quantity],
        "error": own_errors,
    }


def is_scan_header(names: list[str]) -> bool:
    candidates = _candidates(names)
    return bool(candidates["energy"] and candidates["zeff"])


def _energy_column(table: Table, candidates: list[int]) -> tuple[int, list[str]]:
    """The beam's profile is a function of its mean parallel energy."""
    ranks: dict[int, float] = {}
    for index in candidates:
        name, cells = table.names[index].lower(), table.column(index)
        rank = bool(re.search(_PARALLEL, name)) - bool(re.search(_NOT_PARALLEL, name))
        equals = (table.column(i) for i in ranks if ranks[i] == rank)
        if not any(are_one_quantity(cells, other, (1, 1000)) for other in equals):
            ranks[index] = rank
    chosen, notes = table.choose("energy", ranks)
    if ranks[chosen] < 0:
        notes.append(
            table.note(
                f"{table.quoted([chosen])} is taken as the beam's mean parallel energy. If it "
                "includes the transverse energy, the binding energy comes out too low by that much."
            )
        )
    return chosen, notes


def _by_name(table: Table) -> tuple[dict[str, int], list[str]]:
    filled, names = table.filled(), table.names
    candidates = _candidates(names)
    energies, zeffs = (
        [i for i in candidates[role] if i in filled] or candidates[role]
        for role in ("energy", "zeff")
    )
    energy, notes = _energy_column(table, energies)
    zeff, passed = table.choose(
        "Z_eff", {i: not re.search(_DERIVED, names[i].lower()) for i in zeffs}
    )
    columns = {"energy": energy, "zeff": zeff}
    if errors := [i for i in candidates["error"] if i in filled]:
        columns["error"], _ = table.choose("error", dict.fromkeys(errors, 0))
    third = filled[-1]
    if (
        len(filled) == 3
        and third not in columns.values()
        and "±" not in "".join(table.rows[0][1])
        and not (_quantity(names[third]) or _is_error(names[third]))
    ):
        raise InputError(
            f"{table.source}: is the column {names[third]!r} the error of Z_eff? "
            "Call it `error` if so, and remove it if not."
        )
    return columns, notes + passed


def _by_position(table: Table) -> tuple[dict[str, int], list[str]]:
    filled, names = table.filled(), table.unknown_names
    if len(filled) > 3:
        raise InputError(
            f"{table.source}, line {table.rows[0][0]}, has {len(filled)} columns. Name them in a "
            "header (energy, Z_eff, error), and with decimal commas separate them by semicolons "
            "or tabs."
        )
    columns = dict(zip(("energy", "zeff", "error"), filled, strict=False))
    if not names:
        return columns, []
    for role, index in columns.items():
        named = "error" if _is_error(names[index]) else _quantity(names[index])
        if named.replace("signal", "zeff") not in ("", role):
            raise InputError(
                f"{table.source}: which of {names} are the energy and Z_eff? "
                "Call them `energy` and `Z_eff`."
            )
    taken = ", ".join(f"{names[index]!r} as {role}" for role, index in columns.items())
    return columns, [table.note(f"the columns are taken in their order: {taken}.")]


def scan_columns(table: Table) -> tuple[dict[str, int], list[str]]:
    """The index of `energy`, `zeff` and any `error`, and the notes on how they were chosen."""
    return _by_name(table) if table.has_header else _by_position(table)
