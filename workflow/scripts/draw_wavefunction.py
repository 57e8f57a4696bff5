from posbind.figures.molecule import isosurface_scene, save_scenes, scene_rows
from posbind.positron.solution import read_solution
from posbind.positron.wavefunction import on_grid, write_cube
from posbind.running import rule
from posbind.storage import read_geometry, write_table

name, state = snakemake.params.title, int(snakemake.wildcards.state)
with rule(snakemake):
    geometry, _ = read_geometry(snakemake.input.geometry)
    wavefunction = on_grid(geometry, read_solution(snakemake.input.states), state, name)
    title = f"{name}, state {state}"
    write_cube(snakemake.output.cube, wavefunction, title)
    scenes = [isosurface_scene(title, wavefunction, snakemake.params.isovalue)]
    write_table(snakemake.output.table, scene_rows(scenes))
    save_scenes(scenes, snakemake.output.png)
