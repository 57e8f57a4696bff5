"""`posbind show`."""

from argparse import Namespace

from posbind.cli.computed import latest, staleness
from posbind.errors import InputError
from posbind.overview import describe
from posbind.storage import Record, read_table


def run(options: Namespace) -> tuple[Record, str]:
    ensemble = latest(options.directory, options.molecule, "T*/ensemble.json")
    folder = ensemble.parents[1]
    rows = {path: read_table(path)[0] for path in folder.parent.glob(f"{folder.name}_T*.csv")}
    paths = [
        path for path, row in rows.items() if row["molecule"] == folder.name and "ensemble" in row
    ]
    if not paths:
        raise InputError(
            f"{folder.name} has no summary yet. Make one: snakemake --cores all {folder}_T300.csv"
        )
    paths.sort(key=lambda path: float(rows[path]["temperature_K"]))
    warnings = staleness(ensemble, rows[paths[0]]["smiles"])
    return {"results": [rows[p] for p in paths], "warnings": warnings}, "\n\n".join(
        map(describe, paths)
    )
