"""Every released name that has moved or changed, by the module that a program imports it from."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple


class Released(NamedTuple):
    """A name that the module no longer has is looked for in `now_in`, under its new name.

    `renamed` may hold a class's attribute as `Class.old`, and `arguments` holds parameters.
    """

    now_in: tuple[str, ...] = ()
    renamed: Mapping[str, str] = MappingProxyType({})
    arguments: Mapping[str, str] = MappingProxyType({})


_STUDY = {"study": "subject"}
_SENSITIVITY = {
    "Response": "Sensitivity",
    "ThermalResponse": "ThermalSensitivity",
    "read_response": "read_sensitivity",
    "tabulate_response": "tabulate_radii",
    "write_response": "write_sensitivity",
}

RELEASED = {
    "cli.computed": Released(("_compat.computed",)),
    "cli.fit_inputs": Released(("spectra.modes",)),
    "config.cautions": Released(arguments=_STUDY),
    "config.project": Released(
        renamed={"Project.study": "subject", "Project.studies": "subjects"},
        arguments={"studies": "subjects"},
    ),
    "config.study": Released(("config.subject",), {"Study": "Subject"}, _STUDY),
    "electronic.density": Released(
        renamed={"Density.response": "polarizability"}, arguments={"response": "polarizability"}
    ),
    "electronic.fock": Released(("electronic.memory",)),
    "electronic.integrals": Released(("electronic.libcint",)),
    "electronic.polarizability": Released(
        renamed={"screened_response": "screened_polarizability"},
        arguments={"response": "polarizability"},
    ),
    "electronic.vibrations": Released(("electronic.hessian",)),
    "figures.experiment": Released(("paper.experiment_figures", "fitting.comparison")),
    "figures.thermal": Released(("_compat.comparison",)),
    "fitting.cutoff_radii": Released(
        ("_compat.radius_fit", "fitting.sensitivity"),
        _SENSITIVITY,
        {"response": "sensitivity", "responses": "sensitivities"},
    ),
    "fitting.first_release": Released(("_compat.radius_fit",)),
    "fitting.jobs": Released(("_compat.study_jobs",)),
    "fitting.molecules": Released(("_compat.response_variants",)),
    "fitting.response": Released(
        ("fitting.sensitivity",),
        _SENSITIVITY | {"thermal_response": "thermal_sensitivity"},
        {"response": "sensitivity"},
    ),
    "fitting.response_constants": Released(
        ("_compat.response_variants",), arguments={"responses": "sensitivities"}
    ),
    "moved": Released(("_compat.moved",)),
    "paper.calculations": Released(("paper.results",)),
    "planning.conformer_jobs": Released(
        ("_compat.stage_tables", "_compat.stage_jobs", "_compat.locations")
    ),
    "planning.costs": Released(("_compat.stage_tables",), arguments=_STUDY),
    "planning.files": Released(("_compat.locations", "_compat.stage_tables"), arguments=_STUDY),
    "planning.first_release": Released(renamed={"first_study": "first_subject"}),
    "planning.job": Released(("_compat.job",)),
    "planning.locations": Released(("_compat.locations",)),
    "planning.plan": Released(renamed={"Plan.study": "subject"}, arguments=_STUDY),
    "planning.records": Released(("_compat.stage_tables",)),
    "planning.result_jobs": Released(("_compat.result_jobs", "planning.plan"), arguments=_STUDY),
    "planning.stage_jobs": Released(("_compat.stage_jobs",)),
    "planning.study_jobs": Released(("_compat.study_jobs",)),
    "positron.annihilation": Released(("settings",)),
    "positron.parameters": Released(("positron.accuracy",)),
    "single": Released(arguments=_STUDY),
    "spectra.measured": Released(("spectra.table",)),
    "thermal.collection": Released(("conformers.doubts",)),
}
