from posbind.positron.screening import screen_batch, write_screening
from posbind.running import rule

settings = snakemake.params
with rule(snakemake) as header:
    batch = screen_batch(settings.molecule, settings.screening, int(snakemake.wildcards.batch))
    write_screening(snakemake.output[0], batch, header)
