from posbind.molecules.molecule import Molecule
from posbind.running import job, warn
from posbind.settings import Beam
from posbind.spectra.modes import read_modes
from posbind.storage import write_table
from posbind.summary import summary_row
from posbind.thermal.ensemble import read_ensemble

task = snakemake.params.task
with job(snakemake.log[0], subject=snakemake.wildcards.molecule):
    ensemble, modes = read_ensemble(snakemake.input.ensemble), read_modes(snakemake.input.modes)
    beams = {name: Beam(**beam) for name, beam in task["beams"].items()}
    row = summary_row(ensemble, Molecule(**task["molecule"]), modes, beams)
    if row["warnings"]:
        warn(f"{snakemake.output.table}: {row['warnings']}")
    write_table(snakemake.output.table, [row])
