"""Which nodes lie on which members, and which nodes hang together."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from spectral.analyses.doubts.frame_facts import FrameFacts
from spectral.arrays import Floats, Integers

#: Places closer than this share of the members beside them are one place, typed with few digits.
NEAR = 1e-3
# Up to so many pairs, trying them all is quicker than importing a k-d tree.
_FEW_PAIRS = 200_000


def components(count: int, links: Iterable[list[int]]) -> list[int]:
    """A label for each of `count` nodes, shared by those that `links` connect (union–find)."""
    parent = list(range(count))

    def root(node: int) -> int:
        while parent[node] != node:
            parent[node] = parent[parent[node]]
            node = parent[node]
        return node

    for first, *others in links:
        for other in others:
            parent[root(other)] = root(first)
    return [root(node) for node in range(count)]


def shortest_members(frame: FrameFacts) -> Floats:
    """The length (node,) in m of the shortest member at each node, infinite where there is none."""
    shortest = np.full(len(frame.places), np.inf)
    np.minimum.at(shortest, frame.ends.ravel(), frame.lengths.repeat(2))
    return shortest


def contacts(frame: FrameFacts) -> list[tuple[int, int, int, float]]:
    """Each node that touches a member which does not end at it.

    An entry has the node, the member, the member's own node at that place or else −1, and the
    distance along the member in m.
    """
    node, member = _candidates(frame)
    foreign = (frame.ends[member] != node[:, None]).all(axis=1)
    node, member = node[foreign], member[foreign]
    length, along = frame.lengths[member], _nearest_along(frame, node, member)
    gap = np.linalg.norm(frame.places[node] - frame.place_along(member, along), axis=1)
    shortest = shortest_members(frame)
    end = frame.ends[member, (along > length / 2).astype(int)]
    near = NEAR * np.minimum(shortest[node], length)
    to_node = np.linalg.norm(frame.places[node] - frame.places[end], axis=1)
    at_end = (np.minimum(along, length - along) <= near) | (to_node <= near)
    # A short member at that end shows that the model's detail is finer there.
    near = np.where(at_end, np.minimum(near, NEAR * shortest[end]), near)
    gap = np.where(at_end, to_node, gap)
    columns = (node, member, np.where(at_end, end, -1), along)
    return sorted(set(zip(*(column[gap <= near].tolist() for column in columns), strict=True)))


def _nearest_along(frame: FrameFacts, node: Integers, member: Integers) -> Floats:
    """How far (pair,) in m along each member its nearest point to each node lies."""
    offset = frame.places[node] - frame.places[frame.ends[member, 0]] - frame.arms[member, 0]
    along, across = np.einsum("iaj,ij->ai", frame.axes[member, :2], offset)
    length, curved = frame.lengths[member], frame.curvature[member] != 0
    curvature, half = frame.curvature[member[curved]], length[curved] / 2
    angle = np.arctan2(curvature * along[curved], 1 - curvature * across[curved])
    # Within half a turn of the arc's middle, a node beyond the arc falls to the nearer end.
    from_middle = (angle - curvature * half + np.pi) % (2 * np.pi) - np.pi
    along[curved] = half + from_middle / curvature
    return np.asarray(np.clip(along, 0, length))


def _candidates(frame: FrameFacts) -> tuple[Integers, Integers]:
    """Pairs of a node and a member, among which are all that touch."""
    nodes, members = len(frame.places), len(frame.lengths)
    reach = NEAR * frame.lengths + np.linalg.norm(frame.arms, axis=2).max(axis=1)
    if nodes * members <= _FEW_PAIRS:
        middles = frame.place_along(np.arange(members), frame.lengths / 2)
        squares = sum(
            np.subtract.outer(*axis) ** 2 for axis in zip(frame.places.T, middles.T, strict=True)
        )
        node, member = np.nonzero(squares <= ((0.5 + NEAR) * frame.lengths + reach) ** 2)
        return node, member

    from scipy.spatial import KDTree

    # A ball round a long member would hold much of the model, so it gets several small ones.
    counts = np.ceil(frame.lengths / (2 * frame.lengths.mean())).astype(np.int64)
    member = np.arange(members).repeat(counts)
    piece = np.arange(len(member)) - (counts.cumsum() - counts)[member]
    length = (frame.lengths / counts)[member]
    # An arm that is longer than its member is warned of, and might reach the whole model.
    reach = np.minimum(reach, frame.lengths)
    centres = frame.place_along(member, (piece + 0.5) * length)
    found = KDTree(frame.places).query_ball_point(centres, length / 2 + reach[member])
    node = np.fromiter(chain.from_iterable(found), dtype=np.int64)
    return node, member.repeat([len(each) for each in found])
