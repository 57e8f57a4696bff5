# posbind: positron binding energies and annihilation spectra, averaged over conformers.

import os
import sys
from pathlib import Path

# A checkout and its jobs use its own library; an installed workflow uses the installed one.
_library = Path(str(workflow.current_basedir)) / "workflow" / "scripts"
_inherited = filter(None, [os.getenv("PYTHONPATH")])
if (_library / "posbind").is_dir():
    sys.path.insert(0, str(_library))
    os.environ.update(PYTHONPATH=os.pathsep.join([str(_library), *_inherited]))


include: "workflow/rules/internals.smk"
include: "workflow/rules/common.smk"


report: "workflow/report/workflow.rst"


with shared_directives(directives_of_every_job):

    include: "workflow/rules/conformers.smk"
    include: "workflow/rules/electronic.smk"
    include: "workflow/rules/positron.smk"
    include: "workflow/rules/thermal.smk"
    include: "workflow/rules/vibrations.smk"
    include: "workflow/rules/spectra.smk"
    include: "workflow/rules/summaries.smk"
    include: "workflow/rules/figures.smk"
    include: "workflow/rules/paper.smk"
    include: "workflow/rules/studies.smk"

    rule all:
        """Every molecule of the config, at each of its temperatures. The default target."""
        input:
            OVERVIEW,
            of_each(CURVE, with_curves),
