"""The free waves of a uniform member, and its stiffness where it goes on for ever."""

from dataclasses import replace

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats, Numbers
from spectral.elements.channel import Channel
from spectral.elements.damping import ALPHA, DISSIPATIVE, Law

# Waves whose roots differ by less than this share may have nearly the same shape.
_TWINS = 1e-4
# At a complex k_x, the weight of a wave's power beside its decay, in telling which way it goes.
_TIE = 1e-7


def outgoing_root(square: Complexes) -> Complexes:
    """λ such that exp(−λx) decays or travels towards +x, whatever the rounding in λ²."""
    root = np.sqrt(square)
    return np.where(root.imag < -1e10 * root.real, -root, root)


def outgoing_waves(
    roots: Complexes, states: Complexes, forward: Floats | float = 1.0
) -> tuple[Complexes, Complexes]:
    """Of the eigenvalues (..., 2n) and eigenvectors of state matrices, the n that go towards +x.

    Returns λ (..., n) and the states (..., 2n, n). Such a wave decays that way, or carries power
    that way, even if its crests move backwards. `forward` is −1 at a negative frequency.
    """
    n = roots.shape[-1] // 2
    work = states[..., :n, :].conj() * states[..., n:, :]
    tiny = np.finfo(float).tiny
    power = -work.imag.sum(axis=-2) / (abs(work).sum(axis=-2) + tiny)
    outward = power * np.asarray(forward)[..., None] - roots.real / (abs(roots) + tiny)
    chosen = np.argsort(-outward, axis=-1)[..., :n]
    states = np.take_along_axis(states, chosen[..., None, :], -1)
    return np.take_along_axis(roots, chosen, -1), states


def semi_infinite_stiffness(
    channel: Channel, s: Complexes, k: Complexes, side: Floats
) -> Complexes:
    """D (point, element, n, n) at the one end of members that hold outgoing waves alone.

    `side` (element,) is 1 where they go on towards +x, and −1 where towards −x.
    """
    n = channel.size
    # Looking towards −x reverses the slopes.
    A = channel.state_matrix(s[:, None], k[:, None])
    A[..., :n, :n] *= side[:, None, None]
    A[..., n:, n:] *= side[:, None, None]
    # At a complex k_x no power is conserved, so it only settles what the decay leaves open.
    forward = np.where(s.imag < 0, -1.0, 1.0) * np.where(k.imag != 0, _TIE, 1.0)
    roots, states = outgoing_waves(*np.linalg.eig(A), forward[:, None])
    apart = abs(roots[..., None] - roots[..., None, :]) + np.diag(np.full(n, np.inf))
    static = (k == 0)[:, None] & ((s == 0)[:, None] | _has_no_waves(channel))
    twins = (apart < _TWINS * abs(roots)[..., None]).any(axis=(2, 3)) & ~static
    for at in zip(*np.nonzero(twins), strict=True):
        states[at] = invariant_subspace(A[at], roots[at], states[at])
    for at in zip(*np.nonzero(static), strict=True):
        states[at] = _static_states(channel[at[1]], A[at] if A[at].imag.any() else A[at].real)
    unit = abs(states[..., :n, :]).max(axis=-1, keepdims=True)
    moved = (states[..., :n, :] / unit).swapaxes(-1, -2)
    forces = states[..., n:, :].swapaxes(-1, -2)
    matrix = -np.linalg.solve(moved, forces) / unit
    return np.asarray((matrix + matrix.swapaxes(-1, -2)) / 2)


def invariant_subspace(
    A: Complexes, roots: Complexes, states: Complexes, within: float = _TWINS
) -> Complexes:
    """A sound basis (2n, wave) for `states` whose `roots` nearly meet, by Schur's decomposition.

    No other root of A may lie `within` that share of them.
    """
    from scipy.linalg import matrix_balance, schur

    balanced, scale = matrix_balance(A, permute=False)

    def is_chosen(root: complex) -> bool:
        return bool(abs(root - roots).min() < within * abs(root))

    _, vectors, count = schur(balanced, "complex", sort=is_chosen)  # type: ignore[call-overload]
    return np.asarray(scale @ vectors[:, :count]) if count == len(roots) else states


def _has_no_waves(channel: Channel) -> Booleans:
    """Which sections (element,) have no mass and no damped foundation, so are always static."""
    static = np.ones(len(channel.slope), dtype=bool)
    for law in channel.terms.keys() & {Law.INERTIA, *DISSIPATIVE}:
        static &= ~channel.terms[law].any(axis=(1, 2))
    return static


def _static_states(channel: Channel, A: Numbers) -> Complexes:
    """At rest, the states (2n, n) that decay, and the rigid motions, which take no force."""
    n = channel.size
    held = channel.moved_rows((Law.ELASTIC, Law.PRELOAD, Law.FOUNDATION), np.ones(()))
    held = held[held.any(axis=1)]
    rigid = np.linalg.svd(held / np.linalg.norm(held, axis=1, keepdims=True))[2][len(held) :]
    roots, states = np.linalg.eig(A)
    decaying = states[:, np.argsort(roots.real)[: len(held)]]
    return np.hstack([decaying, np.vstack([rigid.T, np.zeros((n, len(rigid)))])]).astype(complex)


def largest_wavenumber(channel: Channel, reach: float) -> Floats:
    """About the largest |λ| in 1/m of the waves of each section, up to |s| = `reach` (rad/s).

    It is huge if modes accumulate below that.
    """
    # Damping shortens waves only through the inertia, by α, and through a viscous foundation.
    omega = np.sqrt(reach * (reach + channel.damping[..., ALPHA]))
    bare = replace(channel, damping=np.zeros_like(channel.damping))
    points = (0j * omega, 1j * omega)[0 if channel.terms.keys() - {Law.INERTIA} else 1 :]
    matrices = np.array([bare.state_matrix(s) for s in points])
    largest = abs(np.linalg.eigvals(matrices if matrices.imag.any() else matrices.real)).max(
        axis=(0, -1)
    )
    return np.where(omega < channel.accumulation_frequency(), largest, 1e30)
