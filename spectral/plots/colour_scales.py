"""The colour maps of signed values and of magnitudes, and their colour bars."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure

from spectral.arrays import Floats
from spectral.plots.style import AMBER, BLUE, RED

# An odd number of bands keeps zero inside one, and few bands keep an animation small.
SIGNED = mpl.colormaps["RdBu_r"].resampled(17)
MAGNITUDES = LinearSegmentedColormap.from_list("sizes", ["#9db4c4", BLUE, AMBER, RED], 16)
LONGEST_BAR = 5.5  # inches


def colour_bar(
    figure: Figure, all_axes: list[Axes], low: float, high: float, label: str, **more: Any
) -> None:
    """A colour bar beside some axes: for signed values or, if `low` is 0, for magnitudes."""
    colours = ScalarMappable(Normalize(low, high), SIGNED if low else MAGNITUDES)
    more |= {"shrink": min(1.0, LONGEST_BAR / figure.get_figheight()), "panchor": False}
    figure.colorbar(colours, ax=all_axes, label=label, aspect=30, pad=0.02, **more)


def typical_peak(peak: Floats) -> float:
    """The end of a colour scale for a history with these peaks, one for each instant.

    It is a typical peak and not the highest, which after an impact would leave all later instants
    pale.
    """
    return float(np.quantile(peak[peak >= 0.05 * peak.max()], 0.65)) or 1.0
