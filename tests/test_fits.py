"""Each fit recovers the constants that its data were made with."""

import numpy as np
import pytest
from conftest import make_subject
from workdir import ROOT

from posbind.conformers.search import search_conformers
from posbind.fitting.cutoff_radii import PRIOR, cross_validated_fit, fit_radii, thermal_response
from posbind.fitting.model_charges import fit_model_charges
from posbind.fitting.response_constants import TERMS, fit_response
from posbind.fitting.sensitivity import NODES, Sensitivity, ThermalSensitivity
from posbind.molecules.measured import measurements
from posbind.package_data import fitted
from posbind.positron.accuracy import model_error_mev
from posbind.positron.states import solve_positron
from posbind.positron.surrogate import cheap_binding
from posbind.storage import read_table
from posbind.units import MEV


def toy(strength):
    """One state, bound by strength/ρ⁴ less a constant."""
    terms = -strength * NODES[None, :, None, None] ** -4.0
    return ThermalSensitivity(np.ones(1), [Sensitivity(["Cl"], np.full((1, 1), 20 * MEV), terms)])


def test_the_radii_follow_the_data_where_there_are_any_and_the_prior_elsewhere():
    responses = [toy(strength) for strength in np.linspace(0.1, 0.4, 12)]
    radii = fit_radii([(r, r.binding_mev({"chlorine": 2.0})) for r in responses])
    assert radii == pytest.approx(PRIOR | {"chlorine": 2.0}, abs=1e-3)


def test_the_released_cross_validation_keeps_a_left_out_molecule_out():
    measured = {m.name: m.binding_meV for m in measurements() if m.fixed_the_radii}
    first, second = sorted(measured, key=measured.get)[-2:]
    exact = {name: toy((measured[name] + 20) * MEV * 2.0**4) for name in (first, second)}
    fit, rows = cross_validated_fit(exact | {first: toy(0.3)}, {"propane": 1.0})
    rows = {row["molecule"]: row for row in rows}
    assert set(rows) == {first, second, "propane"}
    assert rows[first]["leave_one_out_meV"] == pytest.approx(0.3 / 2.0**4 / MEV - 20, rel=0.02)
    assert fit["errors"]["alkane"] == {"count": 1, "rms_meV": abs(rows["propane"]["error_meV"])}


def test_the_released_thermal_response_gives_the_solvers_binding_energy(density_of):
    subject, density = density_of("C#N")
    found = search_conformers(subject.molecule.mol, subject.search)
    response = thermal_response(subject.molecule, subject.averaging(300), found, [density])
    full = solve_positron(density, make_subject("C#N", model="atoms").positron).binding[0] / MEV
    assert response.binding_mev(fitted("cutoff_radii")["rho_bohr"]) == pytest.approx(full, abs=0.1)


def test_the_fitted_charges_give_the_binding_energies_that_they_were_fitted_to(density_of):
    training = [density_of(*case) for case in (("CCCC", "g+"), ("CCCCC", "tt"))]
    pairs = [
        (density, solve_positron(density, subject.positron).binding)
        for subject, density in training
    ]
    charges = np.array(fit_model_charges(pairs)["charges"])
    for (subject, _), (density, full) in zip(training, pairs, strict=True):
        alpha, rho = np.array(subject.positron.alpha_au), np.array(subject.positron.rho_bohr)
        cheap = cheap_binding(density.geometry, alpha, rho, charges)
        assert cheap / MEV == pytest.approx(full / MEV, abs=1)


def made_up(generator, truth):
    """One state for each molecule, with random terms, and the binding energy that `truth` gives."""
    terms = -generator.uniform(0.5, 1.5, len(TERMS)) * np.where(
        np.arange(len(TERMS)) < 3, 0.01, 0.2
    )
    chosen = terms[[TERMS.index(name) for name in truth]]
    conformer = Sensitivity(TERMS, np.full((1, 1), 0.005), terms[:, None, None])
    return ThermalSensitivity(np.ones(1), [conformer]), -(0.005 + chosen @ [*truth.values()]) / MEV


def test_the_response_fit_finds_its_variant_and_keeps_a_left_out_molecule_out():
    generator, truth = (
        np.random.default_rng(0),
        {"polarization 0.8": 1.1, "positronium 0.0001 0.5": 0.025},
    )
    responses, measured = {}, {}
    for name in "01234567":
        responses[name], measured[name] = made_up(generator, truth)
    fit = fit_response(responses, measured)
    assert list(fit["constants"].values()) == pytest.approx([1.1, 0.025, 0.8, 1e-4, 0.5])
    spoiled = fit_response(responses, measured | {"3": measured["3"] + 200})
    assert spoiled["leave_one_out_meV"]["3"] == pytest.approx(measured["3"], abs=0.02)
    assert spoiled["fitted_meV"]["3"] > measured["3"] + 10


def test_the_stated_errors_cover_the_left_out_molecules():
    rows = [row for row in read_table(ROOT / "docs/data/parity.csv") if row["error_meV"]]
    molecules = {m.name: m.molecule for m in measurements()}
    for model in ("atoms", "response"):
        pulls = np.array(
            [
                abs(float(row["error_meV"]))
                / model_error_mev(
                    molecules[row["molecule"]], model, float(row["leave_one_out_meV"])
                )
                for row in rows
                if row["model"] == model
            ]
        )
        assert 0.55 < np.mean(pulls <= 1) < 0.8
        assert np.mean(pulls <= 2) >= 0.9
