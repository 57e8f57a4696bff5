from posbind.running import rule
from posbind.thermal.harmonics import harmonics_batch, write_harmonics

settings = snakemake.params
with rule(snakemake) as header:
    batch = harmonics_batch(
        settings.molecule.carbons, settings.screening.seed, int(snakemake.wildcards.batch)
    )
    write_harmonics(snakemake.output[0], batch, header)
