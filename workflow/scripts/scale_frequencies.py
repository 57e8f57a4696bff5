from posbind.electronic.vibrations import read_force_constants
from posbind.running import job
from posbind.spectra.modes import mode_rows, write_modes
from posbind.spectra.scaling import scaled_modes
from posbind.storage import write_table

task = snakemake.params.task
with job(snakemake.log[0], subject=snakemake.wildcards.molecule):
    constants = read_force_constants(snakemake.input.hessian)
    modes = scaled_modes(constants, task["carbons"], task["scale"])
    write_modes(snakemake.output.modes, modes, task)
    write_table(snakemake.output.table, mode_rows(modes))
