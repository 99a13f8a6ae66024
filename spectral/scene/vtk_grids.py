"""The points and cells of a structure in VTK, with the arrays that describe the model."""

import numpy as np

from spectral.arrays import Integers, Numbers
from spectral.model.case_tables import node_indices
from spectral.model.values import DOFS
from spectral.plots.rigid_parts import RigidParts, nodes_of
from spectral.scene.frame import STAND_IN, FrameStations
from spectral.scene.mesh import Layer, joined
from spectral.scene.plate import PlateStations
from spectral.scene.vtk_file import Grid

#: The cell array `kind`.
NODE, MEMBER, SPRING, BUSH, RIGID_LINK = range(5)


def plate_grid(stations: PlateStations) -> Grid:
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


def frame_grid(stations: FrameStations) -> Grid:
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
            ends = [nodes_of(each) for each in parts]
            chosen = [[node[name] for name in names] for names in ends if len(names) == count]
            blocks.append((kind, np.array(chosen, dtype=np.int64).reshape(-1, count)))
    kinds = np.concatenate([np.full(len(cells), kind) for kind, cells in blocks])
    member = np.pad(stations.owner[axes[:, 0]] + 1, (0, len(kinds) - len(axes)))
    cell_data: dict[str, Numbers] = {"kind": kinds, "member": member}
    return Grid(stations.places[:-1], [cells for _, cells in blocks], cell_data)


def surface_grid(stations: FrameStations) -> tuple[Layer, Grid]:
    """The surface of a frame's members, as one layer and as its grid."""
    layers = stations.surfaces()
    skin = joined(layers)
    stand_in = [np.full(len(each.cells), each.name == STAND_IN, np.uint8) for each in layers]
    member = stations.owner[skin.station[skin.cells[:, 0]]] + 1
    cell_data: dict[str, Numbers] = {"member": member, "stand_in": np.concatenate(stand_in)}
    return skin, Grid(skin.places, [skin.cells], cell_data)


def model_arrays(stations: FrameStations) -> dict[str, Numbers]:
    """The supports, point masses and local axes at the points of `frame_grid`."""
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
