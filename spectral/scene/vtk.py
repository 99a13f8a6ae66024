"""The model and its modes, fields and static shapes as VTK files: see docs/reference/exports.md."""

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
from spectral.output import PARAMETER_PREFIX, Output
from spectral.scene.frame import FrameStations
from spectral.scene.mesh import Layer, carried
from spectral.scene.plate import PlateStations
from spectral.scene.states import State, States, kind_of, stations_at_rest
from spectral.scene.vtk_file import Grid, collection
from spectral.scene.vtk_grids import frame_grid, model_arrays, plate_grid, surface_grid

# A frame's surface is thinned to so many cross-sections, since each has many vertices.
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
        texts[name], name = plate_grid(stations).text({}, {}), "model.frame"
    if frame:
        texts[name] = frame_grid(frame).text(model_arrays(frame), {})
        if frame.surfaces():
            texts[f"{name}.surface"] = surface_grid(frame)[1].text({}, {})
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
    return paths


def _refusal(case: Case, output: Output) -> str:
    if "mode" in output.variables and not len(output["mode"]):
        return "it found no modes, so there is no shape for VTK"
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
    if kind_of(output) is None:  # a point of a sweep that has no modes
        return
    whole = States(case, output)
    if isinstance(stations := whole.stations, PlateStations):
        data = partial(_at_stations, chosen=stations.grid.ravel())
        yield _write_series(folder, name, whole, plate_grid(stations), data, facts)
        if (frame := stations.frame) and whole.kind == "modes":
            data = partial(_at_stations, chosen=slice(len(frame.places) - 1), rotations=True)
            yield _write_series(folder, f"{name}.frame", whole, frame_grid(frame), data, facts)
        return
    yield _write_series(folder, name, whole, frame_grid(stations), _at_stations, facts)
    some = States(case, output, _SURFACE_STATIONS)
    if isinstance(stations := some.stations, FrameStations) and stations.surfaces():
        skin, grid = surface_grid(stations)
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


def _at_stations(
    state: State, chosen: Integers | slice = _ALL, rotations: bool = False
) -> dict[str, Numbers]:
    """The values at the `chosen` stations, with `rotations` even if the state is a plate's."""
    found = {}
    if state.motion is not None:
        found["displacement"] = state.motion[chosen, :3]
        if state.has_rotations or rotations:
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
    """The arrays, with each complex one split into NAME_real and NAME_imag."""
    found = {}
    for name, values in arrays.items():
        parts = {"_real": values.real, "_imag": values.imag}
        for ending, part in (parts if np.iscomplexobj(values) else {"": values}).items():
            found[name + ending] = np.where(np.isnan(values), np.nan, part)
    return found
