"""Table III's conformer energies with Cartesian d functions, at the same geometries.

Usage: cartesian_energies.py RESULTS, after ./run paper. Two minutes on one core.
"""

import sys
from pathlib import Path

from report import publish

from posbind.config.schema import Options
from posbind.electronic.basis import build_mol
from posbind.electronic.fock import FittedRepulsion
from posbind.electronic.scf import DENSITY_TOLERANCE, fitted_orbitals
from posbind.package_data import reference_table
from posbind.paper.calculations import ENUMERATED
from posbind.storage import read_geometry
from posbind.units import MEV

if __name__ == "__main__":
    rows, zeros = [], {}
    for row in reference_table("paper_table3_all_conformers"):
        name, label = ENUMERATED[int(row["carbons"])], row["conformer"]
        geometry, _ = read_geometry(
            Path(sys.argv[1]) / name / f"conformers/{label}/hf/geometry.xyz"
        )
        repulsion = FittedRepulsion(
            build_mol(geometry, Options().basis, cartesian=True), 3000, precise=True
        )
        total = fitted_orbitals(repulsion, 3000, DENSITY_TOLERANCE).total_energy
        ours, published = (total - zeros.setdefault(name, total)) / MEV, float(row["energy_meV"])
        values = {
            "energy_meV": ours,
            "energy_meV_ref": published,
            "energy_meV_diff": ours - published,
        }
        rows.append({"conformer": label} | {key: round(value, 2) for key, value in values.items()})
    publish("cartesian_energies", rows)
