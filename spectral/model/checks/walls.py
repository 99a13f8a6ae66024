"""Faults of a cross-section of walls, and of the loads, probes and fields on it."""

from collections.abc import Iterator, Sequence

import numpy as np

from spectral.model.analyses import WaveField, field_probe
from spectral.model.case_tables import CaseTables
from spectral.model.faults import Fault, listed
from spectral.model.load_cases import used_loads
from spectral.model.loads import MOTIONS, Load, amplitude_of
from spectral.model.plate import SAME_PLACE, Plate
from spectral.model.probes import Probe
from spectral.model.values import PARALLEL, expand, extremes
from spectral.model.wall_geometry import TYPED, Footprint, WallGeometry
from spectral.model.walls import WALL_DOFS

_SPREAD = "spread the load over its real size, with x = [from, to] and per_length or pressure"


def wall_faults(case: CaseTables, plate: Plate) -> Iterator[Fault]:
    """The faults of the walls, of all that is put on them, and of their fields."""
    section = WallGeometry(plate)
    if flat := np.flatnonzero(~(section.widths > SAME_PLACE * section.extent)).tolist():
        cause = "has no width: its two nodes are in one place"
        yield from (Fault(("plate", "walls", wall, "nodes"), cause) for wall in flat)
        return
    placed: dict[str, Sequence[Load | Probe]] = {"loads": case.loads, "probes": case.probes}
    faults = [
        Fault((table, index, key) if key else (table, index), cause)
        for table, items in placed.items()
        for index, item in enumerate(items)
        for key, cause in _place_faults(section, item)
    ]
    yield from faults
    loads = [] if faults else case.loads
    for index, probe in enumerate(case.probes):
        for load in loads:
            if fault := _unbounded(section, load, probe):
                yield Fault(("probes", index), f"{fault}. Move the probe, or {_SPREAD}")
    for name, field in case.analyses.items():
        if isinstance(field, WaveField):
            acting = [loads[number] for number in used_loads(case, field)] if loads else []
            for key, cause in _field_faults(section, field, acting):
                yield Fault(("analyses", name, key), cause)


def _place_faults(section: WallGeometry, item: Load | Probe) -> Iterator[tuple[str, str]]:
    plate = section.plate
    if isinstance(item, Load) and (item.ground or item.gravity):
        if plate.length is None:
            cause = "would act on the whole of an endless plate. Give the plate a length"
            yield "ground" if item.ground else "gravity", cause
        elif item.gravity and len(item.gravity) != 3:
            yield "gravity", "needs three components, along x, y and z"
        return
    if item.node is None and item.wall is None:
        yield "", "on a cross-section of walls, a place is a node and x, or a wall, at and x"
        return
    if item.node is not None and item.node not in section.nodes:
        yield "node", f'no wall meets node "{item.node}"'
        return
    if item.dof not in (None, *WALL_DOFS):
        yield "dof", f"{item.dof} is not a motion of a wall, which has {listed(WALL_DOFS)}"
    if isinstance(item, Probe) and item.quantity == "reaction":
        yield "quantity", 'a support is a line: read the "force" or "moment" in the wall beside it'
    if item.x is None and not (item.wall and plate.length):
        cause = "the plate is endless" if item.wall else "a node of a cross-section is a line"
        yield "x", f"is missing: {cause} along x"
    for x in () if item.x is None else np.ravel(item.x).tolist():
        yield from _beyond_ends(plate, x)
    if item.wall is not None:
        width = section.widths[section.names.index(item.wall)]
        places = [("at", item.at), *(("span", end) for end in getattr(item, "span", None) or ())]
        for key, place in places:
            if place is not None and not -SAME_PLACE <= place / width <= 1 + TYPED:
                yield key, f"{place:.10g} m is outside the wall, which is {width:.10g} m wide"


def _beyond_ends(plate: Plate, x: float) -> Iterator[tuple[str, str]]:
    if plate.length and not -SAME_PLACE <= x / plate.length <= 1 + SAME_PLACE:
        yield "x", f"{x:.10g} m is outside the plate, which runs from 0 to {plate.length:.10g} m"


