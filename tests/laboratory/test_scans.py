"""`posbind fit` on scans that its own model did not make."""

import json
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import scans
from computed_modes import modes_of
from fit_recovery import inputs_for, molecules, recovery

import posbind
from posbind.api.fitting import fit_with
from posbind.cli import main
from posbind.config.schema import BEAMS
from posbind.errors import InputError
from posbind.laboratory.lineshape import lineshape
from posbind.laboratory.scan import Measured, measured_from, read_measured
from posbind.laboratory.scan_errors import Errors
from posbind.laboratory.scan_fit import check_result
from posbind.report.figures.fit import scan_panels
from posbind.report.scan_fit import fit_text
from posbind.spectra.zeff import zeff
from posbind.support.storage import read_table, write_table
from posbind.units import MEV
from posbind.vibrations.modes import mode_rows

SCANS = Path(__file__).parents[1] / "data/scans"
ERROR = 14 * MEV


def fit(scan, molecule, predicted, **options):
    """`predicted` is in meV, and is given a model error of 14."""
    measured = read_measured(SCANS / f"{scan}.csv") if isinstance(scan, str) else scan
    inputs = inputs_for(modes_of(molecule), "bgt", predicted and predicted * MEV, ERROR)
    return fit_with(measured, inputs, **options)[0]


def has(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("scan", "molecule", "truth", "options"),
    [
        ("benzene_eb132", "benzene", [132], {}),
        ("ccl4_eb55", "carbon-tetrachloride", [55], {}),
        ("acetone_eb170", "acetone", [170], {"resonances": "all"}),
        ("butane_eb37", "butane", [37], {}),
        ("propane_wide_beam_eb16", "propane", [16], {}),
        ("hexadecane_eb295_100", "hexadecane", [295], {}),
        ("hexadecane_eb295_100_weak2", "hexadecane", [295, 100], {"states": 2}),
        ("dodecane_eb225_10", "dodecane", [225, 10], {"states": 2}),
    ],
)
def test_scans_from_another_simulation_give_their_binding_energies(scan, molecule, truth, options):
    record = fit(scan, molecule, truth[0] + 14, **options).record
    for which, value in zip(("", "second_"), truth, strict=False):
        error = record[f"{which}total_error_meV"]
        assert error < 6
        assert abs(record[f"{which}binding_meV"] - value) < max(6, 2 * error)


@pytest.mark.parametrize(
    "options", [{}, {"resonances": "ch"}, {"resonances": "all"}, {"states": 2}]
)
def test_noise_is_refused(options):
    with pytest.raises(InputError, match="The data show no"):
        fit("flat_noise", "butane", 30, **options)


@pytest.mark.parametrize(("scan", "truth"), [("benzene_eb132", 132), ("acetone_eb170", 170)])
def test_a_prediction_three_errors_off_does_not_pull(scan, truth):
    below, right, above = (fit(scan, scan.split("_")[0], truth + 42 * n) for n in (-1, 0, 1))
    assert [below.binding_meV, above.binding_meV] == pytest.approx(
        [right.binding_meV] * 2, abs=0.05
    )
    assert [has(each, "disagrees with the predicted") for each in (below, right, above)] == [
        1,
        0,
        1,
    ]


def test_near_replaces_the_prediction():
    plain = fit("hexadecane_eb295_100", "hexadecane", 300)
    near = fit("hexadecane_eb295_100", "hexadecane", 300, near=110)
    assert (plain.binding_meV, near.binding_meV) == pytest.approx((295, 100), abs=8)
    assert has(near, "disagrees with the predicted 300")
    with pytest.raises(InputError, match="no binding energy"):
        fit("butane_eb37", "butane", 30, near=np.nan)


def test_a_method_that_gives_way_says_so():
    whole = read_measured(SCANS / "butane_eb37.csv")
    low = whole.at(whole.energies < 250 * MEV)
    result = fit(low, "butane", 30)
    assert (result.resonances, has(result, "lies outside this scan")) == ("all", True)
    assert has(fit(low, "butane", 30, resonances="ch"), "disagrees")


