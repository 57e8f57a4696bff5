"""Are the multilevel errors honest? Nonane, fully enumerated, is the truth.

Usage: error_coverage.py [RESULTS]. Without a folder it resamples the stored docs/data/nonane.csv.
To fill the folder: ./run results/nonane/T300/conformers.csv --config ensemble=all
Nonane played no part in the fit of the cheap level.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from report import DATA, publish

from posbind.config.project import parse_config
from posbind.conformers import labels, mixture
from posbind.package_data import fitted
from posbind.positron.screening import screen
from posbind.positron.solution import read_solution
from posbind.storage import Record, read_table
from posbind.thermal.average import reweighted, thermal_average
from posbind.thermal.ensemble import Conformer, Ensemble

NONANE = parse_config({}).study("nonane")
CARBONS = NONANE.molecule.carbons


def store_levels(results: Path) -> None:
    rows, model = [], NONANE.positron
    for label in labels.distinct_labels(CARBONS):
        cheap = screen(
            CARBONS, label, model.alpha_au, model.rho_bohr, fitted("model_charges")["charges"]
        )
        full = read_solution(results / f"nonane/conformers/{label}/mmff/states.json")
        rows.append(
            {"conformer": label, "full_meV": full.binding_meV[0], "cheap_meV": cheap.binding_meV[0]}
        )
    publish("nonane", rows)


def stored_conformers() -> dict[str, Conformer]:
    conformers = {}
    for row in read_table(DATA / "nonane.csv"):
        torsions = labels.parse_label(row["conformer"])
        gauche = labels.gauche_count(torsions)
        conformers[row["conformer"]] = Conformer(
            label=row["conformer"],
            degeneracy=labels.degeneracy(torsions),
            n_gauche=gauche,
            energy_meV=gauche * NONANE.options.gauche_energy_meV,
            mean_radius_angstrom=0.0,
            binding_meV=[float(row["full_meV"])],
            cheap_binding_meV=[float(row["cheap_meV"])],
        )
    return conformers


def resampled(truth: Ensemble, seed: int) -> Ensemble:
    """What a default run with this seed would have computed."""
    cheap, full = mixture.planned_draws(CARBONS, NONANE.options.target_stderr_meV)
    known, solved = {c.label: c for c in truth.conformers}, mixture.corrected(CARBONS, seed, full)
    conformers = [
        replace(
            known[label],
            binding_meV=known[label].binding_meV if label in solved else None,
            cheap_chance=mixture.cheap_chance(label, CARBONS, cheap),
            full_chance=mixture.full_chance(label, CARBONS, full),
        )
        for label in mixture.screened(CARBONS, seed, cheap)
    ]
    return replace(truth, kind="multilevel", conformers=conformers)


def coverage(conformers: dict[str, Conformer], seeds: int) -> list[Record]:
    truth = Ensemble(
        "nonane", "C" * CARBONS, "mmff", "all", "gauche_count", 300, 1, [*conformers.values()]
    )
    runs = [resampled(truth, seed) for seed in range(seeds)]
    rows = []
    for kelvin in (150, 300, 600):
        exact = thermal_average(reweighted(truth, kelvin)).mean
        averages = [thermal_average(reweighted(run, kelvin)) for run in runs]
        errors = np.array([average.mean - exact for average in averages])
        values = {
            "truth_meV": exact,
            "bias_meV": errors.mean(),
            "bias_stderr_meV": errors.std(ddof=1) / np.sqrt(seeds),
            "scatter_meV": errors.std(ddof=1),
            "reported_stderr_meV": np.sqrt(np.mean([average.stderr**2 for average in averages])),
            "covered_percent": 100 * np.mean(np.abs(errors) <= [a.interval95 for a in averages]),
        }
        rows.append(
            {"temperature_K": kelvin} | {key: round(value, 4) for key, value in values.items()}
        )
    return rows


def spoiled(conformers: dict[str, Conformer]) -> dict[str, Conformer]:
    """A cheap level that exaggerates every difference by half, and is 20 meV too high."""
    zero = next(iter(conformers.values())).cheap_binding_meV[0]
    return {
        label: replace(c, cheap_binding_meV=[zero + 20 + 1.5 * (c.cheap_binding_meV[0] - zero)])
        for label, c in conformers.items()
    }


if __name__ == "__main__":
    if len(sys.argv) > 1:
        store_levels(Path(sys.argv[1]))
    levels = {"as shipped": stored_conformers(), "spoiled": spoiled(stored_conformers())}
    publish(
        "coverage",
        [{"cheap_level": name} | row for name, c in levels.items() for row in coverage(c, 1000)],
    )
