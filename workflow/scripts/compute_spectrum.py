from posbind.figures.chart import save_chart
from posbind.figures.thermal import spectrum_panels
from posbind.running import rule
from posbind.spectra.gas import spectrum_rows
from posbind.spectra.modes import read_modes
from posbind.storage import write_table
from posbind.thermal.ensemble import read_ensemble

with rule(snakemake):
    ensemble, modes = read_ensemble(snakemake.input.ensemble), read_modes(snakemake.input.modes)
    rows = spectrum_rows(ensemble, modes, snakemake.params.beam, snakemake.params.contact_factor)
    write_table(snakemake.output.table, rows)
    save_chart(
        spectrum_panels(ensemble, modes, rows, snakemake.wildcards.beam), snakemake.output.png
    )
