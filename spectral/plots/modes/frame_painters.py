"""One mode shape of a frame: as a graph along a straight beam, or as the deformed frame."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spectral.arrays import Floats
from spectral.model import Case
from spectral.model.geometry import (
    member_axes,
    member_outlines,
    member_points,
    node_places,
)
from spectral.output import Output
from spectral.plots import symbols
from spectral.plots.beam_graph import DOF_COLOURS, BeamGraph
from spectral.plots.modes.painters import VISIBLE, ShapePainter
from spectral.plots.rigid_parts import RigidParts, drawn_places
from spectral.plots.style import BLUE, FAINT, GREEN, INK, PINK, RED, legend
from spectral.plots.view import draw_triad, view_of
from spectral.sections.gyration import field_levers, gyration_radii

FURTHER_COLOURS = ("#7b5aa6", "#a07850", INK)


class _FrameShapes(ShapePainter):
    """A frame's mode as rows: for the members' points, the nodes on no member, and the ends of
    rigid parts.

    A row has the six dofs and then any `further` fields. Rotations are multiplied by the radius of
    gyration, and further fields by a like length, so that all compare as they do in the kinetic
    energy.
    """

    def __init__(self, case: Case, output: Output) -> None:
        super().__init__(case, output)
        self.view = view_of(case)
        self.position = np.asarray(output["position"])
        self.lengths = member_axes(case)[0]
        self.local_axes = member_points(case, np.linspace(0, 1, self.position.shape[1]))[1]
        self.radii = gyration_radii(case, self.lengths)
        stored = output["further_field"] if "further_shape" in output.variables else ()
        self.further = [str(field) for field in stored]
        self.levers = field_levers(case, self.further, self.radii)
        joined = {name for member in case.members for name in member.nodes}
        self.loose = [row for row, name in enumerate(output["node"]) if name not in joined]
        places = dict(zip(case.nodes, node_places(case), strict=True))
        self.loose_places = np.array([places[n] for n in output["node"][self.loose]]).reshape(-1, 3)
        self.rigid = RigidParts(case)

    def _values(self, index: int) -> Any:
        members = np.array(self.output["shape"][index])
        members[..., 3:] *= self.radii[:, None, None]
        nodes = np.array(self.output["node_shape"][index][self.loose])
        nodes[:, 3:] *= self.radii.mean()
        if len(self.rigid.places):
            ends = self.rigid.motions(self.output["node_shape"][index]).reshape(-1, 3)
            nodes = np.concatenate([nodes, np.pad(ends, ((0, 0), (0, 3)))])
        if self.further:
            further = self.output["further_shape"][index] * self.levers[:, None]
            members = np.concatenate([members, further], axis=-1)
            nodes = np.pad(nodes, ((0, 0), (0, len(self.further))))
        return np.concatenate([members.reshape(-1, members.shape[-1]), nodes])

    def further_motions(self, motion: Floats) -> Iterator[tuple[Floats, str, str]]:
        """The values (member, point) of each further field, with its label and its colour."""
        rows = motion[: self.position.size // 3, 6:]
        for field, values, colour in zip(self.further, rows.T, cycle(FURTHER_COLOURS)):
            yield values.reshape(self.position.shape[:2]), f"{field}, scaled by inertia", colour

    def split(self, motion: Floats) -> tuple[Floats, Floats, Floats]:
        """The members' rows (member, point, 6), the loose nodes' (node, 6) and the rigid parts'
        (line, 2, 6)."""
        counts = np.cumsum([self.position.size // 3, len(self.loose)])
        members, nodes, rigid = np.split(motion[:, :6], counts)
        return members.reshape(*self.position.shape[:2], 6), nodes, rigid.reshape(-1, 2, 6)


class GraphShapes(_FrameShapes):
    """Each motion against distance, for members in one straight line."""

    columns = 2
    aspect = 0.25

    def __init__(self, case: Case, output: Output) -> None:
        super().__init__(case, output)
        self.graph = BeamGraph.of(self.local_axes[0, 0])

    def paint(self, axes: Axes, motion: Floats) -> None:
        graph = self.graph
        turned = (motion[:, :6].reshape(-1, 2, 3) @ graph.basis.T).reshape(-1, 6)
        members, nodes, rigid = self.split(turned)
        distance = graph.distance(self.position)
        looks = zip(graph.motions, DOF_COLOURS, graph.thresholds(VISIBLE), strict=True)
        for dof, (text, colour, least) in enumerate(looks):
            if np.abs(members[..., dof]).max() > least:
                symbols.lines(axes, np.stack([distance, members[..., dof]], -1), text, color=colour)
            if np.abs(rigid[..., dof]).max(initial=0) > VISIBLE:
                parts = np.stack([graph.distance(self.rigid.places), rigid[..., dof]], -1)
                symbols.rigid_lines(axes, parts, 1.2)
            places = np.stack([graph.distance(self.loose_places), nodes[:, dof]], -1)
            moving = places[np.abs(nodes[:, dof]) > VISIBLE]
            symbols.marks(axes, moving, f"{text}, node off the members", "o", color=colour)
        for values, text, colour in self.further_motions(motion):
            if np.abs(values).max() > VISIBLE:
                curves = np.stack([distance, values], -1)
                symbols.lines(axes, curves, text, color=colour, linestyle="--")
        axes.plot([distance.min(), distance.max()], [0, 0], color=FAINT, zorder=1)
        limit = 1.15 * max(1.0, np.abs(members).max())  # a skew line's local motions can exceed 1
        axes.set(ylim=(-limit, limit), yticks=[-1, 0, 1])

    def finish(self, figure: Figure, last_row: list[Axes]) -> None:
        for axes in last_row:
            axes.set_xlabel(self.graph.label)
        legend(figure)


class DeformedShapes(_FrameShapes):
    """The deformed frame over the undeformed one, with hatched diagrams of twist and of other
    motions that a deformed shape does not show."""

    def __init__(self, case: Case, output: Output) -> None:
        super().__init__(case, output)
        self.rest, self.outlines = self.view(self.position), self.view(member_outlines(case))
        self.reach = min(0.1 * self.view.size, 0.35 * float(np.median(self.lengths)))
        self.reach = max(self.reach, 0.07 * self.view.size)
        page = self.view(drawn_places(case))
        self.low, self.high = (
            page.min(axis=0) - 1.3 * self.reach,
            page.max(axis=0) + 1.3 * self.reach,
        )
        self.aspect = float((self.high - self.low)[1] / (self.high - self.low)[0])
        self.columns = 2 if self.aspect < 0.4 else 3 if self.aspect < 1.3 else 4

    def paint(self, axes: Axes, motion: Floats) -> None:
        members, nodes, rigid = self.split(motion)
        width = float(np.clip(6 / np.sqrt(len(members)), 0.06, 1.3))
        symbols.lines(axes, self.outlines, None, color=FAINT, linewidth=0.6 * width)
        moved = self.rest + self.reach * self.view(members[..., :3])
        symbols.lines(axes, moved, None, color=BLUE, linewidth=width)
        symbols.lines(axes, self.view(self.rigid.places), None, color=FAINT, linewidth=0.6 * width)
        symbols.rigid_lines(axes, self.view(self.rigid.places + self.reach * rigid[..., :3]), width)
        local = np.einsum(
            "mpij,mpkj->mpki", self.local_axes, members.reshape(len(members), -1, 2, 3)
        )
        hidden = np.abs(local[..., 0, 1:]).max() < 0.3
        self._diagram(axes, local[..., 1, 0], 0.1, "twist × radius of gyration", RED)
        if hidden:
            self._diagram(axes, local[..., 0, 0], 0.3, "motion along the member", GREEN)
            for axis in (1, 2):
                self._diagram(axes, local[..., 1, axis], 0.3, "rotation of the section", PINK)
        for values, text, colour in self.further_motions(motion):
            self._diagram(axes, values, 0.3, text, colour)
        rest = self.view(self.loose_places)
        symbols.marks(axes, rest, None, "o", color=FAINT, markersize=4)
        moved = rest + self.reach * self.view(nodes[:, :3])
        symbols.marks(axes, moved, None, "o", color=BLUE, markersize=5)
        turning = moved[np.abs(nodes[:, 3:]).max(axis=1) > 0.1]
        symbols.marks(axes, turning, "node that turns", "o", color=RED, markerfacecolor="none")
        axes.update_datalim([self.low, self.high])
        axes.margins(0)
        axes.set_aspect("equal", adjustable="datalim")
        axes.set_axis_off()

    def _diagram(self, axes: Axes, values: Floats, least: float, text: str, colour: str) -> None:
        """`values` (member, point) as a hatched diagram on each member where they pass `least`."""
        shown = np.abs(values).max(axis=1) > least
        across = self.reach * self.view(self.local_axes[shown, :, 1])
        feet = self.rest[shown]
        tips = feet + values[shown][..., None] * across
        symbols.lines(axes, tips, text, color=colour, linewidth=0.8)
        teeth = np.stack([feet, tips], axis=2)[:, :: max(1, feet.shape[1] // 10)].reshape(-1, 2, 2)
        symbols.lines(axes, teeth, None, color=colour, linewidth=0.4)

    def finish(self, figure: Figure, last_row: list[Axes]) -> None:
        if self.view.in_space:
            draw_triad(last_row[0], self.view)
        legend(figure)
