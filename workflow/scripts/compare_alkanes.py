from posbind.electronic.density import read_density
from posbind.figures.chart import save_chart
from posbind.figures.experiment import alkane_panels, contact_panel
from posbind.paper.experiment import alkane_row, contact_rows
from posbind.running import job
from posbind.storage import write_table
from posbind.thermal.ensemble import read_ensemble

files, output = snakemake.input, snakemake.output
with job(snakemake.log[0]):
    ensembles = [read_ensemble(path) for path in files.paper]
    rows = [
        alkane_row(ensemble, read_ensemble(realistic), read_density(density))
        for ensemble, realistic, density in zip(
            ensembles, files.coupled_cluster, files.densities, strict=True
        )
    ]
    write_table(output.table, rows)
    save_chart(alkane_panels(rows), output.png)
    contact = contact_rows(ensembles)
    write_table(output.contact_table, contact)
    save_chart([contact_panel(contact)], output.contact_png)
