"""The energies that weight a molecule's conformers, against MP2/def2-TZVPD. About 4 minutes.

All but MMFF94's are taken at the GFN2-xTB geometries. Conformers that relax into one count once.
"""

import numpy as np
from pyscf import mp, scf
from report import publish

from posbind.config.project import parse_config
from posbind.conformers.energies import dispersion_energy
from posbind.conformers.start import search_molecule, starting_geometry
from posbind.conformers.symmetry import Skeleton
from posbind.electronic.basis import build_mol
from posbind.electronic.density import compute_density
from posbind.geometry import Geometry
from posbind.units import MEV

MOLECULES = {
    "1,2-dichloroethane": "ClCCCl",
    "ethanol": "CCO",
    "butanal": "CCCC=O",
    "glycine": "NCC(=O)O",
}
LEVELS = ("mmff94", "gfn2_xtb", "pbe_d4", "hartree_fock_d4", "mp2")


def mp2_energy(geometry: Geometry) -> float:
    solver = scf.RHF(build_mol(geometry, "def2-TZVPD")).density_fit("def2-universal-jkfit")
    return float(mp.MP2(solver.run(conv_tol=1e-7)).set_frozen().run().e_tot)


def main() -> None:
    rows = []
    for name, smiles in MOLECULES.items():
        entries = [
            {"name": model, "smiles": smiles, "model": model} for model in ("response", "atoms")
        ]
        response, atoms = parse_config({"molecules": entries}).subjects.values()
        found, known, energies = search_molecule(response.molecule, response.search), [], []
        for label in found:
            geometry, energy = starting_geometry(response.molecule, label, found, "xtb")
            if Skeleton(response.molecule.mol).twin(geometry, energy, known):
                continue
            known.append((geometry, energy))
            single_points = [
                compute_density(geometry, subject.electrons, 3000).orbitals.total_energy
                + dispersion_energy(geometry, subject.electrons.functional)
                for subject in (response, atoms)
            ]
            energies.append([found[label].energy, energy, *single_points, mp2_energy(geometry)])
            above = (np.subtract(energies[-1], energies[0]) / MEV).round(1)
            if len(energies) > 1:
                columns = {f"{level}_meV": own for level, own in zip(LEVELS, above, strict=True)}
                rows.append({"molecule": name, "conformer": label, **columns})
    publish("conformer_order", rows)


if __name__ == "__main__":
    main()
