"""The plots that every molecule gets."""

import math
from collections.abc import Sequence

import numpy as np

from posbind.figures.chart import (
    BEAM_ENERGY,
    BINDING,
    MEAN_BINDING,
    TEMPERATURE,
    ZEFF,
    Curve,
    Panel,
    column,
)
from posbind.spectra.modes import Modes
from posbind.storage import Record, rows_of
from posbind.thermal.average import thermal_average
from posbind.thermal.ensemble import Ensemble, state
from posbind.units import KM_PER_MOL, MEV, WAVENUMBER

# A mode below this intensity captures no positrons to speak of.
_DARK = 0.01 * KM_PER_MOL


def _title(ensemble: Ensemble) -> str:
    kelvin = ensemble.temperature_K
    return f"{ensemble.name} ({ensemble.identity['formula']}, {ensemble.model} model), " + (
        f"{kelvin:g} K" if math.isfinite(kelvin) else "T → ∞"
    )


def spectrum_panel(ensemble: Ensemble, rows: Sequence[Record], beam: str) -> Panel:
    energies, average = column(rows, "energy_meV"), column(rows, "zeff_average")
    reference = "all-trans" if ensemble.reference.n_gauche is not None else "reference conformer"
    curves = [
        Curve("thermal average", energies, average),
        Curve(reference, energies, column(rows, "zeff_reference")),
    ]
    note = ""
    if not any(average):
        is_bound = thermal_average(ensemble).mean > 0
        note = "No resonances: " + (
            "every mode lies below $\\varepsilon_b$" if is_bound else "no bound state"
        )
    return Panel(BEAM_ENERGY, ZEFF, curves, f"{_title(ensemble)}, {beam.upper()} beam", note)


def _marks(modes: Modes, binding: float, span: float) -> list[tuple[float, str]]:
    """Every open resonance. Where labels would collide, the brightest mode keeps its own."""
    assert modes.intensities is not None
    labelled: list[float] = []
    marks = []
    for index in np.argsort(-modes.intensities):
        energy = modes.energies[index]
        if (place := energy / MEV - binding) > 0 and modes.intensities[index] > _DARK:
            is_free = all(abs(place - other) > span / 32 for other in labelled)
            labelled += [place] * is_free
            marks.append((place, f"{modes.names[index]} {energy / WAVENUMBER:.0f}" * is_free))
    return marks


def spectrum_panels(
    ensemble: Ensemble, modes: Modes, rows: Sequence[Record], beam: str
) -> list[Panel]:
    """The relative spectrum, and beside it the absolute one if the intensities are known."""
    panels = [spectrum_panel(ensemble, rows, beam)]
    energies, absolute = column(rows, "energy_meV"), column(rows, "zeff_absolute")
    if any(absolute):
        title = "Absolute: a floor for large molecules. Modes in cm$^{-1}$"
        marks = _marks(modes, thermal_average(ensemble).mean, energies[-1])
        curves = [Curve("thermal average", energies, absolute)]
        panels.append(
            Panel(BEAM_ENERGY, "$Z_\\mathrm{eff}$", curves, title, legend=False, marks=marks)
        )
    return panels


def distribution_rows(ensemble: Ensemble) -> list[Record]:
    """The histogram of ε_b, in bins of a round width with an empty one at each end."""
    average = thermal_average(ensemble)
    width = next((w for w in (0.5, 1, 2, 5, 10) if average.spread < 4 * w), 20)
    seen = average.binding[average.populations > 1e-9]
    centres = width * np.arange(round(seen.min() / width) - 1, round(seen.max() / width) + 2)
    edges = np.append(centres, centres[-1] + width) - width / 2
    populations = np.histogram(average.binding, edges, weights=average.populations)[0]
    return rows_of(
        {"binding_meV": centres, "population": populations, "bin_width_meV": np.diff(edges)}
    )


def distribution_panel(ensemble: Ensemble, rows: Sequence[Record]) -> Panel:
    populations = column(rows, "population")
    upright = [0, 1.1 * max(populations)]
    curves = [
        Curve("conformers", column(rows, "binding_meV"), populations, "steps"),
        Curve("mean", [thermal_average(ensemble).mean] * 2, upright),
        Curve(
            "reference conformer", [state(ensemble.reference.binding_meV, 0)] * 2, upright, look=3
        ),
    ]
    return Panel(
        BINDING, f"Population per {rows[0]['bin_width_meV']:g} meV", curves, _title(ensemble)
    )


def temperature_curves(rows: Sequence[Record], suffix: str = "") -> list[Curve]:
    curves = []
    for look, xi in enumerate(dict.fromkeys(column(rows, "xi"))):
        own = [row for row in rows if row["xi"] == xi and math.isfinite(row["temperature_K"])]
        band = column(own, "binding_interval95_meV")
        x, y = column(own, "temperature_K"), column(own, "binding_meV")
        curves.append(
            Curve(f"$\\xi$ = {xi:g}{suffix}", x, y, error=band if any(band) else None, look=look)
        )
    return curves


def temperature_panel(rows: Sequence[Record]) -> Panel:
    curves = temperature_curves(rows)
    limit = Curve("T → ∞", [0, max(curves[0].x)], [rows[-1]["binding_meV"]] * 2, look=len(curves))
    method = {
        "all": "every conformer",
        "multilevel": "with 95 % bands",
        "shortlist": "with 95 % bands",
        "interpolated": "interpolated",
    }
    title = "{molecule} ({formula}, {model} model), ".format(**rows[0]) + method[rows[0]["method"]]
    return Panel(TEMPERATURE, MEAN_BINDING, [*curves, limit], title)


def comparison_panel(rows: Sequence[Record]) -> Panel:
    """The summaries side by side. Their cells are text, as read from the tables."""
    names = list(dict.fromkeys(column(rows, "molecule")))
    temperatures = list(dict.fromkeys(column(rows, "temperature_K")))
    curves = []
    for index, kelvin in enumerate(temperatures):
        own = [row for row in rows if row["temperature_K"] == kelvin]
        offset = 0.5 * (index + 1) / (len(temperatures) + 1) - 0.25
        errors = [
            math.hypot(float(r["model_error_meV"]), float(r["binding_stderr_meV"] or 0))
            for r in own
        ]
        places = [names.index(row["molecule"]) + offset for row in own]
        values = [float(row["binding_meV"]) for row in own]
        curves.append(
            Curve("T → ∞" if kelvin == "inf" else f"{kelvin} K", places, values, "points", errors)
        )
    if measured := {
        names.index(r["molecule"]) + 0.2: float(r["measured_meV"])
        for r in rows
        if r["measured_meV"]
    }:
        curves.append(Curve("measured", list(measured), list(measured.values()), "open points"))
    return Panel("", MEAN_BINDING, curves, "With sampling and model errors", categories=names)
