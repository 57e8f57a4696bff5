"""The structure files of other programs, told apart by their content and read by ASE."""

import io
import re
import warnings
from dataclasses import replace
from typing import Any

from posbind.errors import InputError
from posbind.molecules.xyz import HYDROGEN_ISOTOPES, Atoms, atoms_in, numbered_lines
from posbind.units import ANGSTROM

# ASE's name for each layout, what marks it, and where it states charge and multiplicity.
_LAYOUTS = {
    "gaussian-out": (
        r"^ *(Standard|Input) orientation:",
        r"Charge = *(-?\d+) Multiplicity = *(\d+)",
    ),
    "orca-output": (
        r"^CARTESIAN COORDINATES \(ANGSTROEM\)",
        r"Total Charge +Charge +\.+ +(-?\d+)\s+Multiplicity +Mult +\.+ +(\d+)",
    ),
    "turbomole": (r"^ *\$coord", r"\$eht +charge=(-?\d+)()|\$chrg +(-?\d+)()"),
    "extxyz": (r"\A\s*\d+ *\n[^\n]*Properties=", r"\bcharge=(-?\d+)\b()"),
    "gaussian-in": (r"\A(\s*[%!].*\n)*\s*#(?s:.*)^ *-?\d+[ ,]+\d+ *$", r"^ *(-?\d+)[ ,]+(\d+) *$"),
}
_ORCA_INPUT = re.compile(r"^ *\* *xyz +(-?\d+) +(\d+)[^\n]*\n(.*?)^ *\*", re.M | re.S | re.I)


def _check_state(source: str, charge: str, multiplicity: str) -> None:
    if int(charge) or int(multiplicity or 1) != 1:
        raise InputError(
            f"{source} has charge {charge} and multiplicity {multiplicity or 1}: it is an ion or "
            "a radical. Give a neutral, closed-shell molecule."
        )


def _through_ase(text: str, layout: str, source: str) -> Atoms:
    import ase.io

    try:
        with warnings.catch_warnings(action="ignore"):
            frames: Any = ase.io.read(io.StringIO(text), index=":", format=layout)
        last = frames[-1]
    except Exception as error:  # ASE's readers raise whatever their parsing runs into.
        raise InputError(
            f"{source} looks like a {layout} file, but cannot be read as one ({error}). "
            "Export it again, or as .xyz."
        ) from None
    if layout == "extxyz" and len(frames) > 1:
        raise InputError(f"{source} holds several structures. Save the one you want by itself.")
    numbers = last.numbers.tolist()
    # ASE's masses are averages, which tell a label for certain only on hydrogen.
    masses = [
        round(mass) if number == 1 and round(mass) in HYDROGEN_ISOTOPES.values() else 0
        for number, mass in zip(numbers, last.get_masses(), strict=True)
    ]
    return Atoms(numbers, last.positions, masses)


def read_layout(text: str, source: str) -> Atoms | None:
    """None if the text is in none of these layouts. An output file gives its last geometry."""
    for layout, (mark, state) in _LAYOUTS.items():
        if re.search(mark, text, re.MULTILINE):
            if stated := re.search(state, text, re.MULTILINE):
                _check_state(source, *(group for group in stated.groups() if group is not None))
            atoms = _through_ase(text, layout, source)
            if re.search(r"^ *\$coord +angs", text, re.MULTILINE):
                return replace(atoms, positions=atoms.positions * ANGSTROM)
            return atoms
    if block := _ORCA_INPUT.search(text):
        _check_state(source, block[1], block[2])
        above = "\n" * text.count("\n", 0, block.start(3))
        atoms = atoms_in(numbered_lines(above + re.sub("#.*", "", block[3])), source)
        if re.search(r"^ *!.*\bbohrs\b", text, re.MULTILINE | re.IGNORECASE):
            return replace(atoms, positions=atoms.positions / ANGSTROM)
        return atoms
    return None
