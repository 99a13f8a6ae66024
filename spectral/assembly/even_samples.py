"""Free vibrations at the nodes, and at evenly spaced points along every member."""

import numpy as np

from spectral.arrays import Floats, Integers, Numbers
from spectral.assembly.mesh import SAME_PLACE, Mesh, Part
from spectral.assembly.vibrations import Vibrations
from spectral.context import on_threads
from spectral.elements.contract import LineElements
from spectral.lanes.jit import kernel
from spectral.model.values import DOFS

# So many values are worked on together, which stay in the processor's cache.
_BATCH = 500_000


def write_even_samples(
    mesh: Mesh,
    vibrations: Vibrations,
    ends: list[Numbers],
    points: int,
    into: Numbers,
    threads: int,
) -> None:
    """Write the motions in global axes `into` (mode, place, field): at the named nodes, and then at
    so many `points` along each member. At a cut, they lie just before it. `ends` are those of
    the vibrations."""
    nodes, members = len(mesh.node_names), len(mesh.lengths)
    # An arc's axes turn along it, so its motions are local until the end.
    arcs = np.flatnonzero(mesh.members.curvature)
    turns = np.tile(np.eye(len(mesh.fields)), (members, 1, 1))
    turns[:, :3, :3] = turns[:, 3:6, 3:6] = mesh.members.axes_at(
        np.arange(members), 0 * mesh.lengths
    )
    turns[arcs] = np.eye(len(mesh.fields))

    step = max(1, _BATCH // (len(into) * points * len(mesh.fields)))

    def write_members(first: int) -> None:
        into[:, nodes + points * first :][:, : points * step] = 0
        for part, own in zip(mesh.parts, ends, strict=True):
            some = slice(*np.searchsorted(part.member, [first, first + step]))
            if isinstance(part.group, LineElements) and some.stop > some.start:
                element, point, count, x = _points_in(mesh, part, some, points)
                member = part.member[element]
                moved = part.group.free_motions(*vibrations[:2], element, x, own[:, element])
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
    assert isinstance(part.group, LineElements)
    start, spacing = part.start[some], mesh.lengths[part.member[some]] / (points - 1)
    first = np.where(start > 0, 1 + np.floor(start / spacing + SAME_PLACE * (points - 1)), 0)
    stop = np.append(np.where(start > 0, first, points)[1:], points)
    held = np.flatnonzero(stop > first)
    first, count = first[held].astype(np.int64), (stop - first)[held].astype(np.int64)
    x = (first[:, None] + np.arange(count.max())) * spacing[held, None] - start[held, None]
    element = some.start + held
    return element, first, count, x.clip(0, part.group.length[element, None])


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
