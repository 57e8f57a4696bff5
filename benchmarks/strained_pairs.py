"""How much heptane's 300 K average changes when strained g+g- pairs are left out.

The general conformer search finds every minimum, strained or not, with its true degeneracy. Each
gets a full calculation at its MMFF94 geometry and a coupled-cluster free energy. 2 minutes.
"""

import numpy as np
from report import publish

from posbind.config.project import parse_config
from posbind.conformers.chains import backbone_angles
from posbind.conformers.labels import format_label, is_strained, torsions_of
from posbind.conformers.search import search_conformers
from posbind.electronic.density import compute_density
from posbind.positron.states import solve_positron
from posbind.thermal.ensemble import Conformer
from posbind.thermal.free_energy import thermal_weights
from posbind.thermal.harmonics import by_coupled_cluster, harmonics_at
from posbind.units import MEV

if __name__ == "__main__":
    subject = parse_config({}).subject("heptane")
    found = list(search_conformers(subject.molecule.mol, subject.search).values())
    torsions = [torsions_of(backbone_angles(conformer.geometry)) for conformer in found]
    conformers = [
        by_coupled_cluster(Conformer(format_label(t), 1, None, 0, 0), harmonics_at(c.geometry))
        for t, c in zip(torsions, found, strict=True)
    ]
    weights = thermal_weights(conformers, 300, 1) * [conformer.degeneracy for conformer in found]
    densities = (
        compute_density(conformer.geometry, subject.electrons, 2000) for conformer in found
    )
    binding = np.array(
        [solve_positron(density, subject.positron).binding[0] / MEV for density in densities]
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