@pytest.mark.parametrize("resonances", ["ch", "all"])
def test_the_reduced_chi2_counts_the_constant_once(resonances):
    scan = read_measured(SCANS / "hexadecane_eb295_100.csv")
    inputs = inputs_for(modes_of("hexadecane"), "bgt", 300 * MEV, ERROR)
    solution = fit_with(scan, inputs, resonances)[1].final.solution
    model, values = solution.model, []
    # Each of these is the same fit, but for rounding.
    for step in range(20):
        same = model.solved(solution.parameters + 1e-9 * step)
        assert same.amounts[model.parts["constant"]].min() == 0
        values.append(Errors(same).reduced_chi2)
    assert values == pytest.approx([values[0]] * 20, rel=1e-4)
    assert 1 < len(model.measured.zeff) - solution.chi2 / values[0] < len(model.measured.zeff) / 2


def test_the_heights_are_at_their_minimum_however_the_rounding_falls():
    scan = read_measured(SCANS / "hexadecane_eb295_100.csv")
    inputs = inputs_for(modes_of("hexadecane"), "bgt", 300 * MEV, ERROR)
    solution = fit_with(scan, inputs, "all")[1].final.solution
    costs = [solution.model.solved(solution.parameters + 1e-11 * step).cost for step in range(200)]
    assert costs == pytest.approx([solution.cost] * 200, abs=1e-5)


def test_a_forced_ch_peak_keeps_its_rivals():
    modes = modes_of("hexane")
    scan = clean_scan(modes, 93, np.arange(50, 230, 4.0) * MEV)
    result = fit(scan, "hexane", None, resonances="ch")
    assert (result.resonances, has(result, "leave out --resonances ch")) == ("ch", True)
    assert pytest.approx(93, abs=3) in result.rival_binding_meV


@pytest.mark.parametrize("spoiled", [9999.0, np.nan])
@pytest.mark.parametrize("column", range(3))
def test_masked_points_are_left_out_with_a_note(column, spoiled):
    table = np.ma.array(np.column_stack([np.arange(50.0, 100, 10), np.arange(5), np.ones(5)]))
    table[2, column] = spoiled
    table[2, column] = np.ma.masked
    mixed = [own if own.mask.any() else own.tolist() for own in table.T]
    for arrays in (table, table.T, list(table), tuple(table.T), mixed):
        measured = measured_from(arrays)
        assert measured.zeff.tolist() == [0, 1, 3, 4]
        assert measured.notes == ("The mask leaves out 1 of the scan's 5 points.",)
    assert measured_from(table[3:].T[:2], "meV").notes == ()
    with pytest.raises(InputError, match="Every point"):
        measured_from(np.ma.masked_all((5, 3)))


def test_a_fit_to_computed_modes_without_a_ch_peak_warns(tmp_path):
    assert has(fit("ccl4_eb55", "carbon-tetrachloride", 60), "mostly wrong")
    computed = modes_of("carbon-tetrachloride")
    for modes, is_warned in ((computed, True), (replace(computed, errors=None), False)):
        write_table(table := tmp_path / "modes.csv", mode_rows(modes))
        result = posbind.fit_scan(
            SCANS / "ccl4_eb55.csv", "CCl4", "bgt", modes=table, near=60, directory=tmp_path
        )
        assert has(result, "mostly wrong") == is_warned


def clean_scan(modes, binding, energies):
    curve = zeff(energies, modes.energies, np.array([binding * MEV]), np.ones(1), BEAMS["bgt"])
    return Measured(energies, curve, np.full(len(curve), 0.01 * curve.max()))


def test_a_result_on_the_bound_is_refused():
    modes = modes_of("chloromethane")
    raised = replace(modes, energies=modes.energies + 15 * MEV)
    with pytest.raises(InputError, match="ends on its bound"):
        fit(clean_scan(raised, 10, np.arange(280, 440, 4.0) * MEV), "chloromethane", 10)


