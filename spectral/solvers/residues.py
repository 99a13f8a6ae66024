"""Eigenvalues and eigenvectors from the response just either side of them.

Near eigenvalues λ, the response to any loads is Σ φ·c/(s − λ) plus a regular remainder. Half the
difference of the responses at centre ± δ is free of that remainder to second order in δ. Half their
sum, projected on the singular vectors of the difference, has the eigenvalues (λ − centre)/δ.
"""

from typing import NamedTuple

import numpy as np

from spectral.arrays import Complexes, Floats, Integers

# Singular values below this share of the largest belong to the remainder, and not to neighbouring
# modes. Both thresholds are empirical.
_NEIGHBOUR = 1e-6
# The poles must stand out at least this well from all else in the response.
_CLEAR = 1e-3


class Poles(NamedTuple):
    """Each pole's `shift` (λ − centre)/δ, the `weights` (load case, pole) that combine the
    half-difference into independent vectors, and whether all of them are `clear`."""

    shift: Complexes
    weights: Complexes
    clear: bool


def poles_between(plus: Complexes, minus: Complexes, count: int) -> Poles:
    """The `count` nearest poles, from the responses (row, load case) at centre ± δ."""
    odd, even = (plus - minus) / 2, (plus + minus) / 2
    if len(odd) < count or not (np.isfinite(odd).all() and odd.any()):
        return Poles(np.full(count, np.inf + 0j), np.eye(odd.shape[1], count) + 0j, False)
    left, sizes, right = np.linalg.svd(odd, full_matrices=False)
    rank = max(count, int((sizes > _NEIGHBOUR * sizes[0]).sum()))
    weights = right[:rank].conj().T / np.maximum(sizes[:rank], 1e-16 * sizes[0])
    shift = np.linalg.eigvals(left[:, :rank].conj().T @ even @ weights)
    clear = sizes[count - 1] > _CLEAR * (sizes[0] + np.linalg.norm(even))
    return Poles(shift[np.argsort(abs(shift))[:count]], weights[:, :count], bool(clear))


def clusters(value: Complexes, reach: Floats, branch: Integers) -> list[Integers]:
    """Indices of the `value`s, grouped so that each group lies on one `branch` and its discs of
    radius `reach` overlap in a chain. All arguments are (value,).
    """
    order = np.lexsort((value.imag, branch))
    pairs = [(order, order)]
    for apart in range(1, len(order)):
        one, other = order[:-apart], order[apart:]
        between, both = value[other] - value[one], reach[one] + reach[other]
        possible = (branch[one] == branch[other]) & (between.imag <= both)
        if not possible.any():
            break
        touching = possible & (abs(between) <= both)
        pairs.append((one[touching], other[touching]))
    one, other = np.concatenate(pairs, axis=1)
    if len(one) == len(order):
        return list(np.arange(len(order))[:, None])

    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    links = csr_array((np.ones(len(one)), (one, other)), shape=(len(order),) * 2)
    label = connected_components(links, directed=False)[1]
    members = np.argsort(label, kind="stable")
    return np.split(members, np.flatnonzero(np.diff(label[members])) + 1)
