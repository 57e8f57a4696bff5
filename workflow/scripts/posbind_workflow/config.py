"""The project that a run is asked for, from Snakemake's `config` and the usual file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from posbind.config.project import Project, parse_config
from posbind.config.reading import read_configs
from posbind.fitting import molecules as fitted_molecules
from posbind.paper import calculations as paper_calculations
from posbind_workflow import conveniences


def asked_for(workflow: Any, config: Mapping[str, Any], usual: str | None) -> Project:
    """`config` over the file `usual`, which is None where the host or the user has replaced it.

    The file goes through posbind's own reader, which keeps the SMILES `NO` from becoming false.
    """
    folders = (Path(), Path(workflow.basedir)) if usual else ()
    first = [path for folder in folders if (path := folder / str(usual)).exists()][:1]
    paths, overrides = conveniences.config_as_typed(workflow, config, bool(usual)) or ([], config)
    catalogue = paper_calculations.entries() | fitted_molecules.entries()
    return parse_config(read_configs(first + paths, overrides), catalogue=catalogue)