def test_a_result_that_needs_a_band_far_from_its_place_is_refused():
    scan = read_measured(SCANS / "butane_eb37.csv")
    fitted = fit_with(scan, inputs_for(modes_of("butane"), "bgt", None, ERROR), "all")[1]
    solution = fitted.final.solution
    check_result(solution, fitted.errors)
    moved = replace(solution, parameters=np.append(solution.parameters[:-1], 4.5))
    with pytest.raises(InputError, match=r"had to move the .* times its error"):
        check_result(moved, fitted.errors)


def test_a_pooled_gas_has_the_lineshape_of_its_conformers():
    modes, binding = modes_of("hexadecane"), np.arange(250.2, 350) * MEV
    populations, energies = np.full(100, 0.01), np.arange(20, 200, 3) * MEV
    pooled = lineshape(modes, BEAMS["cbt"], binding, populations)(energies, binding.mean())
    exact = zeff(energies, modes.energies, binding, populations, BEAMS["cbt"])
    assert pooled == pytest.approx(exact, abs=1e-3 * exact.max())


@pytest.mark.parametrize("binding", [290, 308])
def test_an_expected_peak_at_the_scans_start_is_fitted_with_a_warning(binding):
    modes, energies = modes_of("hexadecane"), np.arange(50, 400, 4.0) * MEV
    steps = np.linspace(-2.5, 2.5, 21)
    gas = (binding + 24 * steps) * MEV, np.exp(-(steps**2) / 2)
    curve = zeff(energies, modes.energies, *gas, BEAMS["bgt"])
    counts = 1.0 * np.random.default_rng(0).poisson(2000 * curve / curve.max() + 20)
    inputs = replace(inputs_for(modes, "bgt", 300 * MEV, ERROR), spread=24 * MEV)
    result = fit_with(Measured(energies, counts, np.sqrt(counts)), inputs)[0]
    assert (abs(result.binding_meV - binding) < 15, has(result, "one flank")) == (True, True)


@pytest.mark.parametrize("edge", [300, 330])
def test_the_edge_of_a_shelf_does_not_pass_for_a_peak(edge):
    energies = np.arange(50, 420, 4.0)
    counts = 100 + 400 / (1 + np.exp((energies - edge) / 8))
    shelf = fit(Measured(energies * MEV, counts, np.sqrt(counts)), "butane", 40)
    assert has(shelf, "edge of a shelf")
    assert not has(fit("butane_eb37", "butane", 40), "edge of a shelf")


def test_a_scan_without_errors_may_have_repeated_or_rounded_values():
    scan = replace(read_measured(SCANS / "benzene_eb132.csv"), errors=None)
    twice = scan.at(np.repeat(np.arange(len(scan.zeff)), 2))
    for changed in (twice, replace(scan, zeff=np.round(scan.zeff / 5000))):
        assert fit(changed, "benzene", 140).binding_meV == pytest.approx(132, abs=3)
    with pytest.raises(InputError, match="Only 1 energies"):
        fit(replace(scan, energies=0 * scan.energies + 0.01), "benzene", 140)


def test_the_wrong_beam_gets_a_warning():
    inputs = inputs_for(modes_of("butane"), "cbt", 30 * MEV, ERROR)
    assert has(fit_with(read_measured(SCANS / "butane_eb37.csv"), inputs)[0], "Check --beam")


def test_a_shelf_and_bands_beside_the_peak_enter_the_error():
    true, computed = molecules()["benzene"]
    inputs, generator = inputs_for(computed, "bgt", 132 * MEV, ERROR), np.random.default_rng(0)
    rough = scans.simulated(true, 132 * MEV, BEAMS["bgt"], generator)
    smooth = replace(clean_scan(true, 132, rough.energies), errors=None)
    errors = [fit_with(scan, inputs)[0].binding_error_meV for scan in (smooth, rough)]
    assert errors[1] > 2 * errors[0]


@cache
def recovered(beam, guess):
    return recovery(True, beam, guess, repeats=8, seed=0)


@pytest.mark.slow
@pytest.mark.parametrize(("beam", "guess"), [("bgt", "predicted"), ("cbt", "3 errors off")])
def test_the_default_fit_is_seldom_silently_far(beam, guess):
    assert recovered(beam, guess)["silently_far_percent"] < 1


