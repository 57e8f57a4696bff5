from posbind.conformers.search import read_search
from posbind.conformers.selection import select
from posbind.figures.chart import save_chart
from posbind.figures.thermal import distribution_panel, distribution_rows
from posbind.molecules.molecule import Molecule
from posbind.positron.screening import read_screening
from posbind.positron.solution import read_solution
from posbind.running import job
from posbind.settings import Averaging
from posbind.storage import read_geometry, write_table
from posbind.summary import conformer_rows
from posbind.thermal.collection import Solved, collect_ensemble
from posbind.thermal.ensemble import write_ensemble

task, files, output = snakemake.params.task, snakemake.input, snakemake.output
with job(snakemake.log[0], subject=task["name"]):
    molecule, settings = Molecule(**task["molecule"]), Averaging(**task["averaging"])
    found = read_search(files.search[0]) if files.search else {}
    selection = select(molecule, settings, found)
    solved = {
        label: Solved(*read_geometry(geometry), read_solution(states))
        for label, geometry, states in zip(
            selection.labels, files.geometries, files.states, strict=True
        )
    }
    screening = read_screening(files.screening)
    ensemble = collect_ensemble(
        task["name"], molecule, settings, selection, solved, found, screening
    )
    write_ensemble(output.ensemble, ensemble, task)
    write_table(output.conformers, conformer_rows(ensemble))
    histogram = distribution_rows(ensemble)
    write_table(output.table, histogram)
    save_chart([distribution_panel(ensemble, histogram)], output.png)
