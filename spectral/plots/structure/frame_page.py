"""Where the parts of a frame lie on the page."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from spectral.arrays import Booleans, Floats
from spectral.model import Case, Load, Probe
from spectral.model.case_tables import member_numbers
from spectral.model.geometry import (
    member_axes,
    member_curvatures,
    member_outlines,
    node_places,
    turned_axes,
)
from spectral.plots.rigid_parts import drawn_places
from spectral.plots.symbols import spacing
from spectral.plots.view import view_of

#: About how long a frame is on the page, in points of type.
PAGE_POINTS = 440.0
# So many symbols of a kind keep their full size, however close some are.
_FEW = 8


def page_box(case: Case, margin: float) -> tuple[Floats, Floats]:
    """The lower left and upper right corners (m) of a frame on the page, with a `margin` all
    round, as a share of its size."""
    view = view_of(case)
    places = view(drawn_places(case))
    return places.min(axis=0) - margin * view.size, places.max(axis=0) + margin * view.size


class FramePage:
    """A frame projected on some `axes`, with the sizes that its symbols should have.

    `reach` is the length of an arrow or a spring in m. `low` and `high` are the corners of the
    frame's bounding box. With a `window` of two such corners (2, 2), symbols are sized for that
    part alone.
    """

    def __init__(self, case: Case, axes: Axes, window: Floats | None = None) -> None:
        self.case, self.axes, self.view = case, axes, view_of(case)
        self.nodes = dict(zip(case.nodes, self.view(node_places(case)), strict=True))
        self.outlines, self.numbers = self.view(member_outlines(case)), member_numbers(case)
        self.lengths, self._first_axes = member_axes(case)
        self._turns = member_curvatures(case, self.lengths) * self.lengths
        self.window = window
        span = self.view.size if window is None else float(np.ptp(window, axis=0).max())
        self.reach = 0.11 * span
        #: About how many points of type a metre takes up.
        self.scale = PAGE_POINTS / span
        self.low, self.high = page_box(case, 0.0)

    def room(self, places: Any, least: float = 0.0) -> float:
        """The length (m) of symbols at `places` (n, 2): `reach`, shortened to keep them from
        overlapping, but at least `least` × `reach`."""
        if len(places) <= _FEW:
            return self.reach
        return float(np.clip(spacing(places), least * self.reach, self.reach))

    def marker_size(self, places: Any, size: float) -> float:
        """The size in points of markers at `places` (n, 2): `size`, or less to keep them apart."""
        if len(places) <= _FEW:
            return size
        return float(np.clip(0.55 * self.scale * spacing(places), min(size, 1.5), size))

    def in_sight(self, places: Any) -> Booleans:
        """Which `places` (n, 2) lie in the window."""
        places = np.reshape(places, (-1, 2))
        low, high = (-np.inf, np.inf) if self.window is None else self.window
        return np.asarray(((low <= places) & (places <= high)).all(axis=1))

    def along(self, member: int, fraction: Any) -> Floats:
        """Places (..., 2) at fractions (...) of a member's length."""
        outline = self.outlines[member]
        shares = np.linspace(0, 1, len(outline))
        return np.stack([np.interp(fraction, shares, part) for part in outline.T], axis=-1)

    def place(self, item: Load | Probe) -> Floats:
        """The place (2,) of a load or a probe that is at a node, or `at` a place in a member."""
        if item.node is not None:
            return np.asarray(self.nodes[item.node])
        member = self.numbers[item.member or ""]
        return self.along(member, (item.at or 0.0) / self.lengths[member])

    def direction(self, dof: str) -> Floats:
        """The axis of a global dof on the page, which is zero for a plane frame's z."""
        return self.view(np.eye(3)["xyz".index(dof[1])])

    def local_direction(self, dof: str, member: int, fraction: Any) -> Floats:
        """The axis (..., 2) of a local dof, at fractions (...) of a member's length."""
        axes = turned_axes(self._first_axes[member], self._turns[member] * np.asarray(fraction))
        return self.view(axes[..., "xyz".index(dof[1]), :])
