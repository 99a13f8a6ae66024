"""The mode shapes of a finite cross-section of walls, from their shapes across it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from spectral.arrays import Complexes, Floats
from spectral.assembly.mesh import Mesh
from spectral.assembly.plate.wall_spectra import local_direction
from spectral.assembly.vibrations import Vibrations, along_members
from spectral.model import Plate, Probe
from spectral.model.values import DOFS
from spectral.model.wall_geometry import WallGeometry
from spectral.output import Output


def add_wall_axes(
    output: Output, section: WallGeometry, points: int, x: Floats | None = None, dofs: bool = True
) -> None:
    """Store the walls' names, and the `position` of so many `points` across each: at each `x`
    (m), or else in the cross-section."""
    output.add_axis("wall", section.names)
    output.add_axis("axis", ["x", "y", "z"])
    if dofs:
        output.add_axis("dof", list(DOFS[:3]))
    if x is None:
        output.add("position", section.outline(points), ("wall", "point", "axis"), "m")
    else:
        output.add_axis("x", x, "m")
        output.add("position", section.surface(x, points), ("wall", "x", "point", "axis"), "m")


def _along(length: float, k: Floats, x: Floats, odd: Any) -> Floats:
    """cos kx where `odd`, and else sin kx, each with a square that integrates to 1 over the
    `length`. The arguments broadcast."""
    size = np.sqrt(np.where(k == 0, 1, 2) / length)
    return np.asarray(size * np.where(odd, np.cos(k * x), np.sin(k * x)))


def add_wall_shapes(
    output: Output, plate: Plate, k: Floats, x: Floats, across: NDArray[Any]
) -> Floats:
    """Store the shapes of modes with the wavenumbers `k` (mode,), from their translations `across`
    (mode, wall, point, 3). Returns (∫ dx)² (mode, 3) in m of their factors along x."""
    length = plate.length
    assert length is not None
    m = np.rint(k * length / np.pi).astype(np.int64)
    along = _along(length, k[:, None, None], x[:, None], [True, False, False])
    add_wall_axes(output, WallGeometry(plate), across.shape[2], x)
    output.add("half_waves", m, ("mode",), "1")
    shape = along[:, None, :, None] * across[:, :, None]
    output.add("shape", shape, ("mode", "wall", "x", "point", "dof"), "kg^-0.5")
    sideways = (m % 2) * 8 / (length * np.where(m, k, 1) ** 2)
    return np.column_stack([length * (m == 0), sideways, sideways])


def wall_probe_motions(
    plate: Plate, probes: list[Probe], mesh: Mesh, vibrations: Vibrations
) -> Complexes:
    """Displacements (vibration, probe), exactly at each probe's place."""
    assert plate.length is not None
    section = WallGeometry(plate)
    read = [section.footprint(probe) for probe in probes]
    wall, along, across, direction = map(np.array, zip(*read, strict=True))
    weights = [local_direction(section, each.wall, each.direction) for each in read]
    motions = (along_members(mesh, vibrations, wall, across[:, 0]) * weights).sum(axis=2)
    factor = _along(plate.length, vibrations.k.real[:, None], along[:, 0], direction[:, 0] != 0)
    return np.asarray(motions * factor)
