"""From a wheel, from git and at the lowest versions, each into a new environment."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from workdir import ROOT

from posbind.support.storage import read_table

pytestmark = pytest.mark.slow


def commands_without_slurm(folder):
    """As on a laptop. Snakemake imports its SLURM plugin even there, and that looks for them."""
    folder.mkdir()
    found = {path.name: path for part in os.defpath.split(":") for path in Path(part).iterdir()}
    for name in found.keys() - {"sacct", "sacctmgr", "sbatch", "scontrol", "sinfo", "squeue"}:
        (folder / name).symlink_to(found[name])
    return folder


def run_installed(folder, packages, molecule):
    """Its summary."""
    subprocess.run([sys.executable, "-m", "venv", folder / "env"], check=True)
    system = commands_without_slurm(folder / "bin")
    environment = os.environ | {"PATH": f"{folder / 'env/bin'}:{system}"}
    environment.pop("PYTHONPATH", None)
    subprocess.run(["pip", "install", "--quiet", *packages], env=environment, check=True)
    commands = f"posbind init work && cd work && snakemake --cores 2 results/{molecule}_T300.csv"
    subprocess.run(commands, shell=True, cwd=folder, env=environment, check=True)
    return read_table(folder / f"work/results/{molecule}_T300.csv")[0]


def test_the_lowest_versions_that_we_allow_compute_ethanol(tmp_path):
    allowed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    lowest = [re.sub(r">=([^,]+).*", r"==\1", requirement) for requirement in allowed]
    row = run_installed(tmp_path, [*lowest, ROOT], "ethanol")
    (pinned,) = (
        fitted["fitted_meV"]
        for fitted in read_table(ROOT / "docs/data/parity.csv")
        if (fitted["molecule"], fitted["model"]) == ("ethanol", "response")
    )
    assert float(row["binding_meV"]) == pytest.approx(float(pinned), abs=0.5)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_posbind_computes_butane(tmp_path, source):
    package = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run(
            [sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, ROOT], check=True
        )
        package = next(tmp_path.glob("*.whl"))
    row = run_installed(tmp_path, [package], "butane")
    head = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=ROOT, text=True)
    assert row["posbind_commit"][:12] == head[:12]
    assert float(row["binding_meV"]) == pytest.approx(26.32, abs=0.4)
    # The measured C–H stretches average 361.5 meV, and this beam puts a peak 10 meV lower.
    assert float(row["bgt_reference_peak_meV"]) + float(
        row["reference_binding_meV"]
    ) == pytest.approx(351.5, abs=3)