def _field_faults(
    section: WallGeometry, field: WaveField, loads: list[Load]
) -> Iterator[tuple[str, str]]:
    if field.y is not None:
        yield "y", "is for panels. Each wall is sampled at points across it"
    if field.x is None:
        yield "x", "is missing: a field of walls needs the places along x"
        return
    for end in extremes(field.x):
        yield from _beyond_ends(section.plate, end)
    probe = field_probe(field, wall="", at=0.0, x=0.0)
    if faults := [(key, cause.replace("a probe", "a field")) for key, cause in probe._faults()]:
        yield from faults
        return
    grid = expand(field.x)
    for load in (each for each in loads if each.node or each.wall):
        wall, along, across, _ = section.footprint(load)
        lines = np.linspace(0, section.widths[wall], field.points_across)
        x, at = (
            float(axis[abs(axis - np.mean(span)).argmin()])
            for axis, span in ((grid, along), (lines, across))
        )
        dofs = WALL_DOFS[:3] if field.quantity == "displacement" else (None,)
        place = {"wall": section.names[wall], "at": at, "x": x}
        probes = (probe.model_copy(update=place | {"dof": dof}) for dof in dofs)
        if cause := next(filter(None, (_unbounded(section, load, each) for each in probes)), None):
            yield "x", f"{cause}. Shift the grid, or {_SPREAD}"


def _unbounded(section: WallGeometry, load: Load, probe: Probe) -> str | None:
    """Why a probe has no value, if it lies right under a load that is too sharp for it.

    In a wall's plane, a point force has an unbounded displacement, and stresses jump across a line
    force. A moment is as sharp in bending. A normal force is one order milder.
    """
    if not ((load.node or load.wall) and amplitude_of(load)):
        return None
    source, reading = section.footprint(load), section.footprint(probe)
    spread = sum(first < last for first, last in (source.along, source.across))
    if spread == 2 or not _covers(section, source, reading):
        return None
    acts, stretches, turns = _free_components(section, reading, source.direction)
    kind = ("point", "line")[spread]
    where = f"the {kind} load at x = {reading.along[0]:g} m"
    if probe.quantity not in MOTIONS:
        sharp = stretches or turns if spread else acts
        fault = "has no single value" if spread else "is unbounded"
        return f"the {probe.quantity} {fault} under {where}" if sharp else None
    _, slides, tilts = _free_components(section, reading, reading.direction)
    if not spread and stretches and slides:
        return f"the {probe.quantity} in a wall's plane is unbounded under {where}, in that plane"
    if not spread and turns and tilts:
        return f"the rotation is unbounded under the point moment at x = {reading.along[0]:g} m"
    return None


def _covers(section: WallGeometry, source: Footprint, reading: Footprint) -> bool:
    """Whether a point that is read lies on a load's footprint."""
    near, at = SAME_PLACE * section.plate.width, reading.across[0]
    if not source.along[0] - near <= reading.along[0] <= source.along[1] + near:
        return False
    if source.wall == reading.wall:
        return source.across[0] - near <= at <= source.across[1] + near
    node = section.node_at(reading.wall, at)
    return node is not None and node in [section.node_at(source.wall, end) for end in source.across]


def _free_components(
    section: WallGeometry, point: Footprint, direction: tuple[float, ...]
) -> tuple[bool, bool, bool]:
    """Of a `direction` at a `point`, once the supports have taken their part: whether any is left,
    whether any lies in the plane of a wall, and whether any is a rotation.
    """
    left, walls, length = np.array(direction), [point.wall], section.plate.length
    if (node := section.node_at(point.wall, point.across[0])) is not None:
        left *= section.free[node]
        walls = np.flatnonzero((section.ends == node).any(axis=1)).tolist()
    if length and min(point.along[0], length - point.along[0]) <= SAME_PLACE * length:
        left[1:] = 0
    in_plane = abs(section.axes[walls][:, [0, 2]] @ left[:3]).max() > PARALLEL
    return bool(left.any()), bool(in_plane), bool(left[3])
