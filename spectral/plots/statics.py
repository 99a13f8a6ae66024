"""A static result: the deflected frame with its reactions, or else the values of the probes."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from spectral.arrays import Floats
from spectral.io import static_results as results
from spectral.io.load_cases import acting_loads
from spectral.model import Case
from spectral.model.geometry import member_points, node_places
from spectral.model.values import DOFS, force_unit
from spectral.output import Output
from spectral.plots import style, symbols
from spectral.plots.force_diagrams import draw_diagram, force_figures
from spectral.plots.responses.probes import probe_labels
from spectral.plots.rigid_parts import RigidParts
from spectral.plots.structure.frame import FrameDrawing
from spectral.plots.structure.frame_joints import draw_bushes, draw_releases, draw_supports
from spectral.plots.structure.frame_loads import draw_loads
from spectral.plots.structure.frame_page import FramePage, page_box
from spectral.plots.style import BLUE, FAINT, GREY, INK, PURPLE
from spectral.plots.sweeps import MOST_PANELS, draw_along_grid
from spectral.plots.view import draw_triad

# The largest deflection is drawn at most this share of the frame's size.
_DEFLECTION = 0.1
# More supports or probes than this would hide each other's values.
_MOST_SUPPORTS, _MOST_PROBES = 10, 40


def draw_static(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """A frame's deflection, forces and moments. A plate has only its probes."""
    if "node_displacement" in output.variables:
        yield "deflection", _deflection(case, title, output)
        yield from force_figures(case, title, output)
    elif "response" in output.variables:
        yield "probes", _probes(case, title, output)