MISLED = pytest.mark.xfail(strict=True, reason="a far prediction misassigns one scan in ten")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("beam", "guess"), [("bgt", "predicted"), pytest.param("cbt", "3 errors off", marks=MISLED)]
)
def test_the_default_fit_is_within_6_mev(beam, guess):
    assert recovered(beam, guess)["within_6_meV_percent"] >= 95


@pytest.fixture
def butane(tmp_path):
    write_table(tmp_path / "modes.csv", mode_rows(modes_of("butane")))
    return {
        "molecule": "butane",
        "beam": "bgt",
        "modes": tmp_path / "modes.csv",
        "directory": tmp_path,
    }


def test_python_takes_a_file_or_arrays_and_agrees_with_the_command(butane, tmp_path, capsys):
    path = SCANS / "butane_eb37.csv"
    table, from_file = np.loadtxt(path, delimiter=",", skiprows=1), posbind.fit_scan(path, **butane)
    for arrays in (table, tuple(table.T), (1000 * table[::-1, 0], *table[::-1, 1:].T)):
        assert posbind.fit_scan(arrays, **butane).binding_meV == pytest.approx(
            from_file.binding_meV, abs=0.01
        )
    assert not list(tmp_path.glob("*.png"))
    for wrong in ([1, 2, 3], (table[:, 0], table[1:, 1]), np.where(table > 2e4, np.nan, table)):
        with pytest.raises(InputError, match=r"arrays of equal length|not finite"):
            posbind.fit_scan(wrong, **butane)

    options = [text for key, value in butane.items() for text in (f"--{key}", str(value))]
    command = ["fit", str(path), *options, "--plot", str(tmp_path / "fit"), "--range", "200", "420"]
    assert main([*command, "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert record["binding_meV"] == pytest.approx(from_file.binding_meV, abs=0.3)
    assert "second_binding_meV" not in record
    assert main(command) == 0
    text = capsys.readouterr().out
    for words in ("method: the C–H peak", "rests on: the C–H stretch", "predicted", "measured: 37"):
        assert words in text
    assert "measured: 37 meV (Surko" in text
    (sheet := tmp_path / "ours.csv").write_text("name,Eb (meV),source\nbutane,39 ± 2,Logbook\n")
    theirs = posbind.fit_scan(path, **butane, config={"measurements": str(sheet)})
    assert "measured: 39 ± 2 meV (Logbook)" in fit_text(theirs)
    rows = read_table(tmp_path / "fit.csv")
    assert list(rows[0]) == ["panel", "series", "x_axis", "y_axis", "x", "y", "y_error"]
    assert sum(row["series"] == "measured" for row in rows) == len(table)
    assert not any("$" in cell for row in rows for cell in row.values())


def test_energies_where_no_resonance_can_be_are_refused_or_left_out(butane):
    table = np.loadtxt(SCANS / "butane_eb37.csv", delimiter=",", skiprows=1)
    for factor, words in ((-1, "No resonance can lie"), (1000, "Check the energy unit")):
        with pytest.raises(InputError, match=words):
            posbind.fit_scan(table * [factor, 1, 1], **butane, unit="eV")
    longer = np.vstack([table, [[energy, *table[-1, 1:]] for energy in (2, 500)]])
    plain, cut = (posbind.fit_scan(each, **butane, unit="eV") for each in (table, longer))
    assert cut.binding_meV == plain.binding_meV
    assert has(cut, f"2 of the {len(longer)} points lie above 1 eV")


def test_the_plot_shows_the_whole_scan_with_the_window_and_the_modes():
    scan = read_measured(SCANS / "butane_eb37.csv")
    result, fitted = fit_with(scan, inputs_for(modes_of("butane"), "bgt", None, ERROR))
    panel, _ = scan_panels(fitted, "")
    assert len(panel.curves[0].x) == len(scan.zeff) > result.n_points
    assert panel.shaded[0] < result.peak_meV < panel.shaded[1]
    assert len(panel.marks) > 4
    assert not has(result, "mostly wrong")
    assert all(label.endswith(" cm⁻¹") for _, label in panel.marks if label)
    assert f"C–H stretch, which peaks at {result.peak_meV:.0f} meV" in fit_text(result)
