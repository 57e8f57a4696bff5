from posbind.electronic.density import read_density
from posbind.positron.solution import solve_density, write_solution
from posbind.running import job, log
from posbind.settings import Enhancement, PositronModel

task = snakemake.params.task
subject = f"{snakemake.wildcards.species} {snakemake.wildcards.label}"
with job(snakemake.log[0], snakemake.threads, subject):
    density = read_density(snakemake.input.density)
    model, enhancement = PositronModel(**task["model"]), Enhancement(**task["enhancement"])
    solution = solve_density(density, model, enhancement)
    log.info("Binding energies in meV: %s", solution.binding_meV)
    write_solution(snakemake.output[0], solution, task)
