"""Each fit recovers the constants that its data were made with."""

import numpy as np
import pytest

from posbind.fitting.cutoff_radii import PRIOR, ThermalResponse, fit_radii
from posbind.fitting.model_charges import fit_model_charges
from posbind.fitting.response import NODES, Response
from posbind.positron.states import solve_positron
from posbind.positron.surrogate import cheap_binding
from posbind.units import MEV


def toy(strength):
    """One state, bound by strength/ρ⁴ less a constant."""
    terms = -strength * NODES[None, :, None, None] ** -4.0
    return ThermalResponse(np.ones(1), [Response(["Cl"], np.full((1, 1), 20 * MEV), terms)])


def test_the_radii_follow_the_data_where_there_are_any_and_the_prior_elsewhere():
    responses = [toy(strength) for strength in np.linspace(0.1, 0.4, 12)]
    radii = fit_radii([(r, r.binding_mev({"chlorine": 2.0})) for r in responses])
    assert radii == pytest.approx(PRIOR | {"chlorine": 2.0}, abs=1e-3)


def test_the_fitted_charges_carry_over_to_another_conformer(density_of):
    training = [density_of(*case) for case in (("CCCC", "g+"), ("CCCCC", "tt"))]
    pairs = [
        (density, solve_positron(density, study.positron).binding) for study, density in training
    ]
    charges = np.array(fit_model_charges(pairs)["charges"])
    study, density = density_of("CCCC", "t")
    alpha, rho = np.array(study.positron.alpha_au), np.array(study.positron.rho_bohr)
    cheap = cheap_binding(density.geometry, alpha, rho, charges)
    assert cheap / MEV == pytest.approx(
        solve_positron(density, study.positron).binding / MEV, abs=1
    )
