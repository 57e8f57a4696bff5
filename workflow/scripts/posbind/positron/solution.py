"""Everything that is reported about the positron in one geometry."""

from dataclasses import asdict, dataclass

import numpy as np

from posbind.electronic.density import Density
from posbind.positron.annihilation import contact_densities, lifetime_ns
from posbind.positron.states import solve_positron
from posbind.settings import Enhancement, PositronBasis, PositronModel, ResponseModel
from posbind.storage import PathLike, read_json, reader, write_json
from posbind.units import MEV


@dataclass(frozen=True)
class Solution:
    """Each list has an entry for each bound state, deepest first, and is empty if there is none."""

    binding_meV: list[float]
    contact_density_au: list[float]
    enhanced_contact_density_au: list[float]
    lifetime_ns: list[float | None]
    coefficients: list[list[float]]
    basis: dict[str, dict[str, object]]
    cartesian: bool
    # Of the SCF. Format 1 lacks it, and has no geometry that is weighted by it.
    scf_energy_hartree: float | None = None

    def positron_basis(self) -> dict[str, PositronBasis]:
        return {symbol: PositronBasis.model_validate(value) for symbol, value in self.basis.items()}


def solve_density(
    density: Density, model: PositronModel | ResponseModel, enhancement: Enhancement
) -> Solution:
    states = solve_positron(density, model)
    contact = contact_densities(density, states, enhancement)
    return Solution(
        binding_meV=(states.binding / MEV).tolist(),
        contact_density_au=contact.bare.tolist(),
        enhanced_contact_density_au=contact.enhanced.tolist(),
        lifetime_ns=[lifetime_ns(value) for value in contact.enhanced.tolist()],
        coefficients=np.transpose(states.coefficients).tolist(),
        basis=model.model_dump()["basis"],
        cartesian=density.electrons.basis.cartesian,
        scf_energy_hartree=density.orbitals.total_energy,
    )


def write_solution(path: PathLike, solution: Solution, settings: dict[str, object]) -> None:
    write_json(path, asdict(solution), settings)


@reader
def read_solution(path: PathLike) -> Solution:
    return Solution(**read_json(path))
