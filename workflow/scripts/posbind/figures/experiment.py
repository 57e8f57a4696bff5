"""Where release 0.1.0 had the plots of the alkanes against experiment."""

from posbind.moved import forwarding

__getattr__ = forwarding(
    __name__,
    MEASUREMENT_ERROR_MEV="paper.experiment_figures",
    alkane_panels="paper.experiment_figures",
    contact_panel="paper.experiment_figures",
    parity_panels="fitting.comparison",
)
