from posbind.positron.screening import screen_batch, write_screening
from posbind.running import rule

settings = job.params
with rule(job) as header:
    batch = screen_batch(settings.molecule, settings.screening, int(job.wildcards.batch))
    write_screening(job.output[0], batch, header)
