"""The frequencies at which the waves of an undamped member start or stop propagating.

A cut-off is a natural frequency at k = 0. A branch's cut-on is the least frequency at which it
propagates, which is usually its cut-off.
"""

import numpy as np

from spectral.analyses.waves.free_waves import free_waves
from spectral.arrays import Floats
from spectral.elements.channel import Channel
from spectral.elements.damping import Law
from spectral.elements.linear_algebra import range_rows

_BISECTIONS = 50


def critical_frequencies(channel: Channel) -> Floats:
    """The ω in rad/s at which a wave of an undamped channel starts or stops to propagate."""
    found = np.hstack([cut_offs_of(channel), cut_ons_of(channel), channel.accumulation_frequency()])
    return np.unique(found[np.isfinite(found) & (found > 0)])


def cut_offs_of(channel: Channel) -> Floats:
    """The rising ω (n,) in rad/s at which the member resonates with k = 0. NaN pads them."""
    n, strained = channel.size, range_rows(channel.compliance)
    strained = strained[strained.any(axis=1)]
    # Uniform fields have the strain −slope·q, which a constraint may forbid.
    forbidden = _null_space(strained).T @ channel.slope
    fields = _null_space(forbidden[forbidden.any(axis=1)])
    state = np.vstack([fields, -channel.slope @ fields])
    forces = np.linalg.solve(strained @ channel.compliance @ strained.T, strained @ state[n:])
    foundation = channel.hessian(np.zeros((), dtype=complex))[1].real
    stiffness = (strained @ state[n:]).T @ forces + state.T @ foundation @ state
    mass = state.T @ channel.term(Law.INERTIA) @ state

    # Shifted by a typical ratio, the pencil is definite even with rigid or massless fields.
    has_mass = mass.diagonal() > 0
    shift = (
        float(abs(stiffness.diagonal()[has_mass] / mass.diagonal()[has_mass]).max(initial=0)) or 1.0
    )
    shifted = stiffness + shift * mass
    scale = np.sqrt(np.where(shifted.diagonal() > 0, shifted.diagonal(), 1))
    flexibility = np.linalg.pinv(shifted / np.outer(scale, scale), 1e-14)
    ratios = np.linalg.eigvals(flexibility @ (shift * mass / np.outer(scale, scale))).real
    squares = np.sort(1 / ratios[ratios > 1e-13] - 1)
    omega = np.sqrt(shift * np.where(squares > 1e-13, squares, 0))
    return np.pad(omega, (0, n - len(omega)), constant_values=np.nan)


def _null_space(rows: Floats) -> Floats:
    """Orthonormal columns that the `rows` (row, n) take to zero."""
    if not len(rows):
        return np.eye(rows.shape[1])
    _, values, vectors = np.linalg.svd(rows / np.linalg.norm(rows, axis=1, keepdims=True))
    null = vectors[(values > 1e-12).sum() :].T
    return np.asarray(null * (abs(null) > 1e-15))


def cut_ons_of(channel: Channel) -> Floats:
    """The ω (n,) in rad/s above which each branch propagates.

    It is the cut-off, unless the branch's frequency first falls with k, as on a foundation under
    compression. Then it is the least frequency, where the group speed is zero.
    """

    def propagates(branch: int, omega: float) -> bool:
        return bool(free_waves(channel, np.array([omega])).propagating[0, branch])

    cut_on = cut_offs_of(channel)
    for branch in np.flatnonzero(cut_on > 0).tolist():
        low, high = 0.0, float(cut_on[branch]) * (1 - 1e-6)
        if propagates(branch, high):
            for _ in range(_BISECTIONS):
                middle = (low + high) / 2
                low, high = (low, middle) if propagates(branch, middle) else (middle, high)
            cut_on[branch] = low
    return cut_on
