from posbind.electronic.vibrations import read_force_constants
from posbind.fitting.measured_shapes import check_shape
from posbind.fitting.molecules import fundamentals
from posbind.fitting.scale_factors import fit_scale_factors
from posbind.running import rule
from posbind.spectra.force_field import ForceField
from posbind.storage import write_json, write_table

with rule(job) as header:
    measured, constants = fundamentals(), map(read_force_constants, job.input.hessians)
    data = [
        (ForceField(molecule, own), wavenumbers)
        for (molecule, wavenumbers), own in zip(measured.values(), constants, strict=True)
    ]
    for name, (field, _) in zip(measured, data, strict=True):
        check_shape(name, field.molecule, field.constants.geometry)
    parameters, rows, modes = fit_scale_factors(list(measured), data)
    write_json(job.output.parameters, parameters, header)
    write_table(job.output.errors, rows)
    write_table(job.output.modes, modes)
