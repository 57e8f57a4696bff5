from posbind.figures.chart import save_chart
from posbind.figures.thermal import spectrum_panel
from posbind.running import rule
from posbind.spectra.gas import spectrum_rows
from posbind.spectra.modes import read_modes
from posbind.storage import write_table
from posbind.thermal.ensemble import read_ensemble

with rule(snakemake):
    ensemble, modes = read_ensemble(snakemake.input.ensemble), read_modes(snakemake.input.modes)
    rows = spectrum_rows(ensemble, modes, snakemake.params.beam)
    write_table(snakemake.output.table, rows)
    save_chart([spectrum_panel(ensemble, rows, snakemake.wildcards.beam)], snakemake.output.png)
