from posbind.conformers.search import read_searches
from posbind.conformers.selection import select
from posbind.fitting.sensitivity import read_conformer, thermal_sensitivity, write_sensitivity
from posbind.running import rule
from posbind.thermal.ensemble import read_ensemble

settings, files = job.params, job.input
with rule(job) as header:
    labels = select(settings.molecule, settings.averaging, read_searches(files.search)).labels
    conformers = dict(zip(labels, map(read_conformer, files.conformers), strict=True))
    sensitivity = thermal_sensitivity(read_ensemble(files.ensemble), conformers)
    write_sensitivity(job.output[0], sensitivity, header)
