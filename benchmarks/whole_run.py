"""Whole runs from an empty results folder: the last commit against release 0.1.0.

Usage: whole_run.py FOLDER. Both are cloned there, and run in this environment with their own
defaults, once their compiled loops are cached. About 15 minutes on two cores.
"""

import base64
import json
import os
import shutil
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

from report import ROOT, publish

from posbind.storage import Record, read_table

VERSIONS = {"0.1.0": "1688cc8", "this": "HEAD"}
HEXADECANE = "results/hexadecane_T300.csv"
# What a bare ./run starts, once it has installed.
RUNS = {"hexadecane": ["--cores", "32", HEXADECANE], "./run": ["--cores", "all"]}
WARM_UP = ["--cores", "all", "results/ethane_T300.csv"]


def longest_path(clone: Path) -> float:
    """In seconds, through the jobs as Snakemake recorded them, each with its start-up."""
    folder = clone / ".snakemake/metadata"
    jobs = {}
    for path in filter(Path.is_file, folder.rglob("*")):
        name = path.relative_to(folder).as_posix().replace("@", "").replace("/", "")
        jobs[base64.urlsafe_b64decode(name).decode()] = json.loads(path.read_text())

    @cache
    def until(output: str) -> float:
        job = jobs[output]
        before = (until(path) for path in job["input"] if path in jobs)
        return job["endtime"] - job["starttime"] + max(before, default=0)

    return max(map(until, jobs))


def from_nothing(clone: Path, arguments: list[str]) -> Record:
    for made in ("results", ".snakemake"):
        shutil.rmtree(clone / made, ignore_errors=True)
    start, before = time.perf_counter(), os.times()
    # The release's jobs would otherwise import the library that is installed.
    own = os.environ | {"PYTHONPATH": str(clone / "workflow/scripts")}
    subprocess.run(["snakemake", *arguments], cwd=clone, env=own, check=True, capture_output=True)
    seconds, after = time.perf_counter() - start, os.times()
    processor = sum(after[2:4]) - sum(before[2:4])
    row = {
        "wall_s": seconds,
        "processor_s": processor,
        "path_share": longest_path(clone) / processor,
    }
    summary = read_table(clone / HEXADECANE)[0] if HEXADECANE in arguments else {}
    for key in ("binding_meV", "binding_stderr_meV"):
        row[key] = float(summary[key]) if summary else None
    return {key: value and round(value, 0 if key[-2:] == "_s" else 2) for key, value in row.items()}


def main(folder: Path) -> None:
    folder = folder.resolve()
    for name, commit in VERSIONS.items():
        subprocess.run(["git", "clone", "--quiet", ROOT, folder / name], check=True)
        subprocess.run(["git", "checkout", "--quiet", commit], cwd=folder / name, check=True)
        from_nothing(folder / name, WARM_UP)
    rows = []
    for run, arguments in RUNS.items():
        own = {name: from_nothing(folder / name, arguments) for name in VERSIONS}
        for name, row in own.items():
            gain = round(own["0.1.0"]["wall_s"] / row["wall_s"], 2)
            rows.append({"run": run, "version": name, "times_faster": gain} | row)
        publish("whole_run", rows)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
