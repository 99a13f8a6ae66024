"""Modes, fields and static shapes, as values at a structure's stations."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from spectral.arrays import Floats, Integers, Numbers
from spectral.io.static_results import field_unit, section_forces
from spectral.model import Case
from spectral.model.geometry import member_axes
from spectral.model.values import DOFS
from spectral.model.wall_geometry import WallGeometry
from spectral.output import Output, field_name
from spectral.plots.fields.painters import field_label
from spectral.plots.structure.plate import drawn_stretch
from spectral.plots.structure.walls import stretch_of_walls
from spectral.plots.style import evenly
from spectral.scene.frame import FrameStations, frame_at_rest
from spectral.scene.plate import PlateStations, SolidPlate

Kind = Literal["modes", "steady", "history", "static"]
# A plate may have this many times the stations of a frame, since each of its own costs less.
_PLATE_SHARE = 2


class Quantity(NamedTuple):
    """`values` (station,), which are NaN where there is none. `key` is a name with no spaces."""

    key: str
    name: str
    unit: str
    values: Numbers


class State(NamedTuple):
    """One mode, instant or frequency.

    `motion` (station, 6) is in global axes, and None for a field of another quantity. `facts`
    identify the state, as its frequency does. A plate stores no rotations, so those are NaN and
    `has_rotations` is false.
    """

    motion: Numbers | None
    quantities: list[Quantity]
    facts: dict[str, float]
    has_rotations: bool


def stations_at_rest(case: Case) -> FrameStations | PlateStations:
    """Enough stations to show the model itself."""
    if case.plate is None:
        return frame_at_rest(case)
    if case.plate.walls:
        return SolidPlate(case, *stretch_of_walls(case, WallGeometry(case.plate)))
    return SolidPlate(case, *drawn_stretch(case, case.plate))


def kind_of(output: Output) -> Kind | None:
    """What kind of states an output holds, or None if it has no values all over the structure."""
    stored = output.variables
    if output.type in ("modes", "damped_modes", "buckling", "bands"):
        return "modes" if {"shape", "node_shape"} & stored.keys() and len(output["mode"]) else None
    if output.type == "field":
        return "history" if "time" in stored else "steady"
    return "static" if output.type == "static" and "node_displacement" in stored else None


class States:
    """The `count` states of an output that has no sweep or load cases, and for which `kind_of` is
    not None.

    `stations` are all the stored places, or about `most` evenly chosen ones, and `thinning` then
    says so in words. For bands, the states are the modes at each point of the Brillouin zone, or at
    the given `points`.
    """

    def __init__(
        self,
        case: Case,
        output: Output,
        most: int | None = None,
        points: Sequence[int] | None = None,
    ) -> None:
        kind = kind_of(output)
        assert kind is not None
        self.kind, self._output, self.thinning = kind, output, ""
        self._main = {"modes": "shape", "static": "displacement"}.get(kind) or field_name(output)
        axis = {"modes": "mode", "steady": "frequency", "history": "time"}.get(kind)
        #: The number, frequency (Hz) or time (s) of each state.
        self.steps: Floats = np.asarray(output[axis], dtype=float) if axis else np.zeros(1)
        #: Where each state lies along the leading axes of the stored values.
        self._rows: list[tuple[int, ...]] = [(k,) if axis else () for k in range(len(self.steps))]
        if output.type == "bands":
            found = np.isfinite(output["frequency"])
            points = range(len(found)) if points is None else points
            self._rows = [(point, int(k)) for point in points for k in np.flatnonzero(found[point])]
            self.steps = self.steps[[row[1] for row in self._rows]]
        self.count, self._axis = len(self.steps), axis
        self.stations = self._on_plate(case, most) if case.plate else self._on_frame(case, most)

    def __getitem__(self, index: int) -> State:
        output, motion, quantities = self._output, None, []
        if "quantity" in output.attrs:
            values = self._at_all_stations(self._read(self._main, index))
            unit = output.variables["peak"].units
            quantities.append(Quantity(self._main, field_label(output), unit, values))
        else:
            motion = self._motion(index)
        further = "further_displacement" if self.kind == "static" else "further_shape"
        if further in output.variables:
            columns = self._at_all_stations(self._read(further, index)).T
            for field, values in zip(map(str, output["further_field"]), columns, strict=True):
                quantities.append(Quantity(field, field, field_unit(field, False), values))
        for name, field, unit, values in section_forces(output):
            values = self._at_all_stations(values[self._kept])
            quantities.append(Quantity(f"force_{field}", name, unit, values))
        return State(
            motion, quantities, self._facts(index), isinstance(self.stations, FrameStations)
        )

    def _on_frame(self, case: Case, most: int | None) -> FrameStations:
        if "position" not in self._output.variables:
            self._kept: Any = None
            return FrameStations(case, np.linspace(0, 1, 2))
        members, points = self._output["position"].shape[:2]
        # An odd number keeps the middle.
        kept = evenly(points, max(3, (most // members - 1) | 1) if most else points)
        self._kept = (slice(None), kept)
        if len(kept) < points:
            self.thinning = f"{len(kept)} of the {points} points along each member"
        if self.kind == "static":
            lengths = member_axes(case)[0][:, None]
            return FrameStations(case, np.asarray(self._output["distance"])[:, kept] / lengths)
        return FrameStations(case, kept / (points - 1))

    def _on_plate(self, case: Case, most: int | None) -> PlateStations:
        assert case.plate is not None
        x = np.asarray(self._output["x"])
        if case.plate.walls:
            across = np.asarray(self._output["position"][:, 0]) * [0.0, 1.0, 1.0]
            y = np.arange(across.shape[1], dtype=float)
        else:
            y = np.asarray(self._output["y"])
            across = y[None, :, None] * [0.0, 1.0, 0.0]
        room = max(_PLATE_SHARE * most // len(across), 25) if most else x.size * y.size
        share = min(1.0, (room / (x.size * y.size)) ** 0.5)
        fewer = min(x.size, y.size)
        fewer = max(round(share * fewer), min(fewer, 5))
        counts = (fewer, room // fewer) if x.size < y.size else (room // fewer, fewer)
        rows, columns = (_rising(each, n) for each, n in zip((x, y), counts, strict=True))
        self._kept = (slice(None),) * bool(case.plate.walls) + np.ix_(rows, columns)
        if rows.size * columns.size < x.size * y.size:
            self.thinning = f"{rows.size} × {columns.size} of the {x.size} × {y.size} points"
            self.thinning += " of each wall" * bool(case.plate.walls)
        return PlateStations(case, x[rows], across[:, columns])

    def _read(self, name: str, index: int) -> Numbers:
        values = self._output[name]
        return np.asarray(np.asarray(values[self._rows[index]])[self._kept])

    def _at_all_stations(self, values: Numbers) -> Numbers:
        """Values on the stations' grid, as an array (station, ...) that is NaN at all other
        stations."""
        grid = self.stations.grid.ravel()
        further = values.shape[len(self._kept) :]
        whole = np.full((len(self.stations.places), *further), np.nan, values.dtype)
        whole[grid] = values.reshape(-1, *further)
        return whole

    def _plate_motion(self, stations: PlateStations, index: int) -> Numbers:
        """A plate's motion (station, 6). The nodes of a frame on it are stored only for modes."""
        stored, frame = self._read(self._main, index), stations.frame
        motion = np.full((len(stations.places), 6), np.nan, dtype=stored.dtype)
        on_plate = stored if stations.plate.walls else stored[..., None] * [0, 0, 1]
        motion[stations.grid.ravel(), :3], motion[-1] = on_plate.reshape(-1, 3), 0
        if frame:
            motion[stations.feet] = 0
            motion[stations.feet, 2] = stations.at_feet(stored)
            if "node_shape" in self._output.variables:
                motion[frame.nodes[: -len(stations.feet)]] = self._output["node_shape"][index]
            motion[frame.grid] = frame.between_nodes(motion[frame.nodes])
        return motion

    def _motion(self, index: int) -> Numbers:
        output, stations = self._output, self.stations
        if isinstance(stations, PlateStations):
            return self._plate_motion(stations, index)
        along = np.zeros((0, 2, 6))
        if self._kept:
            stored = self._read(self._main, index)
            along = np.zeros((*stored.shape[:2], 6), dtype=stored.dtype)
            along[..., [DOFS.index(dof) for dof in output["dof"]]] = stored
        if self.kind == "modes":
            nodes = np.asarray(output["node_shape"][self._rows[index]])
        elif self.kind == "static":
            nodes = np.asarray(output["node_displacement"])
        else:
            nodes = stations.at_nodes(along)
        return np.concatenate([along.reshape(-1, 6), nodes, np.zeros((1, 6))])

    def _facts(self, index: int) -> dict[str, float]:
        output = self._output
        facts = {self._axis: float(self.steps[index])} if self._axis else {}
        if output.type == "damped_modes":
            facts["frequency"] = float(output["eigenvalue"][index].imag / (2 * np.pi))
        for name in ("frequency", "damping_ratio", "load_factor"):
            if name in output.variables:
                facts[name] = float(output[name][self._rows[index]])
        if output.type == "bands":
            phases = enumerate(np.asarray(output["phase"][self._rows[index][0]]).tolist(), 1)
            facts |= {f"phase_{direction}": phase for direction, phase in phases}
        return facts


def _rising(places: Floats, most: int) -> Integers:
    """The indices of up to `most` evenly chosen `places`, in ascending order of place."""
    return np.argsort(places, kind="stable")[evenly(len(places), most)]
