"""The order of elimination and the layout of the factor, worked out once for all frequencies.

The nodes are ordered by minimum degree. A symbolic factorisation gives the fill, and a postorder of
the elimination tree brings columns together as supernodes, here called panels.
"""

from typing import NamedTuple

import numpy as np

from spectral.arrays import Integers

# Wider panels no longer fit in the processor's cache.
PANEL_WIDTH = 24
# A real factor takes an eighth of the memory of a complex one in four lanes, and BLAS is faster on
# wide panels.
_REAL_WIDTH = 96
# Panels are merged only while at least this share of their stored entries is non-zero.
_FILLED = 0.85
# Up to this many nodes the order hardly matters, and finding one costs more than it saves.
_FEW_NODES = 8
#: A panel of this width (one node of a plane frame) and up to this height has the targets of its
#: updates listed in advance, since searching for them would cost more than the arithmetic.
NARROW, LISTED_HEIGHT = 3, 60


class Pattern(NamedTuple):
    """The factor L as dense panels of neighbouring columns that share their rows.

    Panel p has columns `first[p]` to `first[p + 1]`, and the rising rows
    `rows[row_start[p] : row_start[p + 1]]`, which begin with its own columns. Its entries lie
    row by row from `offset[p]`. `panel[j]` is the panel of column j.

    For a short, narrow panel, `targets[target_start[p] : target_start[p + 1]]` lists where the
    entries that it updates are stored: the lower triangle of its later rows, row by row.
    """

    first: Integers
    row_start: Integers
    rows: Integers
    offset: Integers
    panel: Integers
    target_start: Integers
    targets: Integers

    def slots(self, row: Integers, column: Integers) -> Integers:
        """Where the entries (row ≥ column) are stored."""
        size, heights = len(self.panel), np.diff(self.row_start)
        keys = np.repeat(np.arange(len(heights)), heights) * size + self.rows
        panel = self.panel[column]
        place = np.searchsorted(keys, panel * size + row) - self.row_start[panel]
        width = np.diff(self.first)[panel]
        return np.asarray(self.offset[panel] + place * width + column - self.first[panel])

    def ancestors(self, unknowns: Integers) -> Integers:
        """The panels, in rising order, that back substitution must finish to give `unknowns`.

        They are those on the paths from the unknowns to the root of the elimination tree.
        """
        below = self.row_start[:-1] + np.diff(self.first)
        roots = below == self.row_start[1:]
        parents = np.where(roots, -1, self.panel[self.rows[below - roots]]).tolist()
        found = {-1}
        for panel in np.unique(self.panel[unknowns]).tolist():
            while panel not in found:
                found.add(panel)
                panel = parents[panel]
        return np.array(sorted(found)[1:], dtype=np.int64)

    def widened(self, seam: int = 0) -> "Pattern":
        """The factor of one real matrix, in wider panels, with none across the column `seam`.

        A panel joins the next if that is its parent, and few zeros need be stored for it. Those
        are relaxed supernodes.
        """
        widths, heights = np.diff(self.first), np.diff(self.row_start)
        below, later = self.row_start[:-1] + widths, heights - widths
        joins = (later[:-1] > 0) & (self.rows[below[:-1]] == self.first[1:-1])
        joins &= self.first[1:-1] != seam
        ends, width, stored = [], 0, 0
        sizes = zip(widths.tolist(), later.tolist(), [False, *joins.tolist()], strict=False)
        for panel, (own, rest, may_join) in enumerate(sizes):
            width, stored = width + own, stored + own * (own / 2 + rest)
            if not may_join or width > _REAL_WIDTH or stored < _FILLED * width * (width / 2 + rest):
                ends.append(panel)
                width, stored = own, own * (own / 2 + rest)
        bounds = np.array([*ends, len(widths)], dtype=np.int64)
        first, last = self.first[bounds], bounds[1:] - 1
        widths, later, size = np.diff(first), later[last], len(self.panel)
        # Each panel has its own columns, and then the later rows of its last part.
        starts = np.column_stack([first[:-1], size + below[last]]).ravel()
        rows = np.append(np.arange(size), self.rows)[
            ranges(starts, np.column_stack([widths, later]).ravel())
        ]
        layout = (first, _starts(widths + later), rows, _starts((widths + later) * widths))
        return Pattern(*layout, np.arange(len(widths)).repeat(widths), 0 * first, rows[:0])

    @property
    def operations(self) -> int:
        """Complex multiply-adds in one factorisation."""
        below = np.diff(self.row_start)[self.panel] - 1
        below -= np.arange(len(self.panel)) - self.first[self.panel]
        return int((below * (below + 1) // 2).sum())


def analyse(
    sizes: Integers, one: Integers, other: Integers, last: int = 0
) -> tuple[Integers, Pattern]:
    """Order nodes with `sizes` (node,) unknowns, joined in pairs `one` and `other` (link,).

    Returns the nodes in their order of elimination, and the pattern of the unknowns so ordered.
    The `last` nodes stay at the end, in panels of their own.
    """
    count = len(sizes)
    links = np.unique(np.minimum(one, other) * count + np.maximum(one, other))
    one, other = np.divmod(links, max(count, 1))
    one, other = one[one != other], other[one != other]
    rank = _minimum_degree(count, one, other) if count > _FEW_NODES else np.arange(count)
    if last:
        rank = np.argsort(np.argsort(rank + count * (np.arange(count) >= count - last)))
    below = _fill(count, rank[one], rank[other])
    sequence = _postorder(below)
    if last:
        sequence = sequence[np.argsort(sequence >= count - last, kind="stable")]
    pattern = _panels(sizes[np.argsort(rank)], below, sequence, count - last)
    return np.argsort(rank)[sequence], pattern


def _minimum_degree(count: int, one: Integers, other: Integers) -> Integers:
    """Each node's place in SuperLU's multiple minimum degree order."""
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import spilu

    nodes = np.arange(count)
    at = (np.concatenate([one, other, nodes]), np.concatenate([other, one, nodes]))
    entries = np.concatenate([np.ones(2 * len(one)), np.full(count, 2.0 * count)])
    # The order is only offered with a factorisation, so ask for one that drops everything.
    factor = spilu(
        csc_array((entries, at), shape=(count, count)),
        drop_tol=1.0,
        fill_factor=1,
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0.0,
        options={"SymmetricMode": True},
    )
    return factor.perm_c.astype(np.int64)


def _fill(count: int, one: Integers, other: Integers) -> list[set[int]]:
    """For each node, the later nodes that it touches once the earlier ones are eliminated."""
    below: list[set[int]] = [set() for _ in range(count)]
    earlier, later = np.minimum(one, other).tolist(), np.maximum(one, other).tolist()
    for node, neighbour in zip(earlier, later, strict=True):
        below[node].add(neighbour)
    for touched in below:
        if touched:
            parent = min(touched)
            below[parent] |= touched
            below[parent].remove(parent)
    return below


def _postorder(below: list[set[int]]) -> Integers:
    """An order with the same fill, in which each node directly follows its largest child."""
    children: list[list[int]] = [[] for _ in range(len(below) + 1)]
    for node, touched in enumerate(below):
        children[min(touched) if touched else -1].append(node)
    sequence, waiting = [], children[-1]
    while waiting:
        node = waiting.pop()
        sequence.append(node)
        waiting += sorted(children[node], key=lambda child: len(below[child]))
    return np.array(sequence[::-1], dtype=np.int64)


def _panels(sizes: Integers, below: list[set[int]], sequence: Integers, seam: int) -> Pattern:
    """Merge the nodes of a `sequence` into panels, with none across the place `seam`."""
    size_of = sizes.tolist()
    groups: list[list[int]] = []
    width = 0
    for place, node in enumerate(sequence.tolist()):
        last = below[groups[-1][-1]] if groups and place != seam else set()
        same_rows = node in last and len(last) == len(below[node]) + 1
        if same_rows and width + size_of[node] <= PANEL_WIDTH:
            groups[-1].append(node)
            width += size_of[node]
        else:
            groups.append([node])
            width = size_of[node]

    start = np.empty_like(sizes)
    start[sequence] = np.cumsum(sizes[sequence]) - sizes[sequence]
    listed = [[*group, *below[group[-1]]] for group in groups]
    nodes = np.array([node for nodes in listed for node in nodes], dtype=np.int64)
    panel = np.repeat(np.arange(len(groups)), [len(nodes) for nodes in listed])
    nodes = nodes[np.lexsort((start[nodes], panel))]
    rows = ranges(start[nodes], sizes[nodes])
    heights = np.bincount(panel, sizes[nodes], len(groups)).astype(np.int64)
    first = np.append(start[[group[0] for group in groups]], sizes.sum())
    widths = np.diff(first)
    panel_of_column = np.repeat(np.arange(len(groups)), widths)
    layout = (first, _starts(heights), rows, _starts(heights * widths), panel_of_column)

    later = (heights - widths) * ((widths == NARROW) & (heights <= LISTED_HEIGHT))
    top = _starts(heights)[:-1] + widths
    row, top = ranges(top, later), np.repeat(top, later)
    updated = rows[np.repeat(row, row - top + 1)], rows[ranges(top, row - top + 1)]
    pattern = Pattern(*layout, _starts(later * (later + 1) // 2), rows[:0])
    return pattern._replace(targets=pattern.slots(*updated))


def _starts(counts: Integers) -> Integers:
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)


def ranges(starts: Integers, counts: Integers) -> Integers:
    """`counts[i]` numbers rising from `starts[i]`, for each i in turn."""
    return np.asarray(np.repeat(starts - _starts(counts)[:-1], counts) + np.arange(counts.sum()))
