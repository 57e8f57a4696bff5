"""A working directory in which real Snakemake runs the checkout's workflow."""

import re
import subprocess
from collections import Counter
from pathlib import Path

import yaml

from posbind.storage import read_table

ROOT = Path(__file__).resolve().parent.parent
# Small bases keep these runs short. The numbers are checked elsewhere.
QUICK = {
    "basis": "sto-3g",
    "frequency_basis": "sto-3g",
    "frequency_scale": 0.817,
    "search_attempts": 8,
}
HARTREE_FOCK = {"optimize_geometry", "compute_density", "compute_hessian"}


class Workdir:
    def __init__(self, path, **config):
        self.path = path
        (path / "config").mkdir(parents=True, exist_ok=True)
        self.base = QUICK | config
        self.configure()

    def configure(self, **changes):
        (self.path / "config/config.yaml").write_text(yaml.safe_dump(self.base | changes))

    def command(self, *arguments):
        return [
            "snakemake",
            "-s",
            ROOT / "Snakefile",
            "--directory",
            self.path,
            "--cores",
            "32",
            *arguments,
        ]

    def run(self, *arguments, succeeds=True):
        done = subprocess.run(self.command(*arguments), cwd=ROOT, capture_output=True, text=True)
        output = done.stdout + done.stderr
        assert (done.returncode == 0) == succeeds, output
        assert "Traceback" not in output, output
        return output

    def planned(self, *arguments):
        """How many jobs of each rule a run would start."""
        return Counter(
            re.findall(r"^(?:local)?(?:rule|checkpoint) (\w+):", self.run("-n", *arguments), re.M)
        )

    def table(self, name):
        return read_table(self.path / "results" / name)
