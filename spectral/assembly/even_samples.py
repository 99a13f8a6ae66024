"""Free vibrations at the nodes, and at evenly spaced points along every member."""

import numpy as np

from spectral.arrays import Floats, Integers, Numbers
from spectral.assembly.mesh import SAME_PLACE, Mesh, Part
from spectral.assembly.vibrations import Vibrations
from spectral.context import on_threads
from spectral.lanes.jit import kernel
from spectral.model.values import DOFS

# This many values are worked on together, so that they stay in the processor's cache.
_BATCH = 500_000


def write_even_samples(
    mesh: Mesh,
    vibrations: Vibrations,
    ends: list[Numbers],
    points: int,
    into: Numbers,
    threads: int,
) -> None:
    """Write the motions in global axes `into` (mode, place, field).

    The places are the named nodes, and then `points` points along each member. A point at a cut
    lies just before it. `ends` is the result of `vibrations.ends`.
    """
    nodes, members = len(mesh.node_names), len(mesh.lengths)
    # An arc's axes turn along it, so its motions are local until the end.
    arcs = np.flatnonzero(mesh.members.curvature)
    turns = np.tile(np.eye(len(mesh.fields)), (members, 1, 1))
    axes = mesh.members.axes_at(np.arange(members), 0 * mesh.lengths)
    turns[:, : len(DOFS), : len(DOFS)] = np.kron(np.eye(2), axes)
    turns[arcs] = np.eye(len(mesh.fields))

    step = max(1, _BATCH // (len(into) * points * len(mesh.fields)))

    def write_members(first: int) -> None:
        into[:, nodes + points * first :][:, : points * step] = 0
        for part, own in zip(mesh.parts, ends, strict=True):
            some = slice(*np.searchsorted(part.member, [first, first + step]))
            if part.is_line and some.stop > some.start:
                element, point, count, x = _points_in(mesh, part, some, points)
                member = part.member[element]
                moved = part.line_group.free_motions(*vibrations[:2], element, x, own[:, element])
                turn = part.bases[0].T @ turns[member][:, part.fields]
                place = nodes + points * member + point
                _add_turned(np.ascontiguousarray(moved), turn, place, count, into)

    with on_threads(write_members, range(0, members, step), threads) as done:
        list(done)
    into[:, :nodes, : len(DOFS)] = vibrations.nodal[:, mesh.node_dofs]
    into[:, :nodes, len(DOFS) :] = 0
    for member in arcs.tolist():
        axes = mesh.members.axes_at(np.array(member), np.linspace(0, mesh.lengths[member], points))
        along = into[:, nodes + points * member :][:, :points]
        for vector in (slice(0, 3), slice(3, len(DOFS))):
            along[..., vector] = (along[..., vector].swapaxes(0, 1) @ axes).swapaxes(0, 1)


def _points_in(
    mesh: Mesh, part: Part, some: slice, points: int
) -> tuple[Integers, Integers, Integers, Floats]:
    """Of `some` elements that make whole members, those that hold any of the points: their numbers,
    their first point, how many they hold, and where (element, any) in m."""
    start, spacing = part.start[some], mesh.lengths[part.member[some]] / (points - 1)
    first = np.where(start > 0, 1 + np.floor(start / spacing + SAME_PLACE * (points - 1)), 0)
    stop = np.append(np.where(start > 0, first, points)[1:], points)
    held = np.flatnonzero(stop > first)
    first, count = first[held].astype(np.int64), (stop - first)[held].astype(np.int64)
    x = (first[:, None] + np.arange(count.max())) * spacing[held, None] - start[held, None]
    element = some.start + held
    return element, first, count, x.clip(0, part.line_group.length[element, None])


@kernel
def _add_turned(
    moved: Numbers, turn: Floats, place: Integers, count: Integers, into: Numbers
) -> None:
    """Add `moved` (mode, item, point, n) times `turn` (item, n, field), for the `count` (item,)
    points from each `place` (item,)."""
    for mode in range(len(moved)):
        for item in range(len(turn)):
            # An unsigned index spares the test for one that counts from the end.
            first = np.uint64(place[item])
            for i in range(turn.shape[1]):
                for field in range(turn.shape[2]):
                    weight = turn[item, i, field]
                    for point in range(np.uint64(count[item] * (weight != 0))):
                        into[mode, first + point, field] += weight * moved[mode, item, point, i]
