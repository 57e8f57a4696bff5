"""Hexadecane at 300 K: the multilevel ensemble against the paper's ten conformers.

Usage: ensemble_time.py FOLDER. Two fresh clones are made there. The tighter target continues
from the default one, and is charged for both. About 20 minutes on two cores.
"""

import subprocess
import sys
import time
from pathlib import Path

from report import ROOT, publish

from posbind.storage import read_table

TARGET = "results/hexadecane_T300.csv"
RUNS = [
    ("ten conformers", "sample", ["--config", "ensemble=sample"]),
    ("multilevel, default", "multilevel", []),
    ("multilevel, 1 meV", "multilevel", ["--config", "target_stderr_meV=1"]),
]
COLUMNS = (
    "n_conformers",
    "n_hartree_fock",
    "binding_meV",
    "binding_stderr_meV",
    "binding_spread_meV",
)


def main(folder: Path) -> None:
    rows, seconds = [], {}
    for name, clone, arguments in RUNS:
        if clone not in seconds:
            subprocess.run(["git", "clone", "--quiet", ROOT, folder / clone], check=True)
            seconds[clone] = 0.0
        start = time.perf_counter()
        subprocess.run(
            ["snakemake", "--cores", "32", TARGET, *arguments], cwd=folder / clone, check=True
        )
        seconds[clone] += time.perf_counter() - start
        (summary,) = read_table(folder / clone / TARGET)
        times = {"minutes": seconds[clone] / 60, "time_ratio": seconds[clone] / seconds["sample"]}
        values = times | {key: float(summary[key]) for key in COLUMNS}
        rows.append({"run": name} | {key: round(value, 2) for key, value in values.items()})
        publish("ensemble_time", rows)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
