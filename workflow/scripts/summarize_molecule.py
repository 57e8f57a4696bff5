from posbind.running import rule, warn
from posbind.spectra.modes import read_modes
from posbind.storage import write_table
from posbind.summary import summary_row
from posbind.thermal.ensemble import read_ensemble

with rule(job):
    ensemble, modes = read_ensemble(job.input.ensemble), read_modes(job.input.modes)
    row = summary_row(ensemble, job.params.molecule, modes, job.params.beams)
    if row["warnings"]:
        warn(f"{job.output.table}: {row['warnings']}")
    write_table(job.output.table, [row])
