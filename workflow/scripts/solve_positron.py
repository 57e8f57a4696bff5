from posbind.electronic.density import read_density
from posbind.positron.solution import solve_density, write_solution
from posbind.running import log, rule

with rule(snakemake) as header:
    density = read_density(snakemake.input.density)
    solution = solve_density(density, snakemake.params.model, snakemake.params.enhancement)
    log.info("Binding energies in meV: %s", solution.binding_meV)
    write_solution(snakemake.output[0], solution, header)
