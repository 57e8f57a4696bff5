"""Threads, memory and time for each kind of job, from the molecule's size.

The formulas are held against measurements by benchmarks/cost_by_length.py. Times are generous
limits for a slower core than the one measured.
"""

import math
from dataclasses import dataclass, replace

from posbind.config.subject import RESPONSE_BASIS, Subject
from posbind.electronic.basis_sizes import AUXILIARY_BASIS, function_count
from posbind.electronic.memory import grid_memory_mb, working_memory_mb
from posbind.molecules.molecule import Molecule


@dataclass(frozen=True)
class Cost:
    threads: int = 1
    memory_mb: int = 800
    minutes: int = 10


def _scf(molecule: Molecule, basis: str, precise: bool, relative_time: float) -> Cost:
    orbitals, auxiliaries = (function_count(b, molecule.symbols) for b in (basis, AUXILIARY_BASIS))
    occupied = sum(atom.GetAtomicNum() for atom in molecule.mol.GetAtoms()) // 2
    # The share of orbital pairs that overlap, in a rather folded molecule.
    kept = min(1.0, 0.35 + 17 / len(molecule.symbols))
    each = 4 if molecule.is_alkane and not precise else 8
    tensor_mb = each * kept * orbitals**2 / 2 * auxiliaries / 2**20
    memory_mb = 100 + tensor_mb + working_memory_mb(orbitals, occupied, auxiliaries, precise)
    return Cost(
        threads=1 if orbitals < 200 else 2 if orbitals < 500 else 4,
        memory_mb=100 * math.ceil(memory_mb / 100),
        minutes=math.ceil(10 + relative_time * 3 * (orbitals / 590) ** 3),
    )


def density_cost(subject: Subject) -> Cost:
    exact = subject.options.integrals == "exact"
    molecule, basis = subject.molecule, subject.electrons.basis.name
    cost = _scf(molecule, basis, False, 100 if exact else 1 if molecule.is_alkane else 4)
    if subject.model == "atoms":
        return cost
    grid_mb = grid_memory_mb(function_count(basis, molecule.symbols), len(molecule.symbols))
    return replace(cost, memory_mb=cost.memory_mb + 100 * math.ceil(min(grid_mb, 2000) / 100))


def optimization_cost(subject: Subject) -> Cost:
    return _scf(subject.molecule, subject.geometry_basis.name, True, 120)


def hessian_cost(subject: Subject) -> Cost:
    """Any of the jobs behind the vibrations. Each takes about as long as an optimization."""
    return _scf(
        subject.molecule,
        subject.frequency_basis.name,
        True,
        240 + 10 * len(subject.molecule.symbols),
    )


def hessian_parts(subject: Subject) -> int:
    """Enough that no part takes over twice as long as the optimization before it."""
    size = function_count(subject.frequency_basis.name, subject.molecule.symbols)
    return min(max(1, round((size / 72) ** 2.5)), len(subject.molecule.symbols))


def positron_cost(subject: Subject) -> Cost:
    basis = subject.positron.basis
    size = sum(
        2 * momentum + 1 for s in subject.molecule.symbols for momentum, _ in basis[s].shells()
    )
    slow = 100 if subject.options.integrals == "exact" else 1
    # The response model holds matrices of the auxiliary basis too.
    auxiliaries = function_count(AUXILIARY_BASIS, subject.molecule.symbols) * (
        subject.model == "response"
    )
    return Cost(
        memory_mb=100 * math.ceil(7 + 6 * (size / 1000) ** 2 + (auxiliaries / 1000) ** 2),
        minutes=math.ceil(10 + slow * 5 * (size / 1000) ** 3),
    )


def annihilation_cost(subject: Subject) -> Cost:
    """The γ line's. A molecule that turns out to need partial waves may need a retry's memory."""
    solving, molecule = positron_cost(subject), subject.molecule
    occupied = sum(atom.GetAtomicNum() for atom in molecule.mol.GetAtoms()) // 2
    line_mb = 100 * math.ceil(5 + 6 * occupied / 100 + (occupied / 50) ** 2)
    return Cost(memory_mb=max(line_mb, solving.memory_mb), minutes=6 * solving.minutes)


def waves_cost(subject: Subject) -> Cost:
    """The number of partial waves grows with the molecule's length."""
    default, atoms = annihilation_cost(subject), len(subject.molecule.symbols)
    return replace(default, memory_mb=default.memory_mb + 100 * math.ceil(atoms / 5))


def screening_cost(subject: Subject) -> Cost:
    return Cost(minutes=math.ceil(10 + 3 * (subject.molecule.carbons / 16) ** 3))


def search_cost(subject: Subject) -> Cost:
    effort = subject.options.search_attempts / 300 * (len(subject.molecule.symbols) / 30) ** 3
    return Cost(minutes=math.ceil(10 + (50 if subject.search.level == "xtb" else 5) * effort))


def survey_cost(subject: Subject) -> Cost:
    """Some hundreds of GFN2-xTB relaxations at most, and a few dozen PBE energies."""
    molecule = subject.molecule
    judging = _scf(molecule, RESPONSE_BASIS, False, 100)
    grid_mb = grid_memory_mb(
        function_count(RESPONSE_BASIS, molecule.symbols), len(molecule.symbols)
    )
    effort = max(1, subject.options.search_attempts / 300) * (len(molecule.symbols) / 30) ** 3
    return Cost(
        memory_mb=judging.memory_mb + 100 * math.ceil(min(grid_mb, 2000) / 100),
        minutes=judging.minutes + math.ceil(50 * effort),
    )


def xtb_cost(subject: Subject) -> Cost:
    return Cost(minutes=math.ceil(10 + 3 * (len(subject.molecule.symbols) / 50) ** 4))


def sensitivity_cost(subject: Subject) -> Cost:
    """Some dozens of potentials in place of one."""
    solving = positron_cost(subject)
    return Cost(memory_mb=solving.memory_mb + 700, minutes=6 * solving.minutes)
