from posbind.figures.chart import save_chart
from posbind.figures.thermal import temperature_panel
from posbind.running import job, warn
from posbind.storage import write_table
from posbind.thermal.curve import interpolated_curve, reweighted_curve
from posbind.thermal.ensemble import read_ensemble

xis = snakemake.params.task["xis"]
with job(snakemake.log[0], subject=snakemake.wildcards.molecule):
    anchor = read_ensemble(snakemake.input.anchor)
    if anchor.can_reweight:
        rows = reweighted_curve(anchor, xis)
    else:
        rows = interpolated_curve(anchor, read_ensemble(snakemake.input.infinite[0]), xis)
    for warning in {row["warnings"] for row in rows} - {""}:
        warn(f"{snakemake.output.table}, in the rows marked: {warning}")
    write_table(snakemake.output.table, rows)
    save_chart([temperature_panel(rows)], snakemake.output.png)
