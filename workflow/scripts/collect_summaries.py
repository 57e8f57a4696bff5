from posbind.figures.chart import save_chart
from posbind.figures.thermal import comparison_panel
from posbind.running import rule
from posbind.storage import read_table, write_table

with rule(snakemake):
    rows = [row for path in snakemake.input.summaries for row in read_table(path)]
    write_table(snakemake.output.table, rows)
    save_chart([comparison_panel(rows)], snakemake.output.png)
