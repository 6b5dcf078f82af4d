"""The plot functions. Each draws on the `ax` that it is given, or else on a new figure that pyplot does not know."""

from railsim.report.plots.compression import plot_compression
from railsim.report.plots.curve import plot_curve
from railsim.report.plots.indexes import plot_loads, plot_od
from railsim.report.plots.stairways import plot_stairways
from railsim.report.plots.stations import plot_tracks
from railsim.report.plots.throats import plot_throats
from railsim.report.plots.time_distance import plot_time_distance

__all__ = [
    "plot_compression",
    "plot_curve",
    "plot_loads",
    "plot_od",
    "plot_stairways",
    "plot_throats",
    "plot_time_distance",
    "plot_tracks",
]
