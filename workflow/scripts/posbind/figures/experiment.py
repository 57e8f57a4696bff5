"""Where release 0.1.0 had the plots of the alkanes against experiment."""

from posbind.moved import forwarding

__getattr__ = forwarding(
    __name__, alkane_panels="paper.experiment_figures", contact_panel="paper.experiment_figures"
)
