from posbind.collected import write_collection
from posbind.running import rule
from posbind.storage import read_table

with rule(job):
    write_collection(job.output.table, [read_table(path)[0] for path in job.input.summaries])
