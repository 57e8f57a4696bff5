from pathlib import Path

from posbind.figures.chart import save_chart
from posbind.fitting.cutoff_radii import PRIOR, cross_validated_fit, read_response
from posbind.paper.experiment_figures import parity_panels
from posbind.running import rule
from posbind.storage import write_json, write_table
from posbind.thermal.average import thermal_average
from posbind.thermal.ensemble import read_ensemble

with rule(snakemake):
    responses = {Path(path).stem: read_response(path) for path in snakemake.input.responses}
    alkanes = {e.name: thermal_average(e).mean for e in map(read_ensemble, snakemake.input.alkanes)}
    parameters, rows = cross_validated_fit(responses, alkanes)
    write_json(snakemake.output.parameters, parameters, {"prior": PRIOR})
    write_table(snakemake.output.table, rows)
    errors = [{"chemical_class": name, **error} for name, error in parameters["errors"].items()]
    write_table(snakemake.output.errors, errors)
    save_chart(parity_panels(rows), snakemake.output.png)
