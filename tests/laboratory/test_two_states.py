"""`posbind fit --states 2`, on simulated spectra."""

import json

import numpy as np
import pytest
from fit_recovery import two_state_recovery

from posbind.api.fit_inputs import FitInputs
from posbind.api.fitting import fit_with
from posbind.cli import main
from posbind.config.schema import BEAMS
from posbind.errors import InputError
from posbind.laboratory.lineshape import lineshape
from posbind.laboratory.scan import Measured
from posbind.spectra.zeff import zeff
from posbind.units import MEV
from posbind.vibrations.modes import Modes

# Like a long alkane's: rocks, wags, bends and, above 300 meV, the C–H stretches.
ENERGIES = np.array([30, 60, 90, 95, 110, 125, 135, 155, 162, 170, 180, 183, *range(354, 368, 2)])
MODES = Modes(ENERGIES * MEV, ENERGIES > 300)
GRID = np.arange(10, 400, 4.0) * MEV
ONE = np.ones(1)


def noisy(clean, generator, with_errors=True):
    errors = 0.02 * clean.max() + (0.02 * clean if with_errors else 0 * clean)
    values = generator.normal(clean + 0.1 * clean.max(), errors)
    return Measured(GRID, values, errors if with_errors else None)


def found(clean):
    """Without a prediction."""
    inputs = FitInputs(None, lineshape(MODES, BEAMS["bgt"]), np.full(len(ENERGIES), MEV), None, [])
    return fit_with(noisy(clean, np.random.default_rng(0)), inputs, states=2)[0]


@pytest.mark.parametrize(
    ("beam", "ratios", "count"),
    [
        ("bgt", (20, 30), 3),
        pytest.param("bgt", (0.5, 30), 40, marks=pytest.mark.slow),
        pytest.param("cbt", (0.5, 30), 40, marks=pytest.mark.slow),
    ],
)
def test_unequal_peaks_are_found_and_their_errors_cover_the_truth(beam, ratios, count):
    row = two_state_recovery(beam, ratios, count, seed=0)
    assert min(value for key, value in row.items() if key.endswith("percent")) >= 90


def test_bright_modes_under_the_first_peak_stay_within_its_error():
    """The second state's bends lie at the first peak's upper edge, and would pull it there."""
    heights = np.select([ENERGIES < 150, ENERGIES < 300], [0.3, 2.0], 1.0)
    truth = np.array([290, 85]) * MEV
    fit = found(zeff(GRID, MODES.energies, truth, np.ones(2), BEAMS["bgt"], heights))
    assert abs(fit.binding_meV - 290) < 2 * fit.total_error_meV
    assert abs(fit.second_binding_meV - 85) < 2 * fit.second_total_error_meV


@pytest.mark.parametrize(("binding", "spread"), [(280, 0), (225, 10), (225, 20)])
def test_a_tall_peak_is_not_split_in_two(binding, spread):
    steps = np.linspace(-2.5, 2.5, 21)
    shares = np.exp(-(steps**2) / 2)
    gas = (binding + spread * (steps + steps**2 / 4)) * MEV, shares / shares.sum()
    with pytest.raises(InputError, match="no two clear C–H peaks"):
        found(zeff(GRID, MODES.energies, *gas, BEAMS["bgt"]))


def fitted(folder, capsys, clean, *more):
    measured = noisy(clean, np.random.default_rng(0))
    table = np.column_stack([GRID / MEV, measured.zeff, measured.errors])
    np.savetxt(folder / "scan.txt", table)
    np.savetxt(folder / "modes.txt", ENERGIES, header="energy (meV)")
    files = [str(folder / "scan.txt"), "--modes", str(folder / "modes.txt")]
    options = ["--molecule", "hexadecane", "--beam", "cbt", "--directory", str(folder)]
    return main(["fit", *files, *options, "--states", "2", *more]), capsys.readouterr()


def test_the_command_gives_both_binding_energies(tmp_path, capsys):
    clean = zeff(GRID, MODES.energies, np.array([310, 100]) * MEV, np.ones(2), BEAMS["cbt"])
    status, output = fitted(tmp_path, capsys, clean, "--json")
    record = json.loads(output.out)
    assert status == 0
    for name, truth in (("binding", 310), ("second_binding", 100)):
        assert abs(record[f"{name}_meV"] - truth) < min(3, 3 * record[f"{name}_error_meV"])
    status, output = fitted(tmp_path, capsys, clean, "--resonances", "all")
    assert (status, "Leave out --resonances all" in output.err) == (1, True)


@pytest.mark.parametrize("more", [(), ("--near", "270")])
def test_a_strong_lower_mode_that_passes_for_a_deeper_state_gets_a_warning(more, tmp_path, capsys):
    heights = np.where((ENERGIES > 175) & (ENERGIES < 200), 6.0, 1.0)
    clean = zeff(GRID, MODES.energies, 90 * MEV * ONE, ONE, BEAMS["cbt"], heights)
    _, output = fitted(tmp_path, capsys, clean, *more)
    second = float(output.out.split("second state: ")[1].split()[0])
    assert second == pytest.approx(90, abs=2)
    assert f"One state at {second:.0f} meV fits about equally well" in output.err
