"""Computed mode shapes as a test's sensors would read them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import make_interp_spline

from spectral.arrays import Booleans, Complexes, Floats
from spectral.errors import InputError
from spectral.io.measured.mode_set import MeasuredModes, Sensors
from spectral.model import Case
from spectral.model.faults import first_few, listed
from spectral.model.geometry import occupied_places
from spectral.model.values import is_rotation
from spectral.model.wall_geometry import WallGeometry
from spectral.output import Output
from spectral.warning_names import named

# Lengths, as fractions of the model's size.
LEVER = 0.1  # the arm over which a rotation counts as a translation
REACH = 0.1  # how far a sensor may lie from the structure, by default
SAME_PLACE = 1e-6  # the distance within which two places are one
# A mode whose sensors all read less than this share of its largest motion is hidden from them.
HIDDEN = 1e-4
MOST_NAMED = 5


class SensorShapes(NamedTuple):
    """`measured` and `computed` (mode, channel) in like units, and the `warnings` on them.

    `offset` is the largest distance of a sensor from the model, in m.
    """

    measured: Complexes
    computed: Complexes
    offset: float
    warnings: list[str]


def sensor_shapes(
    case: Case, output: Output, test: MeasuredModes, distance: float | None
) -> SensorShapes:
    """Both sets of shapes on the channels that lie within `distance` (m) of the model."""
    size, warnings = _size(case), list[str]()
    channels, count = test.channels, test.shapes.shape[1]
    if not count:
        return SensorShapes(test.shapes, np.zeros((len(output["mode"]), 0), complex), 0.0, [])
    needed = {"shape", "node_shape"} if isinstance(channels, Sensors) else {"probe_shape"}
    if not needed & output.variables.keys():
        raise InputError(
            f"{test.name} has shapes, and these results have none to set beside them. Run the "
            "case again, with shapes = true"
        )
    if isinstance(channels, Sensors):
        computed, offsets = _at_sensors(case, output, channels, test.name, warnings)
        reach = REACH * size if distance is None else distance
        kept, rotation = _within(reach, offsets, channels, test.name, warnings), channels.rotation
    else:
        names, dofs = list(output["probe"]), {probe.name: probe.dof for probe in case.probes}
        computed = np.asarray(output["probe_shape"])[:, [names.index(name) for name in channels]]
        rotation = np.array([is_rotation(dofs[name]) for name in channels])
        kept, offsets = np.ones(count, dtype=bool), np.zeros(count)
    weights = np.where(rotation, LEVER * size, 1.0)
    computed = (computed * weights)[:, kept] + 0j
    # What the sensors read of a hidden mode is rounding, which must not get a MAC.
    seen = np.fmax.reduce(abs(computed), axis=1)
    computed[seen < HIDDEN * _largest_motions(output, LEVER * size)] = 0
    measured = (test.shapes * weights)[:, kept]
    return SensorShapes(measured, computed, float(offsets[kept].max()), warnings)


def _size(case: Case) -> float:
    """The diagonal of the box round the model, in m. A model that is one point has 1 m."""
    if case.plate is not None:
        return float(np.hypot(case.plate.length or 0, case.plate.width))
    return float(np.linalg.norm(np.ptp(occupied_places(case), axis=0))) or 1.0


def _largest_motions(output: Output, lever: float) -> Floats:
    """Each mode's largest translation, or rotation times `lever`, anywhere."""
    largest = np.zeros(len(output["mode"]))
    for name in {"shape", "node_shape"} & output.variables.keys():
        sizes = abs(np.asarray(output[name]))
        if output.variables[name].dims[-1] == "dof":
            sizes[..., 3:6] *= lever
        largest = np.fmax(largest, sizes.reshape(len(largest), -1).max(axis=1))
    return largest


def _within(
    reach: float, offsets: Floats, sensors: Sensors, name: str, warnings: list[str]
) -> Booleans:
    """Which channels are near enough to the model. Most must be."""
    near = offsets <= reach
    if len(far := np.unique(sensors.node[~near])):
        nodes = listed(first_few([str(node) for node in far], MOST_NAMED))
        text = (
            f"{name}: {len(far)} of {len(np.unique(sensors.node))} nodes ({nodes}) lie over "
            f"{reach:.3g} m from the model, by up to {offsets.max():.3g} m"
        )
        if 2 * len(far) >= len(np.unique(sensors.node)):
            raise InputError(
                f"{text}. The test needs the model's origin and axes, and lengths in m unless a "
                "dataset 164 says otherwise. If they are right, give a larger distance"
            )
        warnings.append(named("sensor_left_out", f"{text}. They were left out."))
    return near


def _at_sensors(
    case: Case, output: Output, sensors: Sensors, name: str, warnings: list[str]
) -> tuple[Complexes, Floats]:
    """The readings (mode, channel), and each sensor's distance (m) from the model.

    A sensor sits on a rigid arm from the nearest place of a node, a member's axis or the plate.
    """
    labels, first, channel = np.unique(sensors.node, return_index=True, return_inverse=True)
    places = sensors.position[first]
    if np.isnan(places).any():
        if lacking := [label for label in labels if str(label) not in case.nodes]:
            raise InputError(
                f"{name}: has no geometry (dataset 15 or 2411), and the model has no node named "
                f'"{lacking[0]}". Put the datasets of the geometry in the same file'
            )
        rows = [list(output["node"]).index(str(label)) for label in labels]
        motions, arms = np.asarray(output["node_shape"])[:, rows], np.zeros_like(places)
    elif case.plate is None:
        motions, arms = _on_frame(case, output, labels, places, warnings)
    elif case.plate.walls:
        motions, arms = _on_walls(WallGeometry(case.plate), output, places)
    else:
        motions, arms = _on_plate(output, places)
        if case.nodes:
            gaps = np.linalg.norm(places[:, None] - [*case.nodes.values()], axis=2).min(axis=1)
            near = gaps < np.linalg.norm(arms, axis=1) - SAME_PLACE * _size(case)
            near |= np.isin(labels.astype(str), list(case.nodes)) & (
                gaps <= SAME_PLACE * _size(case)
            )
            motions[:, near], arms[near] = _on_frame(
                case, output, labels[near], places[near], warnings
            )
    turns = motions[:, channel, 3:6]
    moves = motions[:, channel, :3] + np.cross(turns, arms[channel])
    readings = (np.where(sensors.rotation[:, None], turns, moves) * sensors.direction).sum(axis=2)
    return readings, np.linalg.norm(arms, axis=1)[channel]


