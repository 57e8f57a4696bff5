"""The model of a scan, and its least squares.

Z_eff = Σ height · band + a smooth background + further resonances. The heights are linear and never
negative. `Parameters` holds the rest. All but ε_b and the bands' heights pay in χ² for leaving
their usual values, so what the data leave open of them enters the error of ε_b.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import least_squares

from posbind.laboratory.background import Background
from posbind.laboratory.bands import Bands
from posbind.laboratory.lineshape import Lineshape
from posbind.laboratory.nonnegative import nonnegative
from posbind.laboratory.scan import Measured
from posbind.units import MEV, Array

WEAKEST = 0.1 * MEV
# The doubts in the logarithms of the beam's two widths together, of σ alone, and of the spread.
_WIDER, _BLURRED, _STRETCHED = 0.15, 0.15, 0.4
_BRIGHTNESS_DOUBT = 0.4
# A band may stand this many times higher than the scan, as one that lies beyond its end does.
_TALLEST = 10.0
_STEP = 1e-3


class Parameters(NamedTuple):
    """The parts of one vector. All but the first are in units of their doubts, and usually 0."""

    # One for each state: its ε_b in meV, a further width, and a factor on its conformers' spread.
    binding: np.ndarray
    blurred: np.ndarray
    stretched: np.ndarray
    # One each: a factor on the beam's widths, and how far a band's modes follow their intensities.
    wider: np.ndarray
    brightness: np.ndarray
    # One for each band.
    shifts: np.ndarray


@dataclass(frozen=True, eq=False)
class Solution:
    """`amounts` are those of the bands, state by state, then of the background's parts."""

    model: "ScanModel"
    parameters: Array
    amounts: Array
    residuals: Array

    @property
    def cost(self) -> float:
        """χ², with what the parameters pay."""
        return float(self.residuals @ self.residuals)

    @property
    def chi2(self) -> float:
        return float((self.residuals[: len(self.model.measured.zeff)] ** 2).sum())

    @property
    def binding(self) -> Array:
        return self.model.split(self.parameters).binding * MEV

    @property
    def shifts(self) -> Array:
        """Of each band, in its errors."""
        return self.model.split(self.parameters).shifts

    @property
    def heights(self) -> Array:
        """[state, band], as multiples of Z̃_eff."""
        return self.amounts[self.model.parts["bands"]].reshape(len(self.model.shapes), -1)

    @property
    def shapes(self) -> list[Lineshape]:
        """With their fitted widths."""
        return self.model.shapes_at(self.parameters)

    @property
    def places(self) -> Array:
        """[state, band]: the energy of the resonance."""
        bands = self.model.bands
        return np.asarray(bands.centres + self.shifts * bands.errors - self.binding[:, None])

    def terms(self, energies: Array) -> Array:
        """[energy, one of the amounts]. Their sum is the fitted curve."""
        return self.model.columns(self.parameters, energies) * self.amounts


