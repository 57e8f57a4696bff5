from posbind.figures.chart import save_chart
from posbind.figures.thermal import spectrum_panels
from posbind.running import rule
from posbind.spectra.gas import spectrum_rows
from posbind.spectra.modes import read_modes
from posbind.storage import write_table
from posbind.thermal.ensemble import read_ensemble

with rule(job):
    ensemble, modes = read_ensemble(job.input.ensemble), read_modes(job.input.modes)
    rows = spectrum_rows(ensemble, modes, job.params.beam, job.params.contact_factor)
    write_table(job.output.table, rows)
    save_chart(spectrum_panels(ensemble, modes, rows, job.wildcards.beam), job.output.png)
