"""`python -m posbind.precompile` fills numba's cache, so that the first jobs need not."""

from posbind.config.project import parse_config
from posbind.conformers.chains import relax_chain
from posbind.electronic.density import compute_density
from posbind.electronic.gradient import hartree_fock_gradient
from posbind.positron.states import solve_positron

if __name__ == "__main__":
    subject, (geometry, _) = parse_config({}).subject("ethane"), relax_chain(2, "only")
    hartree_fock_gradient(geometry, subject.frequency_basis, 1000)
    solve_positron(compute_density(geometry, subject.electrons, 1000), subject.positron)
