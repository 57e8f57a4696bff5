"""Which of a scan's peaks is given to which mode, and when that is left open."""

from dataclasses import replace

import numpy as np
import pytest
import scans
from computed_modes import modes_of
from fit_recovery import inputs_for, molecules

from posbind.api.fitting import fit_with
from posbind.config.schema import BEAMS
from posbind.laboratory.background import background_of
from posbind.laboratory.scan import Measured
from posbind.spectra.zeff import beam_profile
from posbind.units import MEV

BEAM = BEAMS["cbt"]
ENERGIES = np.arange(50, 320, 4.0) * MEV


def scan_of(*peaks):
    """Each peak is a place in meV and a height in counts."""
    shapes = [(beam_profile(ENERGIES - place * MEV, BEAM), height) for place, height in peaks]
    counts = 30 + sum(height * shape / shape.max() for shape, height in shapes)
    return Measured(ENERGIES, counts, np.sqrt(counts))


@pytest.mark.parametrize("places", [[], [900], [100], [100, 100, 240], list(range(0, 400, 3))])
def test_expected_places_move_the_backgrounds_freedom_and_add_none(places):
    plain = background_of(scan_of((150, 500)), BEAM, is_local=False)
    factors = plain.favouring(np.array(places) * MEV).sizes / plain.sizes
    assert np.mean(factors**2) == pytest.approx(1)
    assert factors.min() >= 0.5
    if places.count(100) > len(places) / 2:
        assert plain.places[factors.argmax()] / MEV == pytest.approx(100, abs=BEAM.sigma_meV)
    else:
        assert factors == pytest.approx(1, abs=0.01)


def test_a_combination_band_far_taller_than_the_ch_peak_does_not_rule_that_peak_out():
    # Bromoform's C–H stretch is at 377 meV. Its C–H bend, at 142, combines with 83 and with 67.
    scan = scan_of((377 - 130, 600), (142 + 83 - 130, 1800), (142 + 67 - 130, 900))
    inputs = inputs_for(molecules()["bromoform"][1], "cbt", None, 13 * MEV)
    # The tall peak could as well be the bend itself, so the scan alone leaves both ways open.
    alone, near = (fit_with(scan, inputs, near=guess)[0] for guess in (None, 100))
    assert pytest.approx(130, abs=3) in [alone.binding_meV, *alone.rival_binding_meV]
    assert "ambiguous" in alone.warnings[0]
    assert near.binding_meV == pytest.approx(130, abs=3)


@pytest.mark.parametrize("molecule", ["chloroform", "bromoform"])
def test_a_tall_band_where_no_fundamentals_add_up_is_not_taken_for_the_ch_peak(molecule):
    inputs = inputs_for(molecules()[molecule][1], "cbt", 140 * MEV, 15 * MEV)
    result, _ = fit_with(scan_of((377 - 130, 600), (210, 900)), inputs)
    assert result.binding_meV == pytest.approx(130, abs=3)


@pytest.mark.parametrize(
    ("by_scan", "by_guess", "is_open"),
    [(6, 5, True), (-3, 11, True), (11, -3, True), (10, 1, False), (0, 10, False)],
)
def test_two_slight_leads_do_not_rule_a_way_out(by_scan, by_guess, is_open):
    inputs = inputs_for(molecules()["bromoform"][1], "cbt", None, 13 * MEV)
    _, fitted = fit_with(scan_of((247, 600)), inputs)
    rival = replace(fitted, gaps=np.array([by_scan]), odds=np.array([by_scan + by_guess]))
    assert rival.is_close.tolist() == [is_open]


def test_the_true_way_is_tried_though_the_prediction_favours_others():
    # Acetonitrile's combination bands tower over its C–H peak, about three model errors away.
    (true, computed), generator = molecules()["acetonitrile"], np.random.default_rng(0)
    inputs = inputs_for(computed, "bgt", 232 * MEV, 17 * MEV)
    for _ in range(10):
        _, fitted = fit_with(scans.simulated(true, 180 * MEV, BEAMS["bgt"], generator), inputs)
        ways = np.ravel([fitted.chosen.solution.binding, *fitted.others]) / MEV
        assert np.abs(ways - 180).min() < 15


def test_an_unexplained_peak_is_held_against_the_peak_that_the_fit_rests_on():
    inputs = inputs_for(modes_of("acetone"), "cbt", 160 * MEV, 15 * MEV)
    peaks = (75, 3000), (225, 600)
    plain, further = (fit_with(scan_of(*peaks, (260, height)), inputs)[0] for height in (0, 400))
    assert plain.warnings == []
    assert "No fundamental explains the peak near 25" in further.warnings[-1]


def test_a_small_band_does_not_pass_in_silence_for_the_second_state_beside_a_taller_peak():
    inputs = inputs_for(modes_of("hexadecane"), "cbt", 280 * MEV, 17 * MEV)
    inputs = replace(inputs, predicted_second=70 * MEV)
    result, _ = fit_with(scan_of((82, 3000), (260, 300), (310, 60)), inputs, states=2)
    assert "No fundamental explains the peak near 25" in result.warnings[-1]
