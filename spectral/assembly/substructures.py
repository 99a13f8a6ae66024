"""A mesh of finite elements, split into substructures that meet at boundary nodes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from spectral.arrays import Booleans, Floats, Integers
from spectral.assembly.mesh import Mesh
from spectral.assembly.numbering import touched_basis
from spectral.elements.matrices import MatrixElements
from spectral.solvers.lanczos_parts import Mapper, PartitionedStructure, Substructure
from spectral.solvers.pattern import Pattern, analyse, ranges


class _Matrices(NamedTuple):
    """One substructure on the unknowns of its `nodes`, of which the `shared` ones come last."""

    nodes: Integers
    shared: int
    strain: sparse.csr_array
    rigidity: sparse.csr_array
    M: sparse.csr_array
    pattern: Pattern


def split_mesh(
    mesh: Mesh, labels: Integers, mapper: Mapper
) -> tuple[PartitionedStructure, sparse.csr_array]:
    """The structure whose parts are the members with equal `labels` (member,), from 0.

    Also returns the matrix (dof, unknown) that gives the nodes' displacements.
    """
    groups = [_finite(part.group) for part in mesh.parts]
    used = [
        np.any([m.any(axis=2) for m in (f.K, f.M, *f.other_terms.values())], axis=0).ravel()
        for f in groups
    ]
    basis, sizes = touched_basis(mesh, np.concatenate(used))
    first = np.cumsum(sizes) - sizes
    connection = sparse.csr_array(mesh.connection @ basis)
    ends = [mesh.joined_nodes[part.dofs].reshape(part.group.count, -1) for part in mesh.parts]
    owners = _element_labels(mesh, labels, ends)
    pairs = np.unique(
        np.concatenate(
            [(o[:, None] * len(sizes) + e).ravel() for o, e in zip(owners, ends, strict=True)]
        )
    )
    label, node = np.divmod(pairs[sizes[pairs % len(sizes)] > 0], len(sizes))
    on_boundary = np.bincount(node, minlength=len(sizes)) > 1

    def build(number: int) -> _Matrices:
        chosen = [owner == number for owner in owners]
        nodes = node[label == number]
        nodes = nodes[np.argsort(on_boundary[nodes], kind="stable")]
        shared = int(on_boundary[nodes].sum())
        links = _links([e[c] for e, c in zip(ends, chosen, strict=True)], nodes, len(sizes))
        order, pattern = analyse(sizes[nodes], *links, last=shared)
        nodes = nodes[order]
        pattern = pattern.widened(int(sizes[nodes[: len(nodes) - shared]].sum()))
        dofs = np.concatenate([p.dofs[c].ravel() for p, c in zip(mesh.parts, chosen, strict=True)])
        local = connection[dofs][:, ranges(first[nodes], sizes[nodes])]
        strain, rigidity, M = _element_matrices(groups, chosen)
        return _Matrices(
            nodes,
            shared,
            strain @ local,
            rigidity,
            sparse.csr_array(local.T @ (M @ local)),
            pattern,
        )

    built: list[_Matrices] = list(mapper(build, np.unique(label).tolist() or [0]))
    boundary = np.flatnonzero(on_boundary)
    order, pattern = analyse(sizes[boundary], *_boundary_links(built, sizes, boundary))
    nodes = np.concatenate([*(b.nodes[: len(b.nodes) - b.shared] for b in built), boundary[order]])
    place = np.zeros_like(sizes)
    place[nodes] = np.cumsum(sizes[nodes]) - sizes[nodes]
    parts = [
        Substructure(
            ranges(place[b.nodes], sizes[b.nodes]),
            int(sizes[b.nodes][~on_boundary[b.nodes]].sum()),
            *b[2:],
        )
        for b in built
    ]
    unknowns = ranges(first[nodes], sizes[nodes])
    return PartitionedStructure(parts, pattern.widened(), mapper), basis[:, unknowns]


def _finite(group: object) -> MatrixElements:
    assert isinstance(group, MatrixElements)
    return group


def _element_labels(mesh: Mesh, labels: Integers, ends: list[Integers]) -> list[Integers]:
    """Each element's substructure. Springs, masses and matrices join one that has their node."""
    at_node = np.zeros(len(mesh.owner), dtype=np.int64)
    for part, nodes in zip(mesh.parts, ends, strict=True):
        if part.fields:
            at_node[nodes] = labels[part.member, None]
    return [
        labels[part.member] if part.fields else at_node[nodes].max(axis=1)
        for part, nodes in zip(mesh.parts, ends, strict=True)
    ]


