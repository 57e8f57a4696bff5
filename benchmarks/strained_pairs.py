"""How much heptane's 300 K average changes when strained g+g- pairs are left out.

The general conformer search finds every minimum, strained or not, with its true degeneracy. Each
gets a full calculation at its MMFF94 geometry and a coupled-cluster-model energy. 3 minutes.
"""

import numpy as np
from report import publish

from posbind.config.project import parse_config
from posbind.conformers.chains import backbone_angles
from posbind.conformers.energies import coupled_cluster_energy, folding_dispersion
from posbind.conformers.labels import is_strained, torsions_of
from posbind.conformers.sampling import boltzmann_factors
from posbind.conformers.search import search_conformers
from posbind.electronic.density import compute_density
from posbind.positron.states import solve_positron
from posbind.units import MEV

if __name__ == "__main__":
    study = parse_config({}).study("heptane")
    found = list(search_conformers(study.molecule.mol, study.search).values())
    torsions = [torsions_of(backbone_angles(conformer.geometry)) for conformer in found]
    energies = [
        coupled_cluster_energy(t, folding_dispersion([c.geometry]))
        for t, c in zip(torsions, found, strict=True)
    ]
    weights = boltzmann_factors(np.array(energies), 300) * [
        conformer.degeneracy for conformer in found
    ]
    densities = (compute_density(conformer.geometry, study.electrons, 2000) for conformer in found)
    binding = np.array(
        [solve_positron(density, study.positron).binding[0] / MEV for density in densities]
    )
    strained = np.array([is_strained(t) for t in torsions])
    groups = {"unstrained": ~strained, "strained": strained, "all": strained | True}
    rows = [
        {
            "conformers": name,
            "count": chosen.sum(),
            "population": round(weights[chosen].sum() / weights.sum(), 3),
            "binding_meV": round(np.average(binding[chosen], weights=weights[chosen]), 2),
        }
        for name, chosen in groups.items()
    ]
    publish("strained_pairs", rows)
