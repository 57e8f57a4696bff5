# posbind: positron binding energies and annihilation spectra, averaged over conformers.

import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

# A checkout uses its own library; an installed workflow uses the installed one.
_library = Path(str(workflow.current_basedir)) / "workflow" / "scripts"
if (_library / "posbind").is_dir():
    sys.path.insert(0, str(_library))


include: "workflow/rules/common.smk"


PROJECT = load_project()
keep_to_this_machine()


report: "workflow/report/workflow.rst"


rule all:
    default_target: True
    input:
        default_targets,


include: "workflow/rules/conformers.smk"
include: "workflow/rules/electronic.smk"
include: "workflow/rules/positron.smk"
include: "workflow/rules/thermal.smk"
include: "workflow/rules/spectra.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/paper.smk"
include: "workflow/rules/studies.smk"
