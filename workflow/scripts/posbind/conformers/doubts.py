"""What a result must say about the conformers behind it."""

from collections.abc import Iterable

import numpy as np

from posbind.conformers.search import Found
from posbind.conformers.selection import search_populations
from posbind.settings import Averaging
from posbind.units import KELVIN, MEV

UNEXPLORED_SHARE = 0.05
# A search window narrower than this many kT leaves out conformers that matter.
WINDOW_IN_KT = 5


def search_warnings(found: dict[str, Found], settings: Averaging) -> list[str]:
    warnings: list[str] = []
    if not found or settings.ensemble == "listed":
        return warnings
    is_unexplored = np.array([not conformer.explored for conformer in found.values()])
    if search_populations(found, settings) @ is_unexplored > UNEXPLORED_SHARE:
        warnings.append("The conformer search did not finish: raise search_attempts.")
    reach = WINDOW_IN_KT * KELVIN * settings.temperature_K
    if len(found) > 1 and settings.xi * settings.search_window_meV * MEV < reach:
        warnings.append(
            f"Conformers above {settings.search_window_meV:g} meV are left out, and may matter at "
            "this temperature: raise search_window_meV."
        )
    return warnings


def shape_warnings(found: dict[str, Found], labels: Iterable[str]) -> list[str]:
    """For the GFN2-xTB geometries of these surveyed conformers."""
    own = {label: found[label].survey for label in labels}
    warnings = [
        f"PBE-D4 has no minimum at GFN2-xTB's geometry of {label}: use {survey.counts_with}."
        for label, survey in own.items()
        if survey.is_overruled
    ]
    if disputed := [label for label, survey in own.items() if survey.is_disputed]:
        warnings.append(
            f"MMFF94 and GFN2-xTB disagree about the shape of {', '.join(disputed)}, and "
            "GFN2-xTB's was kept unchecked: compare with geometry: hf."
        )
    return warnings
