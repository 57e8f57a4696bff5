from posbind.gamma.annihilation import read_annihilation
from posbind.running import rule, warn
from posbind.spectra.modes import read_modes
from posbind.storage import write_table
from posbind.summary import summary_row
from posbind.thermal.ensemble import read_ensemble

settings = job.params
with rule(job):
    ensemble, modes = read_ensemble(job.input.ensemble), read_modes(job.input.modes)
    annihilation = read_annihilation(job.input.direct, job.input.line)
    row = summary_row(
        ensemble, settings.molecule, modes, settings.beams, annihilation, settings.contact_factor
    )
    if row["warnings"]:
        warn(f"{job.output.table}: {row['warnings']}")
    write_table(job.output.table, [row])
