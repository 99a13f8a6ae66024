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
SIZES = LinearSegmentedColormap.from_list("sizes", ["#9db4c4", BLUE, AMBER, RED], 16)


LONGEST_BAR = 5.5  # inches


def colour_bar(
    figure: Figure, all_axes: list[Axes], low: float, high: float, label: str, **more: Any
) -> None:
    """A bar beside some axes, for signed values or, from zero, for sizes."""
    colours = ScalarMappable(Normalize(low, high), SIGNED if low else SIZES)
    more |= {"shrink": min(1.0, LONGEST_BAR / figure.get_figheight()), "panchor": False}
    figure.colorbar(colours, ax=all_axes, label=label, aspect=30, pad=0.02, **more)


def usual_size(peak: Floats) -> float:
    """Where a colour scale should end, given each instant's `peak`, so that a blow's first
    moments do not bleach all that follows."""
    return float(np.quantile(peak[peak >= 0.05 * peak.max()], 0.65)) or 1.0
