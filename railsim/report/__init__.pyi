from .plots import plot_compression as plot_compression
from .plots import plot_stairways as plot_stairways
from .plots import plot_throats as plot_throats
from .plots import plot_time_distance as plot_time_distance
from .plots import plot_tracks as plot_tracks
