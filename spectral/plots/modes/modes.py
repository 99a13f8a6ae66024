"""Natural frequencies, damped eigenvalues, and pages of their shapes."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from spectral.model import Case
from spectral.model.geometry import member_outlines
from spectral.output import Output
from spectral.plots import style
from spectral.plots.modes.frame_painters import DeformedShapes, GraphShapes
from spectral.plots.modes.painters import NodeShapes, PlateShapes, ShapePainter, WallShapes
from spectral.plots.rigid_parts import RigidParts
from spectral.plots.style import BLUE, INK, RED

PANELS_A_PAGE = 12
MOST_PAGES = 2
# An imaginary part smaller than this share of the real part is rounding, and is not enlarged.
NEGLIGIBLE = 1e-7


def draw_modes(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """The shapes of the first modes, where they are stored, and then all frequencies."""
    if len(output["mode"]):
        yield from _shape_pages(case, title, output)
        yield "frequencies", _frequencies(title, output)


def draw_buckling(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """The first buckled shapes, where they are stored, and then all load factors."""
    if not len(output["mode"]):
        return
    yield from _shape_pages(case, title, output)
    figure, (axes,) = style.panels(title, 1, 1, 3.4)
    dots: dict[str, Any] = {"linestyle": "", "marker": "o"}
    style.curve(axes, output["mode"], output["load_factor"], color=BLUE, **dots)
    style.named(axes.axhline(1, color=RED, linewidth=0.8), "the preload itself")
    axes.set(xlabel="mode", ylabel="load factor", ylim=(0, None))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    style.legend(figure)
    yield "factors", figure


def draw_damped_modes(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """Real and imaginary parts of the first shapes, and then the roots in the s-plane."""
    yield from _shape_pages(case, title, output)
    figure, (plane, ratios) = style.panels(title, 2, 2, 3.6)
    roots = output["eigenvalue"]
    dots: dict[str, Any] = {"linestyle": "", "marker": "o"}
    style.curve(plane, roots.real, roots.imag, "oscillating mode", color=BLUE, **dots)
    if "real_root" in output.variables and len(real := output["real_root"]):
        style.curve(plane, real, 0 * real, "overdamped root", color=RED, linestyle="", marker="x")
    plane.axvline(0, color=INK, linewidth=0.6)
    plane.set(xlabel="Re s (rad/s)", ylabel="Im s (rad/s)")
    style.curve(ratios, roots.imag / (2 * np.pi), output["damping_ratio"], color=BLUE, **dots)
    ratios.axhline(0, color=INK, linewidth=0.6)
    ratios.set(xlabel="damped frequency (Hz)", ylabel="damping ratio")
    style.legend(figure)
    yield "eigenvalues", figure


def _frequencies(title: str, output: Output) -> Figure:
    weighed = "effective_mass" in output.variables and bool(output.attrs.get("total_mass"))
    figure, all_axes = style.panels(title, 1 + weighed, 2, 3.4)
    axes, modes = all_axes[0], output["mode"]
    dots: dict[str, Any] = {"linestyle": "", "marker": "o" if len(modes) < 60 else "."}
    style.curve(axes, modes, output["frequency"], color=BLUE, **dots)
    if "reference" in output.variables:
        dots |= {"marker": "o", "markersize": 8, "markerfacecolor": "none", "markeredgewidth": 0.6}
        style.curve(axes, modes, output["reference"], "closed form", color=INK, **dots)
    axes.set_ylabel("natural frequency (Hz)")
    if weighed:
        _effective_mass(all_axes[1], output)
    for axes in all_axes:
        axes.set_xlabel("mode")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    style.legend(figure)
    return figure


def _effective_mass(axes: Axes, output: Output) -> None:
    shares = 100 * np.cumsum(output["effective_mass"], axis=0) / float(output.attrs["total_mass"])
    for direction, share in zip(output["direction"], shares.T, strict=True):
        if share[-1] > 1e-9:
            style.curve(axes, output["mode"], share, f"along {direction}", drawstyle="steps-post")
    axes.set(ylabel="cumulative effective mass (% of total)", ylim=(0, 105))


def shape_painter(case: Case, output: Output) -> ShapePainter | None:
    """The painter that suits a model, or None if the output has no shapes."""
    if case.plate is not None:
        painter = WallShapes if case.plate.walls else PlateShapes
        return painter(case, output) if "shape" in output.variables else None
    if "node_shape" not in output.variables:
        return None
    if not case.members or "shape" not in output.variables:
        return NodeShapes(case, output)
    places = np.vstack([member_outlines(case).reshape(-1, 3), *RigidParts(case).places])
    spread = np.linalg.svd(places - places.mean(axis=0), compute_uv=False)
    return (GraphShapes if spread[1] < 1e-6 * spread[0] else DeformedShapes)(case, output)


def _shape_pages(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    modes = output["mode"]
    painter = shape_painter(case, output) if len(modes) else None
    if painter is None:
        return
    damped = output.type == "damped_modes"
    each = PANELS_A_PAGE // (1 + damped)
    for page, first in enumerate(range(0, min(len(modes), MOST_PAGES * each), each)):
        shown = range(first, min(first + each, len(modes)))
        heading = title
        if len(shown) < len(modes):
            heading += f" ({modes[first]} to {modes[shown[-1]]} of {len(modes)})"
        columns = 2 if damped or len(shown) <= 4 else painter.columns
        height = min(2.6, max(1.35, painter.aspect * style.WIDTH / columns + 0.4))
        figure, all_axes = style.panels(heading, len(shown) * (1 + damped), columns, height)
        for place, index in enumerate(shown):
            if damped:
                _complex_shape(all_axes[2 * place : 2 * place + 2], painter, output, index)
            else:
                _real_shape(all_axes[place], painter, output, index)
        painter.finish(figure, all_axes[-columns:])
        yield f"shapes-{page + 1}" if page else "shapes", figure


def _real_shape(axes: Axes, painter: ShapePainter, output: Output, index: int) -> None:
    painter.paint(axes, painter.motion(index).real)
    text = f"mode {output['mode'][index]}: "
    if output.type == "buckling":
        text += f"factor {output['load_factor'][index]:.6g}"
    else:
        text += f"{output['frequency'][index]:.6g} Hz"
    if "node_shape" in output.variables and np.isnan(output["node_shape"][index]).all():
        text += ", no shape"
    if "half_waves" in output.variables:
        text += f", m = {output['half_waves'][index]:g}"
    axes.set_title(text)


def _complex_shape(pair: list[Axes], painter: ShapePainter, output: Output, index: int) -> None:
    motion = painter.motion(index)
    share = float(np.abs(motion.imag).max())
    gain = max(1.0, float(f"{0.7 / share:.1g}")) if share > NEGLIGIBLE else 1.0
    painter.paint(pair[0], motion.real)
    painter.paint(pair[1], gain * motion.imag)
    frequency, ratio = (
        output["eigenvalue"][index].imag / (2 * np.pi),
        output["damping_ratio"][index],
    )
    pair[0].set_title(
        f"mode {output['mode'][index]}: {frequency:.5g} Hz, ζ = {ratio:.3g}, real part"
    )
    pair[1].set_title("imaginary part" + (f" × {gain:g}" if gain > 1 else ""))