def _on_frame(
    case: Case, output: Output, labels: NDArray[Any], places: Floats, warnings: list[str]
) -> tuple[NDArray[Any], Floats]:
    """Motions (mode, place, 6) of the frame nearest to `places`, and arms (place, 3) from it."""
    names, at_nodes = [str(name) for name in output["node"]], np.asarray(output["node_shape"])
    nodes = np.array([(*case.nodes[name], 0.0)[:3] for name in names])
    motions = np.empty((len(at_nodes), len(places), 6), dtype=at_nodes.dtype)
    arms, slack = np.empty_like(places), SAME_PLACE * _size(case)
    lines = (
        np.asarray(output["position"]) if "position" in output.variables else np.zeros((0, 2, 3))
    )
    starts, steps = lines[:, :-1], np.diff(lines, axis=1)
    for index, (label, place) in enumerate(zip(labels, places, strict=True)):
        gaps = np.linalg.norm(place - nodes, axis=1)
        share = (((place - starts) * steps).sum(axis=2) / (steps**2).sum(axis=2)).clip(0, 1)
        misses = np.linalg.norm(place - starts - share[..., None] * steps, axis=2)
        if misses.min(initial=np.inf) < gaps.min() - slack:
            member, step = np.unravel_index(misses.argmin(), misses.shape)
            at = step + share[member, step]
            motions[:, index] = _spline(np.asarray(output["shape"][:, member]), 1)(at)
            arms[index] = place - _spline(lines[member], 0)(at)
            continue
        tied = np.flatnonzero(gaps <= gaps.min() + slack).tolist()
        node = next((row for row in tied if names[row] == str(label)), tied[0])
        motions[:, index], arms[index] = at_nodes[:, node], place - nodes[node]
        if len(tied) > 1 and names[node] != str(label):
            warnings.append(
                named(
                    "sensor_ambiguous",
                    f"The measured node {label} is equally near to the nodes "
                    f"{listed([names[row] for row in tied])}. It was set on the first: to choose "
                    f'another, name that one "{label}".',
                )
            )
    return motions, arms


def _on_plate(output: Output, places: Floats) -> tuple[NDArray[Any], Floats]:
    """As `_on_frame`. The rotations are the slopes of the deflection."""
    x, y, shape = (np.asarray(output[name]) for name in ("x", "y", "shape"))
    feet = places.clip([x[0], y[0], 0], [x[-1], y[-1], 0])
    motions = np.zeros((len(shape), len(places), 6), dtype=shape.dtype)
    along = _spline(shape, 1, x)
    for index, (at_x, at_y, _) in enumerate(feet):
        across, slope = (_spline(along(at_x, order), 1, y) for order in (0, 1))
        motions[:, index, 2:5] = np.transpose([across(at_y), across(at_y, 1), -slope(at_y)])
    return motions, places - feet


def _on_walls(section: WallGeometry, output: Output, places: Floats) -> tuple[NDArray[Any], Floats]:
    """As `_on_frame`. The rotations follow from the slopes of the nearest wall's translations."""
    x, shape = np.asarray(output["x"]), np.asarray(output["shape"])
    offsets = places[:, None] - section.places[section.ends[:, 0]]
    across = (offsets * section.axes[:, 0]).sum(axis=2).clip(0, section.widths)
    along = places[:, 0].clip(x[0], x[-1])
    arms = offsets - across[..., None] * section.axes[:, 0] - along[:, None, None] * [1, 0, 0]
    nearest = np.linalg.norm(arms, axis=2).argmin(axis=1)
    motions = np.zeros((len(shape), len(places), 6), dtype=shape.dtype)
    for index, wall in enumerate(nearest):
        lines, at = np.linspace(0, section.widths[wall], shape.shape[3]), across[index, wall]
        local = _spline(shape[:, wall] @ section.axes[wall].T, 1, x)
        moved, rate = (_spline(local(along[index], order), 1, lines) for order in (0, 1))
        (_, dw_dy, du_dy), (dv_dx, dw_dx, _) = moved(at, 1).T, rate(at).T
        turned = np.transpose([-dw_dx, (dv_dx - du_dy) / 2, dw_dy])
        motions[:, index] = np.hstack([moved(at) @ section.axes[wall], turned @ section.axes[wall]])
    return motions, arms[np.arange(len(places)), nearest]


def _spline(values: NDArray[Any], axis: int, x: Floats | None = None) -> Any:
    """A spline of up to the fifth degree through `values` along an axis, at `x` or at 0, 1, …."""
    count = values.shape[axis]
    places = np.arange(count, dtype=float) if x is None else x
    return make_interp_spline(places, np.nan_to_num(values), 5 if count > 5 else 3, axis=axis)
