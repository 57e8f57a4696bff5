"""Where the results of a molecule of the config are, for programs that read them."""

from posbind.config.project import Project
from posbind.config.schema import format_temperature
from posbind.config.study import Study
from posbind.moved import forwarding
from posbind.planning.plan import configured, with_curves


def thermal_folder(study: Study, temperature: float) -> str:
    return f"results/{study.name}/T{format_temperature(temperature)}"


def ensemble_file(study: Study, temperature: float) -> str:
    return f"{thermal_folder(study, temperature)}/ensemble.json"


def modes_file(study: Study) -> str:
    return f"results/{study.name}/frequencies.json"


def default_targets(project: Project) -> list[str]:
    """Each molecule's summary at each temperature, and its temperature curve."""
    summaries = [f"results/{name}_T{own['temperature']}.csv" for name, own in configured(project)]
    return summaries + [f"results/{name}_temperature.csv" for name, _ in with_curves(project)]


__getattr__ = forwarding(__name__, has_curve="planning.plan", Searched="planning.plan")