@dataclass(frozen=True, eq=False)
class ScanModel:
    """`measured` must have errors, and `shapes` has one for each state.

    `spread` is that of the conformers, where the shapes leave it out. `roughness` multiplies the
    sizes of the further resonances. `unevenness` is how far each state's lower bands may differ in
    height: without it, the second state's could stand in for the first state's peak.
    """

    measured: Measured
    shapes: tuple[Lineshape, ...]
    bands: Bands
    background: Background
    spread: float = 0.0
    roughness: float = 1.0
    unevenness: tuple[float, ...] = ()

    @cached_property
    def parts(self) -> dict[str, slice]:
        """Where each kind lies among the amounts. The constant has one for each sign."""
        counts = {
            "bands": len(self.shapes) * len(self.bands.errors),
            "constant": 2,
            "smooth": len(self.background.step_sizes),
            "resonances": len(self.background.sizes),
        }
        ends = np.cumsum(list(counts.values())).tolist()
        return {
            name: slice(end - counts[name], end) for name, end in zip(counts, ends, strict=True)
        }

    @property
    def _weights(self) -> Array:
        assert self.measured.errors is not None
        return 1 / self.measured.errors[:, None]

    def start(self, binding: Array) -> Array:
        rest = 2 * len(self.shapes) + 2 + len(self.bands.errors)
        return np.concatenate([binding / MEV, np.zeros(rest)])

    def assigned(self, binding: Array) -> "ScanModel":
        """With the further resonances that these binding energies lead one to expect."""
        highest = self.bands.centres.max() - binding.min()
        return replace(self, background=self.background.beneath(highest))

    def with_combinations(self, binding: float) -> "ScanModel":
        """With further resonances likelier at this state's overtones and combination bands."""
        energies = self.bands.modes.energies
        places = (energies[:, None] + energies)[np.triu_indices(len(energies))] - binding
        return replace(self, background=self.background.favouring(places[places > 0]))

    def split(self, parameters: np.ndarray) -> Parameters:
        return Parameters(*np.split(parameters, np.cumsum([len(self.shapes)] * 3 + [1, 1])))

    def shapes_at(self, parameters: Array) -> list[Lineshape]:
        named, shapes = self.split(parameters), []
        factor = np.exp(named.wider[0] * _WIDER)
        for shape, blurred, stretched in zip(self.shapes, *named[1:3], strict=True):
            theta, sigma = shape.beam.theta_meV, shape.beam.sigma_meV
            spread = max(self.spread, shape.spread) / MEV
            doubt = np.hypot(_BLURRED, np.log(np.hypot(1, spread / sigma)))
            widths = {
                "theta_meV": theta * factor,
                "sigma_meV": sigma * factor * np.exp(blurred * doubt),
            }
            beam = shape.beam.model_copy(update=widths)
            offsets = shape.offsets * np.exp(stretched * _STRETCHED)
            shapes.append(replace(shape, beam=beam, offsets=offsets))
        return shapes

    def _band_columns(self, parameters: Array, energies: Array) -> Array:
        bands, named = self.bands, self.split(parameters)
        modes = bands.modes.energies + bands.members @ (named.shifts * bands.errors)
        shares = bands.shares(bands.usual_brightness + _BRIGHTNESS_DOUBT * named.brightness[0])
        # A threshold is as soft as its mode's energy is uncertain, so χ² has no step there.
        softness = bands.members @ bands.errors
        states = zip(self.shapes_at(parameters), named.binding * MEV, strict=True)
        return np.hstack([s.by_mode(energies, at, modes, softness) @ shares for s, at in states])

    def _other_columns(self, energies: Array) -> Array:
        constant, background = np.tile([1.0, -1.0], (len(energies), 1)), self.background
        return np.hstack([constant, background.smooth(energies), background.resonances(energies)])

    def columns(self, parameters: Array, energies: Array) -> Array:
        return np.hstack([self._band_columns(parameters, energies), self._other_columns(energies)])

    @cached_property
    def _fixed_columns(self) -> Array:
        return self._other_columns(self.measured.energies) * self._weights

    def _system(self, parameters: Array) -> Array:
        """Rows for the points, and then for what the amounts pay."""
        background, span = self.background, np.ptp(self.measured.zeff) + 1 / self._weights.min()
        width = (background.beam.theta_meV + 2.5 * background.beam.sigma_meV) * MEV
        open_by = np.maximum(self.bands.centres - parameters[: len(self.shapes), None] * MEV, width)
        ratios = np.sqrt(parameters[: len(self.shapes), None] * MEV / open_by)
        summits = ratios * self.bands.members.sum(axis=0) / width
        costs = [summits.ravel() / (_TALLEST * span), [1e-6 / span] * 2]
        costs += [1 / background.step_sizes, 1 / (self.roughness * background.sizes)]
        bands = self._band_columns(parameters, self.measured.energies) * self._weights
        rows = [np.hstack([bands, self._fixed_columns]), np.diag(np.concatenate(costs))]
        # The lower bands are held to their mean, and that ten times less firmly to zero.
        if self.unevenness and (lower := len(self.bands.errors) - 1):
            uneven = np.pad(np.eye(lower) - 0.9 / lower, ((0, 0), (1, 0)))
            states = block_diag(*(uneven / size for size in self.unevenness))
            rows.append(np.pad(states, ((0, 0), (0, self._fixed_columns.shape[1]))))
        return np.vstack(rows)

    def solved(self, parameters: Array, allowed: np.ndarray | bool = True) -> Solution:
        """With the best amounts at these parameters. Those that are not `allowed` are zero."""
        system = self._system(parameters)
        values = np.zeros(len(system))
        values[: len(self._weights)] = self.measured.zeff * self._weights[:, 0]
        norms, amounts = np.linalg.norm(system, axis=0), np.zeros(system.shape[1])
        used = np.broadcast_to(allowed, norms.shape)
        # The small square system has the same minimum, and takes less time.
        *square, _ = np.linalg.qr(np.column_stack([system[:, used] / norms[used], values]), "r")
        best = nonnegative(np.array(square)[:, :-1], np.array(square)[:, -1])
        amounts[used] = best / norms[used]
        # Rounding can leave both signs of the constant, and a covariance with both is singular.
        amounts[self.parts["constant"]] -= amounts[self.parts["constant"]].min()
        residuals = np.concatenate([system @ amounts - values, parameters[len(self.shapes) :]])
        return Solution(self, parameters, amounts, residuals)

    def slopes(self, solution: Solution) -> tuple[Array, Array]:
        """Of the residuals, by the parameters and by the amounts."""
        at, energies, count = solution.parameters, self.measured.energies, len(self.shapes)
        here, by_parameter = (
            self._band_columns(at, energies),
            np.zeros((len(solution.residuals), len(at))),
        )
        # Each state and each band has columns of its own, so one step serves a whole part.
        parts = self.split(np.arange(len(at)))
        axes: list[tuple[int, ...]] = [(2,), (2,), (2,), (1, 2), (1, 2), (1,)]
        for indices, summed in zip(parts, axes, strict=True):
            moved = self._band_columns(at + _STEP * np.isin(np.arange(len(at)), indices), energies)
            change = ((moved - here) * self._weights / _STEP).reshape(-1, *solution.heights.shape)
            slope = (change * solution.heights).sum(axis=summed)
            by_parameter[: len(energies), indices] = slope.reshape(len(energies), -1)
        by_parameter[count - len(at) :, count:] = np.eye(len(at) - count)
        return by_parameter, np.pad(self._system(at), ((0, len(at) - count), (0, 0)))

    def refined(self, start: Array, tolerance: float = 1e-3) -> Solution:
        """The nearest minimum, by variable projection with Kaufman's Jacobian."""
        last = [self.solved(start)]

        def at(parameters: Array) -> Solution:
            if not np.array_equal(parameters, last[0].parameters):
                last[0] = self.solved(parameters.copy())
            return last[0]

        def jacobian(parameters: Array) -> Array:
            by_parameter, by_amount = self.slopes(solution := at(parameters))
            free = np.linalg.qr(by_amount[:, solution.amounts > 0])[0]
            return np.asarray(by_parameter - free @ (free.T @ by_parameter))

        # The search's first step is as long as its start is far from zero.
        count, lower = len(self.shapes), np.full(len(start), -10.0)
        upper = -lower
        lower[:count], upper[:count] = WEAKEST / MEV / 2, self.bands.modes.energies.max() / MEV
        found = least_squares(
            lambda step: at(start + step).residuals,
            np.zeros(len(start)),
            lambda step: jacobian(start + step),
            bounds=(np.minimum(lower - start, -1e-6), np.maximum(upper - start, 1e-6)),
            x_scale=np.where(np.arange(len(start)) < count, 3.0, 1.0),
            ftol=tolerance,
            max_nfev=300,
        )
        return at(start + found.x)
