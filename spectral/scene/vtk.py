"""The model, its modes, fields and static shapes for ParaView. docs/reference/exports.md has the
layout."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from spectral.arrays import Integers, Numbers
from spectral.errors import InputError
from spectral.io.curves import case_at
from spectral.io.disk_space import require_room
from spectral.io.labels import select, solved_points, sweep_points
from spectral.io.load_cases import each_load_case, file_parts, load_case_of
from spectral.io.names import safe_stem
from spectral.io.replace import replacing
from spectral.model import Case
from spectral.model.case_tables import node_indices
from spectral.model.values import DOFS
from spectral.output import PARAMETER_PREFIX, Output
from spectral.plots.structure.rigid_parts import RigidParts
from spectral.scene.frame import STAND_IN, FrameStations
from spectral.scene.mesh import Layer, carried, joined
from spectral.scene.plate import PlateStations
from spectral.scene.states import State, States, kind_of, stations_at_rest
from spectral.scene.vtk_file import Grid, collection

#: The cell array `kind`.
NODE, MEMBER, SPRING, BUSH, RIGID_LINK = range(5)
# The stations that carry a frame's surface, whose vertices are many times as many.
_SURFACE_STATIONS = 16_000
# All stations but the ground.
_ALL = slice(-1)

PointData = Callable[[State], dict[str, Numbers]]


def write_model(stem: str, case: Case, folder: Path) -> list[Path]:
    """STEM.model.vtu. A frame with cross-sections adds STEM.model.surface.vtu, and the frame on a
    plate has the same two files, with .frame after .model."""
    stations, name, texts = stations_at_rest(case), "model", {}
    frame = stations.frame if isinstance(stations, PlateStations) else stations
    if isinstance(stations, PlateStations):
        texts[name], name = _plate_grid(stations).text({}, {}), "model.frame"
    if frame:
        texts[name] = _frame_grid(frame).text(_node_data(frame), {})
        if frame.surfaces():
            texts[f"{name}.surface"] = _surface(frame)[1].text({}, {})
    return [_write(folder / f"{safe_stem(stem)}.{part}.vtu", text) for part, text in texts.items()]


def write_results(stem: str, output: Output, case: Case, folder: Path) -> list[Path]:
    """The files of each load case at each solved point of a sweep, whose names start with `stem`.

    A series is a collection, with its steps in a folder of the same name.
    """
    if kind_of(output) is None:
        raise InputError(_refusal(case, output))
    stem, paths = safe_stem(stem), list[Path]()
    solved = list(solved_points(output))
    for number, point in enumerate(sweep_points(output), 1):
        if point not in solved:
            continue
        there = case_at(case, output, point)
        facts = {
            PARAMETER_PREFIX + name.removeprefix(PARAMETER_PREFIX): float(output[name][at])
            for name, at in point.items()
        }
        parts = file_parts(output)
        for part in each_load_case(output):
            name = f"{stem}_{parts[load_case_of(part) or '']}" if parts else stem
            name += f".{number}" if point else ""
            paths += _write_states(folder, name, there, select(part, point), facts)
    if not paths:
        raise InputError("it found no modes, so there is no shape for VTK")
    return paths


def _refusal(case: Case, output: Output) -> str:
    if output.type in ("modes", "damped_modes", "buckling") or "phase" in output.variables:
        return "it has no shapes for VTK. Run it with shapes = true, or export CSV"
    if case.periodic:
        return "of a periodic model, VTK holds only bands at given phases, or on a path. Export CSV"
    if output.type in ("dispersion", "scattering", "mode_comparison"):
        return f"{output.type.replace('_', ' ')} has no VTK form. Export CSV"
    what = "a plate's static result" if output.type == "static" else output.type.replace("_", " ")
    return (
        f"{what} has no VTK form, which holds values all over the structure. Export CSV, or add "
        'an analysis of type "field"'
    )


def _write_states(
    folder: Path, name: str, case: Case, output: Output, facts: dict[str, float]
) -> Iterator[Path]:
    whole = States(case, output)
    if not whole.count:
        return
    if isinstance(stations := whole.stations, PlateStations):
        data = partial(_at_stations, chosen=stations.grid.ravel())
        yield _write_series(folder, name, whole, _plate_grid(stations), data, facts)
        if (frame := stations.frame) and whole.kind == "modes":
            data = partial(_at_stations, chosen=slice(len(frame.places) - 1), turns=True)
            yield _write_series(folder, f"{name}.frame", whole, _frame_grid(frame), data, facts)
        return
    yield _write_series(folder, name, whole, _frame_grid(stations), _at_stations, facts)
    some = States(case, output, _SURFACE_STATIONS)
    if isinstance(stations := some.stations, FrameStations) and stations.surfaces():
        skin, grid = _surface(stations)
        data = partial(_at_vertices, skin=skin, stations=stations)
        yield _write_series(folder, f"{name}.surface", some, grid, data, facts)


def _write_series(
    folder: Path, name: str, states: States, grid: Grid, data: PointData, facts: dict[str, float]
) -> Path:
    def text(index: int) -> str:
        state = states[index]
        return grid.text(_real(data(state)), state.facts | facts)

    if states.kind == "static":
        return _write(folder / f"{name}.vtu", text(0))
    # ParaView would merge steps at one time.
    distinct = len(np.unique(states.steps)) == states.count
    times = states.steps if distinct else np.arange(1.0, states.count + 1)
    digits = len(str(states.count))
    files = [f"{name}/{number:0{digits}}.vtu" for number in range(1, states.count + 1)]
    with replacing(path := folder / f"{name}.pvd") as draft:
        require_room(path, states.count * len(text(states.count // 2)))
        for index, file in enumerate(files):
            if index:
                (folder / file).write_text(text(index), "utf-8")
            else:  # this makes the folder, or says why it cannot
                _write(folder / file, text(index))
        draft.write_text(collection(sorted(zip(times.tolist(), files, strict=True))), "utf-8")
    return path


def _write(path: Path, text: str) -> Path:
    with replacing(path) as draft:
        draft.write_text(text, "utf-8")
    return path


def _plate_grid(stations: PlateStations) -> Grid:
    """A plate's surface or, where its grid has none, its lines or its one point."""
    station = stations.grid.ravel()
    skin = Layer("", stations.places[station], stations.lines() - station[0], station)
    if layers := stations.surfaces():
        skin = joined(layers)
    cells = skin.cells if len(skin.cells) else np.arange(len(station))[:, None]
    part, plate = stations.parts_of(skin.station[cells]), stations.plate
    thickness = np.array([each.total_thickness for each in plate.parts])[part]
    key = "wall" if plate.walls else "panel"
    return Grid(skin.places, [cells], {key: part + 1, "thickness": thickness})


