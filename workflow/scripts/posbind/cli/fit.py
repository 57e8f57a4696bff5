"""`posbind fit`."""

from argparse import Namespace
from pathlib import Path

from posbind.cli.computed import latest
from posbind.config.project import parse_config
from posbind.config.reading import read_yaml
from posbind.config.schema import BEAMS, format_temperature, parse_temperature
from posbind.errors import InputError, nearest
from posbind.figures.chart import chart_rows, save_chart
from posbind.figures.fit import fit_panels
from posbind.settings import Beam
from posbind.spectra.fit import Lineshape, fit_peak, lineshape
from posbind.spectra.measured import read_measured
from posbind.spectra.modes import read_modes
from posbind.storage import Record, write_table
from posbind.thermal.average import thermal_average
from posbind.thermal.ensemble import read_ensemble
from posbind.units import MEV

POOR_CHI2 = 2.0


def _beam(directory: Path, molecule: str, name: str) -> Beam:
    beams, config = BEAMS, directory / "config/config.yaml"
    if config.exists():
        project = parse_config(read_yaml(config), directory)
        beams = project.studies.get(molecule, project).options.beams
    if name not in beams:
        raise InputError(f"Unknown beam {name!r}. {nearest(name, beams)} Add new ones to {config}.")
    return beams[name]


def _lineshape(options: Namespace) -> Lineshape:
    path = latest(options.directory, options.molecule, "frequencies.json")
    modes, beam = read_modes(path), _beam(options.directory, path.parent.name, options.beam)
    if options.broaden is None:
        return lineshape(modes, beam)
    kelvin = format_temperature(parse_temperature(options.broaden))
    ensemble = read_ensemble(
        latest(options.directory, options.molecule, f"T{kelvin}/ensemble.json", kelvin)
    )
    average = thermal_average(ensemble)
    return lineshape(modes, beam, average.binding * MEV, average.populations)


def run(options: Namespace) -> tuple[Record, str]:
    png = (
        options.plot or options.spectrum.with_name(f"{options.spectrum.stem}_fit.png")
    ).with_suffix(".png")
    if png.with_suffix(".csv").resolve() == options.spectrum.resolve():
        raise InputError(
            f"The plot's data would overwrite {options.spectrum}. Choose another --plot."
        )
    measured, shape = read_measured(options.spectrum, options.unit), _lineshape(options)
    fit = fit_peak(measured, shape)
    panels = fit_panels(measured, shape, fit, options.molecule)
    save_chart(panels, png, columns=1)
    write_table(png.with_suffix(".csv"), chart_rows(panels))
    is_poor = fit.reduced_chi2 is not None and fit.reduced_chi2 > POOR_CHI2
    record = {
        "binding_meV": fit.binding / MEV,
        "binding_error_meV": fit.binding_error / MEV,
        "amplitude": fit.amplitude,
        "amplitude_error": fit.amplitude_error,
        "background": fit.background,
        "background_error": fit.background_error,
        "reduced_chi2": fit.reduced_chi2,
        "n_points": int(fit.used.sum()),
        "plot": str(png),
        "warnings": ["The fit is poor, so its error is too small. Check --beam, or try --broaden."]
        * is_poor,
    }
    quality = (
        "errors from the scatter"
        if fit.reduced_chi2 is None
        else f"reduced chi² {fit.reduced_chi2:.2f}"
    )
    lines = [
        f"binding energy: {fit.binding / MEV:.2f} ± {fit.binding_error / MEV:.2f} meV",
        f"amplitude: {fit.amplitude:.4g} ± {fit.amplitude_error:.2g}",
        f"background: {fit.background:.4g} ± {fit.background_error:.2g}",
        f"{fit.used.sum()} points, {quality}; plot in {png}",
    ]
    return record, "\n".join(lines)
