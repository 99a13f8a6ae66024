"""Modes in a universal file: dataset 55, at the nodes of 15 or 2411, in the axes of 18 or 2420."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.errors import InputError
from spectral.io.measured.mode_set import MeasuredModes, Sensors
from spectral.io.records.cells import separate_numbers, to_numbers
from spectral.io.records.formats.universal import datasets, unit_system
from spectral.io.universal_codes import (
    AnalysisType,
    DataType,
    NumberType,
)

# The quantities that are a motion, or may be one.
MOTIONS = (
    DataType.UNKNOWN,
    DataType.GENERAL,
    DataType.DISPLACEMENT,
    DataType.VELOCITY,
    DataType.ACCELERATION,
)
ID_LINES = 5


class _Mode(NamedTuple):
    """One dataset 55, with the `values` (6,) at each node. Those that it lacks are NaN."""

    number: int
    hertz: float
    damping_ratio: float
    values: dict[int, Complexes]
    conjugate: bool


class _System(NamedTuple):
    """A coordinate system within its `parent`. `frame` (4, 3) has its three axes and its origin."""

    parent: int
    cartesian: bool
    frame: Floats


class _Node(NamedTuple):
    """Its `place` (3,) in the system `placed_in`, and the system of its motions."""

    place: Floats
    placed_in: int
    moves_in: int


def read_universal_modes(data: bytes, name: str) -> MeasuredModes:
    """The modes in a file. A direction that is zero in all of them was not measured."""
    modes, nodes, systems, metre = list[_Mode](), dict[int, _Node](), dict[int, _System](), 1.0
    for line, start, _, body in datasets(data, name):
        kind, place = int(start[1]), f"{name}, line {line}"
        lines = body.decode("latin-1").replace("\r", "").split("\n")
        try:
            if kind == 164:
                metre = unit_system(body, place)[0]
            elif kind in (15, 2411):
                for label, placed_in, moves_in, _, *at in _numbers(lines).reshape(-1, 7):
                    system = int(placed_in) if kind == 15 else 0
                    nodes[int(label)] = _Node(np.array(at), system, int(moves_in))
            elif kind in (18, 2420):
                systems.update(_by_points(lines) if kind == 18 else _by_matrix(lines))
            elif kind == 55 and (mode := _mode(lines, place)):
                modes.append(mode)
        except (ValueError, IndexError):
            raise InputError(f"{place}: this dataset {kind} is damaged") from None
    # A conjugate pair is one mode.
    upper = {mode.hertz for mode in modes if not mode.conjugate}
    modes = [mode for mode in modes if not (mode.conjugate and mode.hertz in upper)]
    if not modes:
        raise InputError(
            f"{name}: this universal file holds no normal or complex mode of motion (dataset 55)"
        )
    labels = sorted({label for mode in modes for label in mode.values})
    if nodes and (lacking := [label for label in labels if label not in nodes]):
        raise InputError(f"{name}: the modes have a node {lacking[0]}, which the geometry lacks")
    absent = np.full(6, np.nan)
    shapes = np.array([[mode.values.get(label, absent) for label in labels] for mode in modes])
    shapes[..., :3] /= metre
    row, dof = np.nonzero((np.nan_to_num(shapes) != 0).any(axis=0))
    places, axes = np.full((len(labels), 3), np.nan), np.tile(np.eye(3), (len(labels), 1, 1))
    for index, label in enumerate(labels if nodes else ()):
        node, who = nodes[label], f"{name}: node {label}"
        places[index] = np.append(node.place, 1) @ _frame(node.placed_in, systems, who) / metre
        axes[index] = _frame(node.moves_in, systems, who)[:3]
    return MeasuredModes(
        name,
        np.array([mode.number for mode in modes]),
        np.array([mode.hertz for mode in modes]),
        np.array([mode.damping_ratio for mode in modes]),
        shapes[:, row, dof],
        Sensors(np.array(labels)[row], places[row], axes[row, dof % 3], dof >= 3),
    )


def _numbers(lines: list[str]) -> Floats:
    numbers = to_numbers(separate_numbers("\n".join(lines)).split(), ".")
    if not np.isfinite(numbers).all():
        raise ValueError
    return numbers


def _mode(lines: list[str], place: str) -> _Mode | None:
    """A dataset 55, or None if it is no mode of motion."""
    _, analysis, _, quantity, form, count = _numbers(lines[ID_LINES : ID_LINES + 1]).astype(int)
    if analysis not in set(AnalysisType) or quantity not in MOTIONS:
        return None
    if count not in (3, 6):
        raise InputError(f"{place}: a mode needs 3 or 6 values at a node, and this has {count}")
    is_complex, numbers = form == NumberType.COMPLEX, _numbers(lines[ID_LINES + 1 :])
    integers, reals, rest = np.split(numbers[2:], np.cumsum(numbers[:2]).astype(int))
    rows = rest.reshape(-1, 1 + count * (2 if is_complex else 1))
    if not len(rows) or (rows[:, 0] % 1).any():
        raise ValueError
    values = np.full((len(rows), 6), np.nan, dtype=complex)
    values[:, :count] = rows[:, 1::2] + 1j * rows[:, 2::2] if is_complex else rows[:, 1:]
    conjugate = bool(analysis == AnalysisType.COMPLEX_MODE and reals[1] < 0)
    if analysis == AnalysisType.NORMAL_MODE:
        # Resonant damping is the viscous ratio and half the loss factor. No damping means unknown.
        hertz, ratio = reals[0], reals[2:3].sum() + reals[3:4].sum() / 2 or np.nan
    else:
        size = np.hypot(reals[0], reals[1])
        hertz, ratio = size / (2 * np.pi), -reals[0] / size if size else np.nan
    if hertz < 0:
        raise InputError(f"{place}: this mode has a negative frequency, {hertz:g} Hz")
    motions = values.conj() if conjugate else values
    by_node = dict(zip(rows[:, 0].astype(int).tolist(), motions, strict=True))
    return _Mode(int(integers[-1]), hertz, ratio, by_node, conjugate)


def _by_points(lines: list[str]) -> Iterator[tuple[int, _System]]:
    """Dataset 18: an origin, a point on +x, and one in the xz plane towards +z."""
    for first in range(0, len(lines) - 3, 4):
        number, kind, parent = _numbers(lines[first : first + 1]).astype(int)[:3]
        origin, on_x, in_plane = _numbers(lines[first + 2 : first + 4]).reshape(3, 3)
        x, y = on_x - origin, np.cross(in_plane - origin, on_x - origin)
        yield number, _System(parent, kind == 0, _unit_frame([x, y, np.cross(x, y)], origin))


def _by_matrix(lines: list[str]) -> Iterator[tuple[int, _System]]:
    """Dataset 2420: the three axes and the origin, as rows."""
    for first in range(2, len(lines) - 5, 6):
        number, kind = _numbers(lines[first : first + 1]).astype(int)[:2]
        *axes, origin = _numbers(lines[first + 2 : first + 6]).reshape(4, 3)
        yield number, _System(0, kind == 0, _unit_frame(axes, origin))


def _unit_frame(axes: list[Floats], origin: Floats) -> Floats:
    if not (lengths := np.linalg.norm(axes, axis=1, keepdims=True)).all():
        raise ValueError
    return np.vstack([axes / lengths, origin])


def _frame(number: int, systems: dict[int, _System], who: str) -> Floats:
    """A system's axes and origin (4, 3) in global axes. One that is not defined is global."""
    frame, seen = np.eye(4, 3), set()
    while number in systems and number not in seen:
        seen.add(number)
        if not systems[number].cartesian:
            raise InputError(
                f"{who} uses the cylindrical or spherical coordinate system {number}. "
                "Export the modes in Cartesian axes"
            )
        frame = np.column_stack([frame, [0, 0, 0, 1]]) @ systems[number].frame
        number = systems[number].parent
    return frame
