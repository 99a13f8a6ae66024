"""Mode shapes as they are stored: normalised, tidied, and sampled along the members."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spectral.analyses.resonances import repeats
from spectral.arrays import Complexes, Floats
from spectral.assembly.mesh import Mesh
from spectral.assembly.vibrations import (
    Vibrations,
    along_members,
    filled_exactly,
    half_waves,
    mass_products,
)
from spectral.errors import InputError
from spectral.model import Case, limits
from spectral.model.geometry import member_nodes, node_places
from spectral.model.values import DOFS
from spectral.output import Output

_POINTS_A_HALF_WAVE = 6
_FEWEST_POINTS, _USUAL_POINTS, _MOST_POINTS = 5, 21, 2001
# Points are thinned to keep the shapes within so many values.
_MOST_VALUES = 20_000_000
# Modes that are worked on together.
_BLOCK = 24
# Values within this share of each other are a tie, which rounding must not decide.
_TIE = 1e-5
# In members' lengths. It lets rotations set a shape's sign only where next to nothing translates.
_LEVER = 1e-3


class Shapes(NamedTuple):
    """`nodes` (mode, node, 6) and `members` (mode, member, point, 6) in global axes, and
    `participation` (mode, 3), the mass product with a unit translation along each axis."""

    nodes: Complexes
    members: Complexes
    participation: Complexes


def add_shapes(
    output: Output, case: Case, mesh: Mesh, vibrations: Vibrations, count: int, fill: str
) -> Floats:
    """Store the first `count` shapes, and return their effective masses (mode, 3) in kg."""
    real = output.type == "modes"
    points = _points(case, mesh, vibrations, count)
    blocks = [
        _shapes(case, mesh, vibrations.pick(block), points, fill, real)
        for block in _blocks(vibrations.s, count)
    ]
    nothing = (len(mesh.node_names), 6), (len(mesh.lengths), points, 6), (3,)
    nodes, members, participation = (
        np.concatenate([np.zeros((0, *shape)), *(block[i] for block in blocks)])[:count]
        for i, shape in enumerate(nothing)
    )
    if case.plate is None:
        _add_frame(output, case, mesh, nodes, members)
        return np.asarray(abs(participation) ** 2 * np.isin(DOFS[:3], case.kept_dofs))

    assert case.plate.length is not None
    length, k = case.plate.length, vibrations.k[:count].real
    m = np.rint(k * length / np.pi).astype(np.int64)
    wanted = _POINTS_A_HALF_WAVE * m.max(initial=0)
    x = np.linspace(0, length, _thinned(wanted, 2 * _USUAL_POINTS, count * points))
    along = np.sqrt(2 / length) * np.sin(np.outer(k, x))
    output.add_axis("x", x, "m")
    output.add_axis("y", np.linspace(0, case.plate.width, points), "m")
    output.add("half_waves", m, ("mode",), "1")
    output.add("shape", along[:, :, None] * members[:, :, :, 1], ("mode", "x", "y"), "kg^-0.5")
    return np.outer(abs(participation[:, 1]) ** 2 * (m % 2) * 8 / (length * k * k), [0, 0, 1])


def _add_frame(
    output: Output, case: Case, mesh: Mesh, nodes: Complexes, members: Complexes
) -> None:
    output.add_axis("node", mesh.node_names)
    output.add_axis("dof", list(DOFS))
    output.add("node_shape", nodes, ("mode", "node", "dof"), "SI")
    if case.members:
        start, end = node_places(case)[member_nodes(case)].swapaxes(0, 1)
        output.add_axis("member", mesh.member_names)
        output.add_axis("axis", ["x", "y", "z"])
        position = np.linspace(start, end, members.shape[2], axis=1)
        output.add("position", position, ("member", "point", "axis"), "m")
        output.add("shape", members, ("mode", "member", "point", "dof"), "SI")


def _points(case: Case, mesh: Mesh, vibrations: Vibrations, count: int) -> int:
    """How many points along each member show the highest mode."""
    values = 6 * count * len(mesh.lengths)
    if values * _FEWEST_POINTS > limits.RESULT_VALUES:
        raise InputError(
            f"The shapes of {count:,} modes are too large to store: set shapes = false."
        )
    last = vibrations.pick(slice(max(count - 1, 0), count))
    # However fine a mesh is, mode n has no more than about n half-waves.
    waves = min(half_waves(mesh, last.s, last.k), count + 2) if count else 0
    if case.plate is None:
        return _thinned(_POINTS_A_HALF_WAVE * waves, _USUAL_POINTS - 1, values)
    return _thinned(_POINTS_A_HALF_WAVE * waves, 2 * _USUAL_POINTS, np.sqrt(_MOST_VALUES * count))


def _thinned(wanted: float, usual: int, values_each: float) -> int:
    """A number of points, with a multiple of four steps between them."""
    steps = min(max(wanted + 3, usual), _MOST_POINTS, _MOST_VALUES / max(values_each, 1))
    return max(_FEWEST_POINTS, 1 + 4 * int(steps / 4))


def _blocks(s: Complexes, count: int) -> Iterator[slice]:
    """Runs of modes that cover the first `count`, and end at the widest gaps."""
    size = abs(s)
    gaps = np.append(np.diff(size) / np.maximum(size[1:], np.finfo(float).tiny), np.inf)
    ends = [0]
    while ends[-1] < count:
        first = min(ends[-1] + _BLOCK // 2, count) - 1
        first += int(np.argmax(gaps[first:] > _TIE))
        ends.append(
            first + 1 + int(np.argmax(gaps[first : max(first + 1, min(first + _BLOCK, count))]))
        )
    return (slice(*pair) for pair in pairwise(ends))


def _shapes(
    case: Case, mesh: Mesh, vibrations: Vibrations, points: int, fill: str, real: bool
) -> Shapes:
    count, (s, k, nodal, _) = len(vibrations.s), vibrations
    translations = Vibrations.rigid(mesh, np.array([mesh.translation(axis) for axis in range(3)]))
    products = mass_products(mesh, vibrations.followed_by(translations))
    sampled = filled_exactly(mesh, vibrations) if fill == "exact" else (mesh, vibrations)
    member = np.arange(len(mesh.lengths)).repeat(points)
    local = along_members(*sampled, member, np.linspace(0, mesh.lengths, points, axis=1).ravel())
    members = local.reshape(count, len(mesh.lengths), 2 * points, 3) @ mesh.axes
    raw = Shapes(
        nodal[:, : 6 * len(mesh.node_names)].reshape(count, -1, 6),
        members.reshape(count, len(mesh.lengths), points, 6),
        products[count:, :count].T,
    )

    # Undamped modes are orthogonal, so any product between them is an error to remove. Damped
    # ones are not, and only those of one eigenvalue may be mixed.
    sets = repeats(s, 0.0, np.unique(k, return_inverse=True)[1])
    mixable = np.equal.outer(k, k) & real
    for members_of_set in sets:
        mixable[np.ix_(members_of_set, members_of_set)] = True
    mix = np.linalg.inv(np.linalg.cholesky(products[:count, :count].T * mixable))

    lever = np.repeat([1.0, _LEVER * (mesh.lengths.mean() if len(mesh.lengths) else 1.0)], 3)
    motions = np.hstack([(values * lever).reshape(count, -1) for values in raw[:2]])
    masses = np.sqrt(products.diagonal().real[count:])
    shares = raw.participation / np.where(masses > 0, masses, 1)
    for at in sets:
        preferred = mix[at] @ shares
        if s[at[0]] == 0:
            turning = mix[at] @ raw.nodes[:, :, 3:].sum(axis=1)
            preferred = np.hstack([preferred, turning / max(abs(turning).max(), 1e-300)])
        mix[at] = _tidy(preferred[:, : 6 * (len(at) > 1)], mix[at] @ motions) @ mix[at]
    mixed = (np.tensordot(mix, values, 1) for values in raw)
    return Shapes._make(values.real.copy() if real else values for values in mixed)


def _tidy(preferred: Complexes, motions: Complexes) -> Complexes:
    """A unitary matrix that fixes the signs, and the mixture of modes that share an eigenvalue.

    The first new mode takes all of the first column of `preferred` (mode, any), and so on. Then
    each takes the largest of the `motions` (mode, any) that are left, and makes it positive.
    """
    rest = np.eye(len(motions), dtype=complex)
    rows = []
    columns = list(preferred.T)
    while len(rest):
        if columns:
            column = rest @ columns.pop(0)
            if np.linalg.norm(column) < _TIE:
                continue
        else:
            sizes = np.linalg.norm(rest @ motions, axis=0)
            column = rest @ motions[:, np.argmax(sizes >= (1 - _TIE) * sizes.max())]
        turn, size = np.linalg.qr(column[:, None], mode="complete")
        rest = turn.conj().T @ rest
        rows.append(rest[0] * np.exp(-1j * np.angle(size[0, 0])))
        rest = rest[1:]
    return np.array(rows)
