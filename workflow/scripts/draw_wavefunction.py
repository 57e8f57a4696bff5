from posbind.figures.molecule import isosurface_scene, save_scenes, scene_rows
from posbind.positron.solution import read_solution
from posbind.positron.wavefunction import on_grid, write_cube
from posbind.running import job
from posbind.storage import read_geometry, write_table

task = snakemake.params.task
with job(snakemake.log[0], subject=task["title"]):
    geometry, _ = read_geometry(snakemake.input.geometry)
    wavefunction = on_grid(
        geometry, read_solution(snakemake.input.states), task["state"], task["title"]
    )
    title = f"{task['title']}, state {task['state']}"
    write_cube(snakemake.output.cube, wavefunction, title)
    scenes = [isosurface_scene(title, wavefunction, task["isovalue"])]
    write_table(snakemake.output.table, scene_rows(scenes))
    save_scenes(scenes, snakemake.output.png)
