"""Which results of config/paper.yaml the paper's tables and figures draw on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from posbind.geometry import Geometry
from posbind.molecules.names import NAME_OF
from posbind.package_data import reference_table
from posbind.positron.solution import Solution, read_solution
from posbind.spectra.modes import Modes, read_modes
from posbind.storage import read_geometry
from posbind.thermal.ensemble import Ensemble, read_ensemble

TABLES = (
    *("table1", "rings", "table2", "table3", "table4", "table5", "samples", "table6"),
    *("outliers", "averages", "temperature", "independent"),
)
FIGURES = tuple(f"figure{number:02}" for number in range(1, 14))

ENUMERATED = {n: NAME_OF["C" * n] for n in (4, 5, 6, 7)}
SAMPLED = {n: f"{NAME_OF['C' * n]}_paper" for n in (7, 10, 12, 14, 16)}
SPECTRA = (*ENUMERATED.values(), SAMPLED[10])
# Table I's molecules, and the config's names for them.
CONSTITUTION = {
    row["molecule"]: row["molecule"] + "_hf" * (row["molecule"] in ("octane", "nonane", "decane"))
    for row in reference_table("paper_table1_constitution")
}
INDEPENDENT = {
    row["smiles"]: f"{NAME_OF[row['smiles']]}_mmff" for row in reference_table("independent_mmff")
}
CHECK_K = 1200.0
ENSEMBLES = (
    *(
        (name, 300.0)
        for name in (*CONSTITUTION.values(), *INDEPENDENT.values(), "hexadecane_gauche")
    ),
    *((name, kelvin) for name in SAMPLED.values() for kelvin in (300.0, math.inf)),
    ("dodecane_check", CHECK_K),
)
PICTURED = (
    ("cyclodecane", "c1"),
    ("butane", "t"),
    ("butane", "g+"),
    (SAMPLED[16], "tttg-g-ttttg+ttt"),
)


@dataclass(frozen=True, eq=False)
class Results:
    ensembles: dict[tuple[str, float], Ensemble]
    modes: dict[str, Modes]
    pictured: list[tuple[Geometry, Solution]]

    def ensemble(self, name: str, kelvin: float = 300.0) -> Ensemble:
        return self.ensembles[name, kelvin]


def read_results(
    ensembles: Sequence[str], modes: Sequence[str], geometries: Sequence[str], states: Sequence[str]
) -> Results:
    """The paths follow `ENSEMBLES`, `SPECTRA` and `PICTURED`."""
    return Results(
        dict(zip(ENSEMBLES, map(read_ensemble, ensembles), strict=True)),
        dict(zip(SPECTRA, map(read_modes, modes), strict=True)),
        [(read_geometry(g)[0], read_solution(s)) for g, s in zip(geometries, states, strict=True)],
    )
