"""The multilevel design: one stream of conformers that serves every temperature.

The stream takes turns among fixed distributions, so the chance that a conformer is among its
first n draws is known exactly. It depends on the seed alone, and not on the energy model.
"""

import math
from functools import cache

import numpy as np

from posbind.conformers.labels import (
    Torsions,
    all_trans,
    canonical,
    equivalents,
    format_label,
    parse_label,
    torsion_count,
)
from posbind.conformers.sampling import ChainDistribution
from posbind.errors import InputError
from posbind.units import MEV

BATCH_DRAWS = 80
MAX_DRAWS = 100_000
# The turn g+g+tg+g+ folds a chain back on itself. Such chains are rare in any Boltzmann draw by
# gauche count, but dispersion can make them the commonest when cold.
HAIRPIN = (1, 1, 0, 1, 1)
_GAUCHE_ENERGY = 40 * MEV

# For `planned_draws`. At 300 K, ε_b spreads by about 2 meV for each carbon past the fifth (26 meV
# in hexadecane), and the cheap level misses the full one by a thirtieth of that (0.5 to 1 meV).
_STIFF_CARBONS, _SPREAD_MEV, _RESIDUAL_MEV = 5, 2.0, 0.07
# Past hexadecane, rare tight folds add a long tail: eicosane's variance for each draw is five
# to eight times as large, which this power of the flexible length just covers.
_FOLDING_CARBONS, _TAIL_POWER = 16, 1.5
# Half of the stream is drawn at 300 K and the rest helps a little, so it takes this many draws
# to match one of a plain sample.
_DRAWS_PER_EFFECTIVE = 1.8
# The full level may take a tenth of the variance, and its own error needs a few residuals.
_FULL_VARIANCE_SHARE, _MIN_FULL_DRAWS = 0.1, 6


def _hairpin_starts(length: int) -> range:
    return range(1, length - len(HAIRPIN))


@cache
def _turns(carbons: int) -> list[list[ChainDistribution]]:
    """For each turn of the cycle, the distributions among which it picks one at random."""
    length = torsion_count(carbons)
    room, hot, infinite = (
        [ChainDistribution.boltzmann(length, _GAUCHE_ENERGY, kelvin)]
        for kelvin in (300, 600, math.inf)
    )
    paired = [ChainDistribution.boltzmann(length, _GAUCHE_ENERGY, 450, like_pair=1.6)]
    hairpins = [
        ChainDistribution.boltzmann(
            length, _GAUCHE_ENERGY, 250, fixed=dict(enumerate(HAIRPIN, start))
        )
        for start in _hairpin_starts(length)
    ]
    return [room, hot, room, paired, room, infinite, room, hairpins or paired]


def draws(carbons: int, seed: int, count: int) -> list[str]:
    generator, turns = np.random.default_rng(seed), _turns(carbons)
    labels = []
    for index in range(count):
        choices = turns[index % len(turns)]
        torsions = choices[generator.integers(len(choices))].draw(generator)
        labels.append(format_label(canonical(torsions)))
    return labels


@cache
def _chances(label: str, carbons: int) -> list[float]:
    forms = equivalents(parse_label(label))
    return [
        sum(choice.probability(form) for choice in choices for form in forms) / len(choices)
        for choices in _turns(carbons)
    ]


def _chance_within(label: str, carbons: int, count: int) -> float:
    chances = _chances(label, carbons)
    missed = (
        (1 - chance) ** len(range(turn, count, len(chances))) for turn, chance in enumerate(chances)
    )
    return 1 - math.prod(missed)


@cache
def _always_screened(carbons: int) -> list[str]:
    """All-trans, single gauche bonds and bare hairpins: what a cold gas is made of."""
    length = torsion_count(carbons)

    def with_motif(motif: Torsions, start: int) -> str:
        return format_label(canonical(((0,) * start + motif + (0,) * length)[:length]))

    singles = [with_motif((1,), start) for start in range(length)]
    hairpins = [with_motif(HAIRPIN, start) for start in _hairpin_starts(length)]
    return list(dict.fromkeys([all_trans(carbons), *singles, *hairpins]))


def screened(carbons: int, seed: int, count: int) -> list[str]:
    """The distinct conformers for the cheap level."""
    return list(dict.fromkeys(_always_screened(carbons) + draws(carbons, seed, count)))


def corrected(carbons: int, seed: int, count: int) -> list[str]:
    """The same for the full level. They open the stream, so the cheap level has them too."""
    return list(dict.fromkeys([all_trans(carbons), *draws(carbons, seed, count)]))


def cheap_chance(label: str, carbons: int, count: int) -> float:
    """The probability, over seeds, that a label is among `screened`."""
    return 1.0 if label in _always_screened(carbons) else _chance_within(label, carbons, count)


def full_chance(label: str, carbons: int, count: int) -> float:
    """The probability, over seeds, that a label is among `corrected`."""
    return 1.0 if label == all_trans(carbons) else _chance_within(label, carbons, count)


def batch_labels(carbons: int, seed: int, batch: int) -> list[str]:
    """The conformers that this batch is the first to meet."""
    earlier = len(screened(carbons, seed, batch * BATCH_DRAWS)) if batch else 0
    return screened(carbons, seed, (batch + 1) * BATCH_DRAWS)[earlier:]


def planned_draws(carbons: int, target_mev: float) -> tuple[int, int]:
    """Cheap and full draws for a standard error at 300 K.

    n independent values of spread s leave an error of s/√n, so n = (s/target)² at each level.
    The counts follow from the chain length, not from the results, because stopping when the
    error looks small would bias both the mean and its error.
    """
    flexible = max(1, carbons - _STIFF_CARBONS)
    tail = max(1, flexible / (_FOLDING_CARBONS - _STIFF_CARBONS)) ** _TAIL_POWER
    cheap = _DRAWS_PER_EFFECTIVE * (_SPREAD_MEV * flexible * tail / target_mev) ** 2
    full = (_RESIDUAL_MEV * flexible / target_mev) ** 2 / _FULL_VARIANCE_SHARE
    batches = math.ceil(cheap / BATCH_DRAWS)
    if batches * BATCH_DRAWS > MAX_DRAWS:
        raise InputError(f"That error needs over {MAX_DRAWS:,} draws. Raise `target_stderr_meV`.")
    return batches * BATCH_DRAWS, max(_MIN_FULL_DRAWS, math.ceil(full))