def _frame_grid(stations: FrameStations) -> Grid:
    """A frame's axes, nodes and what joins them."""
    case, axes = stations.case, stations.lines()
    node = dict(zip(case.nodes, stations.nodes.tolist(), strict=True))
    rigid = RigidParts(case).nodes
    links = stations.nodes[rigid[rigid[:, 0] != rigid[:, 1]]]
    arms = np.stack([stations.nodes[stations.joints.nodes], stations.grid[:, [0, -1]]], axis=-1)
    blocks: list[tuple[int, Integers]] = [
        (MEMBER, axes),
        (NODE, stations.nodes[:, None]),
        (RIGID_LINK, np.vstack([links, arms[stations.joints.arms.any(axis=-1)]])),
    ]
    for kind, parts in ((SPRING, case.springs), (BUSH, case.bushes)):
        for count in (1, 2):
            ends = [each.nodes or [each.node or ""] for each in parts]
            chosen = [[node[name] for name in names] for names in ends if len(names) == count]
            blocks.append((kind, np.array(chosen, dtype=np.int64).reshape(-1, count)))
    kinds = np.concatenate([np.full(len(cells), kind) for kind, cells in blocks])
    member = np.pad(stations.owner[axes[:, 0]] + 1, (0, len(kinds) - len(axes)))
    cell_data: dict[str, Numbers] = {"kind": kinds, "member": member}
    return Grid(stations.places[:-1], [cells for _, cells in blocks], cell_data)


def _surface(stations: FrameStations) -> tuple[Layer, Grid]:
    layers = stations.surfaces()
    skin = joined(layers)
    stand_in = [np.full(len(each.cells), each.name == STAND_IN, np.uint8) for each in layers]
    member = stations.owner[skin.station[skin.cells[:, 0]]] + 1
    cell_data: dict[str, Numbers] = {"member": member, "stand_in": np.concatenate(stand_in)}
    return skin, Grid(skin.places, [skin.cells], cell_data)


def _node_data(stations: FrameStations) -> dict[str, Numbers]:
    case, count = stations.case, len(stations.places) - 1
    number = node_indices(case)
    held, mass, axes = np.zeros((count, 6), np.uint8), np.zeros(count), np.zeros((count, 3, 3))
    for name in case.supports:
        held[stations.nodes[number[name]]] = np.isin(DOFS, case.held_dofs(name))
    for each in case.masses:
        mass[stations.nodes[number[each.node]]] += each.mass
    axes[: stations.grid.size] = stations.axes.reshape(-1, 3, 3)
    return {
        "held_translation": held[:, :3],
        "held_rotation": held[:, 3:],
        "mass": mass,
        "local_y": axes[:, 1],
        "local_z": axes[:, 2],
    }


def _at_stations(
    state: State, chosen: Integers | slice = _ALL, turns: bool = False
) -> dict[str, Numbers]:
    """The values at the `chosen` stations, with rotations if the state or this part `turns`."""
    found = {}
    if state.motion is not None:
        found["displacement"] = state.motion[chosen, :3]
        if state.turns or turns:
            found["rotation"] = state.motion[chosen, 3:]
    # A user's field may have any name, such as "rotation".
    return {f"{q.key}{'_' * (q.key in found)}": q.values[chosen] for q in state.quantities} | found


def _at_vertices(state: State, skin: Layer, stations: FrameStations) -> dict[str, Numbers]:
    found = {name: values[skin.station] for name, values in _at_stations(state).items()}
    if state.motion is not None:
        found["displacement"] = carried(skin, stations.places, state.motion)
    return {
        k: v.astype(np.complex64 if np.iscomplexobj(v) else np.float32) for k, v in found.items()
    }


def _real(arrays: dict[str, Numbers]) -> dict[str, Numbers]:
    found = {}
    for name, values in arrays.items():
        parts = {"_real": values.real, "_imag": values.imag}
        for ending, part in (parts if np.iscomplexobj(values) else {"": values}).items():
            found[name + ending] = np.where(np.isnan(values), np.nan, part)
    return found
