"""The studies' jobs under their released names. They live with the studies, in `fitting.jobs`."""

from posbind.moved import forwarding

_NAMES = (
    "ROOM_K",
    "reproduce_paper",
    "fit_model_charges",
    "tabulate_response",
    "fit_cutoff_radii",
    "compare_alkanes",
)
__getattr__ = forwarding(__name__, **dict.fromkeys(_NAMES, "fitting.jobs"))
