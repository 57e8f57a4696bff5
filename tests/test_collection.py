"""From solved conformers to an ensemble: what weights them, and which of them are one."""

from dataclasses import replace

import pytest
from conftest import make_study

from posbind.conformers.selection import select
from posbind.conformers.start import search_molecule, starting_geometry
from posbind.positron.solution import Solution
from posbind.thermal.collection import Solved, collect_ensemble, curve_warnings
from posbind.thermal.curve import temperature_curve
from posbind.units import MEV

BOUND = Solution([50.0], [1e-3], [4e-3], [5.0], [], {}, False, 0.0)


def collected(study, found, moved_to=None, energies=None):
    """`moved_to` says where optimization took a conformer, and `energies` what it then had."""
    settings = study.averaging(300)
    selection = select(study.molecule, settings, found)
    solved = {}
    for label in selection.labels:
        geometry, energy = starting_geometry(
            study.molecule, (moved_to or {}).get(label, label), found
        )
        solved[label] = Solved(geometry, energies[label] * MEV if energies else energy, BOUND)
    return collect_ensemble("x", study.molecule, settings, selection, solved, found, {})


@pytest.fixture(scope="module")
def dichloroethane():
    study = make_study("ClCCCl", geometry="hf")
    return study, search_molecule(study.molecule, study.search)


def test_two_conformers_that_relax_into_one_count_once(dichloroethane):
    ensemble = collected(*dichloroethane, moved_to={"c2": "c1"})
    assert [(c.label, c.degeneracy) for c in ensemble.conformers] == [("c1", 1)]
    assert "c2 relaxed into another conformer" in ensemble.warnings[0]


def test_optimization_may_reorder_them(dichloroethane):
    ensemble = collected(*dichloroethane, energies={"c1": 0, "c2": -10})
    assert [(c.label, c.degeneracy) for c in ensemble.conformers] == [("c2", 2), ("c1", 1)]
    assert [c.energy_meV for c in ensemble.conformers] == pytest.approx([0, 10])


@pytest.mark.parametrize(
    ("ensemble", "source"), [("sample", "gauche_count"), ("all", "hartree_fock")]
)
def test_a_sample_names_the_energies_that_it_was_drawn_by(ensemble, source):
    assert collected(make_study("CCCCCCC", ensemble=ensemble), {}).energies == source


def test_a_curve_has_the_searchs_warnings_where_they_hold(dichloroethane):
    study, found = dichloroethane
    found = found | {"c2": replace(found["c2"], explored=False)}
    anchor, settings = collected(study, found), study.averaging(300)
    rows = temperature_curve(
        [anchor], [1], lambda t, xi: curve_warnings(anchor, found, settings, t, xi)
    )
    warnings = {row["temperature_K"]: row["warnings"] for row in rows}
    assert warnings[0] == ""
    assert ["search_attempts" in warnings[t] for t in (300, 1000)] == [True, True]
    assert ["search_window_meV" in warnings[t] for t in (300, 1000)] == [False, True]