def _joined(groups: sparse.csr_array) -> tuple[Integers, Integers]:
    """The pairs of columns that share a row."""
    pairs = sparse.tril(groups.T @ groups, -1)
    return pairs.row.astype(np.int64), pairs.col.astype(np.int64)


def _links(ends: list[Integers], nodes: Integers, count: int) -> tuple[Integers, Integers]:
    """The pairs of `nodes` that elements join, given each element's nodes among `count`."""
    widths = np.concatenate([np.full(len(each), each.shape[1]) for each in ends])
    columns = np.concatenate([each.ravel() for each in ends])
    at = (np.arange(len(widths)).repeat(widths), columns)
    return _joined(sparse.csr_array((np.ones(len(columns)), at), (len(widths), count))[:, nodes])


def _boundary_links(
    built: list[_Matrices], sizes: Integers, boundary: Integers
) -> tuple[Integers, Integers]:
    """The pairs of `boundary` nodes that the parts' Schur complements join."""
    one, other = [np.zeros(0, dtype=np.int64)], [np.zeros(0, dtype=np.int64)]
    for part in built:
        pattern, node = part.pattern, part.nodes.repeat(sizes[part.nodes])
        own = len(node) - sizes[part.nodes[len(part.nodes) - part.shared :]].sum()
        starts = pattern.row_start[np.searchsorted(pattern.first, own) :]
        column = np.searchsorted(boundary, node[pattern.rows[starts[0] :]])
        shape = (len(starts) - 1, len(boundary))
        links = _joined(sparse.csr_array((np.ones(len(column)), column, starts - starts[0]), shape))
        one.append(links[0])
        other.append(links[1])
    return np.concatenate(one), np.concatenate(other)


def _element_matrices(
    groups: list[MatrixElements], chosen: list[Booleans]
) -> Iterator[sparse.csr_array]:
    """On the `chosen` elements' local dofs: their deformations, K on those, and M."""
    blocks = []
    for group, mask in zip(groups, chosen, strict=True):
        # An element's first dofs fix its rigid motion, and what the others add to it deforms.
        rigid, r = group.rigid[mask], group.rigid.shape[1]
        strain = np.tile(np.eye(group.size)[r:], (len(rigid), 1, 1))
        strain[:, :, :r] = -np.linalg.solve(rigid[:, :, :r], rigid[:, :, r:]).swapaxes(1, 2)
        rigidity = group.K[mask][:, r:, r:]
        if group.other_terms:
            # A foundation or a preload resists the dofs themselves.
            strain = np.concatenate(
                [strain, np.tile(np.eye(group.size), (len(rigid), 1, 1))], axis=1
            )
            rigidity = np.pad(rigidity, ((0, 0), (0, group.size), (0, group.size)))
            rigidity[:, -group.size :, -group.size :] = sum(
                m[mask] for m in group.other_terms.values()
            )
        blocks.append((strain, rigidity, group.M[mask]))
    for matrices in zip(*blocks, strict=True):
        yield _block_diagonal(matrices)


def _block_diagonal(stacks: tuple[Floats, ...]) -> sparse.csr_array:
    """All the matrices of several stacks (element, rows, columns), down one diagonal."""
    widths = np.concatenate([np.full(len(s) * s.shape[1], s.shape[2]) for s in stacks])
    firsts, taken = [], 0
    for count, rows, columns in (stack.shape for stack in stacks):
        firsts.append((taken + columns * np.arange(count)).repeat(rows))
        taken += count * columns
    entries = np.concatenate([stack.ravel() for stack in stacks])
    layout = (entries, ranges(np.concatenate(firsts), widths), np.append(0, np.cumsum(widths)))
    matrix = sparse.csr_array(layout, shape=(len(widths), taken))
    matrix.eliminate_zeros()
    return matrix
