from posbind.running import rule, warn
from posbind.spectra.modes import read_modes
from posbind.storage import write_table
from posbind.summary import summary_row
from posbind.thermal.ensemble import read_ensemble

with rule(snakemake):
    ensemble, modes = read_ensemble(snakemake.input.ensemble), read_modes(snakemake.input.modes)
    row = summary_row(ensemble, snakemake.params.molecule, modes, snakemake.params.beams)
    if row["warnings"]:
        warn(f"{snakemake.output.table}: {row['warnings']}")
    write_table(snakemake.output.table, [row])
