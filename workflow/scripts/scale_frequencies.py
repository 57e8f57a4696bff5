from posbind.electronic.vibrations import read_force_constants
from posbind.running import rule
from posbind.spectra.modes import mode_rows, write_modes
from posbind.spectra.scaling import scaled_modes
from posbind.storage import write_table

with rule(snakemake) as header:
    constants = read_force_constants(snakemake.input.hessian)
    modes = scaled_modes(constants, snakemake.params.molecule.carbons, snakemake.params.scale)
    write_modes(snakemake.output.modes, modes, header)
    write_table(snakemake.output.table, mode_rows(modes))
