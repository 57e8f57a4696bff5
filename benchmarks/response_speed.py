"""One conformer from its SMILES to ε_b: the response model against release 0.1.0's atoms model.

Each runs in a fresh process on one thread, with its own defaults. About 3 minutes.
It needs a clone, from which it takes the release.
"""

import json
import os
import subprocess
import sys
import tempfile

from report import ROOT, publish

from posbind.config.project import parse_config
from posbind.planning.costs import density_cost, positron_cost

RELEASE = "1688cc8"
MOLECULES = ("benzene", "naphthalene", "1-chlorohexane")
SCRIPT = """
import json, sys, time
from posbind import machine, solve
solve("C#N", search_attempts=1)  # Compiles the kernels.
start = time.process_time()
solve(sys.argv[1])
print(json.dumps([time.process_time() - start, machine.peak_memory_mb()]))
"""


def measure(checkout: object, smiles: str) -> list[float]:
    environment = os.environ | {
        "PYTHONPATH": f"{checkout}/workflow/scripts",
        "OMP_NUM_THREADS": "1",
    }
    command = [sys.executable, "-c", SCRIPT, smiles]
    return json.loads(
        subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout
    )


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as released:
        archive = subprocess.run(
            ["git", "archive", RELEASE], cwd=ROOT, stdout=subprocess.PIPE, check=True
        )
        subprocess.run(["tar", "-xC", released], input=archive.stdout, check=True)
        for subject in map(parse_config({}).subject, MOLECULES):
            (before, _), (seconds, peak) = (
                measure(own, subject.molecule.smiles) for own in (released, ROOT)
            )
            rows.append(
                {
                    "molecule": subject.name,
                    "atoms_s": round(before, 1),
                    "response_s": round(seconds, 1),
                    "time_ratio": round(seconds / before, 2),
                    "peak_MB": round(peak),
                    "asked_MB": max(
                        density_cost(subject).memory_mb, positron_cost(subject).memory_mb
                    ),
                }
            )
    publish("response_speed", rows)


if __name__ == "__main__":
    main()
