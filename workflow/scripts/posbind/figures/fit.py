"""A fitted peak: data, fit and residuals."""

import numpy as np

from posbind.figures.chart import BEAM_ENERGY, Curve, Panel
from posbind.spectra.fit import Lineshape, PeakFit
from posbind.spectra.measured import Measured
from posbind.units import MEV


def fit_panels(measured: Measured, shape: Lineshape, fit: PeakFit, name: str) -> list[Panel]:
    energies, values = measured.energies[fit.used], measured.zeff[fit.used]
    errors = None if measured.errors is None else measured.errors[fit.used]
    smooth = np.linspace(energies[0], energies[-1], 300)
    line, at_points = (
        fit.amplitude * shape(e, fit.binding) + fit.background for e in (smooth, energies)
    )
    title = (
        f"{name}: $\\varepsilon_b$ = {fit.binding / MEV:.1f} ± {fit.binding_error / MEV:.1f} meV"
    )
    peak = [
        Curve("measured", energies / MEV, values, "open points", errors, look=0),
        Curve("fit", smooth / MEV, line, look=1),
    ]
    residuals = [
        Curve("residual", energies / MEV, values - at_points, "open points", errors, look=0),
        Curve("_zero", smooth[[0, -1]] / MEV, [0, 0], look=1),
    ]
    return [
        Panel(BEAM_ENERGY, "$Z_\\mathrm{eff}$", peak, title),
        Panel(BEAM_ENERGY, "Measured minus fit", residuals, legend=False),
    ]
