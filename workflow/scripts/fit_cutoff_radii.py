from pathlib import Path

from posbind.figures.chart import save_chart
from posbind.figures.experiment import parity_panels
from posbind.fitting.cutoff_radii import cross_validated_fit, read_response
from posbind.running import job
from posbind.storage import write_json, write_table
from posbind.thermal.average import thermal_average
from posbind.thermal.ensemble import read_ensemble

with job(snakemake.log[0]):
    responses = {Path(path).stem: read_response(path) for path in snakemake.input.responses}
    alkanes = {e.name: thermal_average(e).mean for e in map(read_ensemble, snakemake.input.alkanes)}
    parameters, rows = cross_validated_fit(responses, alkanes)
    write_json(snakemake.output.parameters, parameters, snakemake.params.task)
    write_table(snakemake.output.table, rows)
    errors = [{"chemical_class": name, **error} for name, error in parameters["errors"].items()]
    write_table(snakemake.output.errors, errors)
    save_chart(parity_panels(rows), snakemake.output.png)
