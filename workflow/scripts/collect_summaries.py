from pathlib import Path

from posbind.figures.chart import save_chart
from posbind.figures.thermal import comparison_panel
from posbind.overview import opening_page
from posbind.running import rule
from posbind.storage import read_table, write_table, write_text

with rule(job):
    rows = [row for path in job.input.summaries for row in read_table(path)]
    write_table(job.output.table, rows)
    save_chart([comparison_panel(rows)], job.output.png)
    write_text(job.output.page, opening_page(rows, Path(job.output.png).read_bytes()))