def draw_swept_static(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """The probes, and the largest deflection and section forces, against the parameters."""
    series = results.swept_values(output)
    shown = series[:MOST_PANELS]
    figure, all_axes = style.panels(
        style.first_of(title, len(shown), len(series)), len(shown), 2, 2.4
    )
    for axes, (name, unit, values) in zip(all_axes, shown, strict=True):
        draw_along_grid(axes, output, values)
        axes.set_title(style.with_unit(name, unit))
    style.legend(figure)
    yield "", figure


def _deflection(case: Case, title: str, output: Output) -> Figure:
    low, high = page_box(case, 0.22)
    width, height = high - low
    figure, (axes,) = style.panels(title, 1, 1, float(np.clip(0.8 + 7.5 * height / width, 3, 7)))
    page = FrameDrawing(case, axes)
    motions = results.all_motions(output)
    moved, turned = np.linalg.norm(motions.reshape(-1, 2, 3), axis=2).T
    if moved.max() > results.ROUNDING * turned.max() * page.view.size:
        scale, at = (
            _round_down(_DEFLECTION * page.view.size / moved.max()),
            results.place_of_largest(moved),
        )
        place = style.plain(results.motion_place(output, at))
        heading = f"deflection × {scale:g}; largest {style.with_prefix(moved[at], 'm')}, {place}"
    else:
        scale, heading = 0.0, "no deflection"
    _deflected_frame(page, output, scale)
    if "displacement" in output.variables and turned.max() * page.view.size * 0.02 > moved.max():
        heading += _twist(page, output)
    page.foundations()
    page.springs()
    draw_supports(page)
    draw_bushes(page)
    draw_releases(page)
    acting = [load for load in acting_loads(case, output) if load.unbalance is None]
    draw_loads(page, [load.model_copy(update={"load_case": None}) for load in acting])
    if "reaction" in output.variables:
        _reactions(page, results.without_rounding(output["reaction"], results.lever_of(output)))
    axes.update_datalim([low, high])
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_title(heading)
    axes.set_axis_off()
    if page.view.in_space:
        draw_triad(axes, page.view, (0.84, 0.8))  # reactions are written at the foot
    style.legend(figure)
    return figure


def _round_down(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** np.floor(np.log10(value))
    return float(power * max(step for step in (1, 2, 5) if step == 1 or step * power <= value))


def _deflected_frame(page: FramePage, output: Output, scale: float) -> None:
    axes, view, at_nodes = page.axes, page.view, np.asarray(output["node_displacement"])
    width = float(np.clip(9 / np.sqrt(1 + len(page.outlines)), 0.2, 1.8))
    rigid = RigidParts(page.case)
    for rest in (page.outlines, view(rigid.places)):
        symbols.lines(axes, rest, "unloaded", color=FAINT, linewidth=0.7 * width)
    if "displacement" in output.variables:
        moved = output["position"][...] + scale * output["displacement"][..., :3]
        symbols.lines(axes, view(moved), "deflected", color=BLUE, linewidth=width)
    symbols.rigid_lines(axes, view(rigid.places + scale * rigid.motions(at_nodes)), width)
    if len(at_nodes) <= symbols.MOST_NAMES or not page.case.members:
        rest = node_places(page.case)
        symbols.marks(axes, view(rest), None, "o", color=FAINT, markersize=3)
        places = view(rest + scale * at_nodes[:, :3])
        symbols.marks(axes, places, None, "o", color=BLUE, markersize=3.5)
        symbols.names(axes, view(rest), list(page.nodes), (-1, 1), GREY)


def _twist(page: FramePage, output: Output) -> str:
    """Draw a diagram of twist, if that is much of the rotation, and return its line of the
    title."""
    axes = member_points(page.case, output["distance"][...] / page.lengths[:, None])[1]
    twist = np.einsum("mpi,mpi->mp", axes[:, :, 0], output["displacement"][..., 3:])
    if results.largest(twist) < 0.1 * results.largest(output["displacement"][..., 3:]):
        return ""
    draw_diagram(page, output, twist, "uy", page.reach)
    return "\ntwist (rad), positive towards local +y"


def _reactions(page: FramePage, reactions: Floats) -> None:
    """The `reactions` (support, 6) as arrows of equal length, with their values. NaN has no
    arrow."""
    axes, middle = page.axes, (page.low + page.high) / 2
    reach = min(
        0.7 * page.reach, 0.4 * float(np.median(page.lengths)) if page.case.members else np.inf
    )
    arrows: dict[int, list[Floats]] = {1: [], 2: []}
    turns: dict[bool, list[Floats]] = {False: [], True: []}
    for name, values in zip(page.case.supports, reactions, strict=True):
        place = page.nodes[name]
        outward = np.where(place - middle > 1e-6 * page.reach, 1, -1)
        anchor, side, gap = place, (outward[0], -1), 13
        for dof in np.flatnonzero(np.nan_to_num(values)).tolist():
            way = reach * np.sign(values[dof]) * page.direction(DOFS[dof])
            if not way.any():
                turns[bool(values[dof] > 0)].append(place)
                continue
            # Each lies on the side away from the frame, with a moment beyond its force.
            near = 0.4 + 1.1 * (dof // 3)
            steps = np.array([near, near + 1]) if way @ outward > 0 else -np.array([near + 1, near])
            arrows[1 + dof // 3].append(place + steps[:, None] * way)
            if np.count_nonzero(values) == 1 and dof < 3 and way[0] == 0:
                # Beside its arrow, the text would lie on a beam's deflected shape.
                anchor = place + steps[np.argmax(abs(steps))] * way
                side, gap = (0, outward[1]), 3
        if len(reactions) <= _MOST_SUPPORTS and values.any():
            parts = zip(results.COMPONENTS, DOFS, values, strict=True)
            texts = [
                f"{key} = {style.with_prefix(x, force_unit(dof))}" for key, dof, x in parts if x
            ]
            symbols.note(axes, anchor, "\n".join(texts), side, PURPLE, gap)
    for heads, pairs in arrows.items():
        tails, tips = np.reshape(pairs, (-1, 2, 2)).swapaxes(0, 1)
        symbols.arrows(axes, tails, tips, "reaction on the frame", PURPLE, heads)
    for anticlockwise, places in turns.items():
        symbols.turns(axes, places, None, PURPLE, anticlockwise)


def _probes(case: Case, title: str, output: Output) -> Figure:
    """A bar for each probe, and a panel for each quantity."""
    labels = np.array(probe_labels(case, output)[:_MOST_PROBES])
    if len(labels) < len(output["probe"]):
        title += f" (the first {len(labels)} of {len(output['probe'])} probes)"
    kinds = list(dict.fromkeys(labels.tolist()))
    most = max((labels == kind).sum() for kind in kinds)
    figure, all_axes = style.panels(title, len(kinds), 2, 1.1 + 0.25 * most)
    for axes, kind in zip(all_axes, kinds, strict=True):
        (chosen,) = np.nonzero(labels == kind)
        values = np.asarray(output["response"])[chosen]
        bars = axes.barh(range(len(chosen)), values, 0.6, color=BLUE)
        axes.bar_label(bars, fmt="%.4g", padding=3, fontsize=8)
        axes.set_yticks(range(len(chosen)), [style.plain(output["probe"][i], 24) for i in chosen])
        axes.axvline(0, color=INK, linewidth=0.6)
        axes.set(xlabel=kind, ylim=(len(chosen) - 0.4, -0.6), xmargin=0.35)
    return figure
