"""The waves that come and go through one channel of a port, each of unit amplitude.

Two waves of a uniform member, with the states [q, f], are orthogonal in the form f₁ᵀq₂ − q₁ᵀf₂
unless they are each other's opposite. That is Betti's theorem, and holds with damping too. It takes
any motion apart into its waves.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spectral.analyses.waves.free_waves import FreeWaves, free_waves, paired_waves
from spectral.analyses.waves.ports import PortChannel
from spectral.arrays import Booleans, Complexes, Floats, Integers
from spectral.elements.channel import Channel
from spectral.elements.damping import Law
from spectral.elements.exact.semi_infinite import invariant_subspace

# Wavenumbers within the first share of each other are equal. Within the second, rounding mixes
# their waves.
_EQUAL, _CLOSE = 1e-8, 1e-4
# A damped wave is followed from its undamped branch in this many steps.
_DAMPING_STEPS = 6
# A wave is measured by one of these fields only if the field that it goes with stands still.
_FOLLOWS = {"rz": "uy", "ry": "uz", "warp": "rx", "lateral": "ux"}
_STILL = 1e-24


class PortWaves(NamedTuple):
    """`incoming` and `outgoing` (frequency, 2n, branch) hold the states [q, f] of waves, where f
    acts on the face that looks out of the port. The field that each is `measured_by` is 1. That,
    `wavenumber` in rad/m and `propagating` are (frequency, branch)."""

    incoming: Complexes
    outgoing: Complexes
    wavenumber: Complexes
    propagating: Booleans
    measured_by: NDArray[np.str_]


def port_waves(port: PortChannel, omega: Floats) -> PortWaves:
    """The waves at `omega` (rad/s) above 0. Damped ones keep their undamped order."""
    channel, n = port.channel, port.channel.size
    waves = free_waves(channel.undamped(), omega)
    A, lossless = channel.state_matrix(1j * omega), channel.undamped().state_matrix(1j * omega)
    if damped := (lossless != A).any():
        waves = _with_damping(waves, lossless, A)
    k, forward, backward, propagating = waves
    size = abs(k[:, :, None])
    gaps = abs(k[:, :, None] - k[:, None]) / np.where(size > 0, size, 1.0)
    for at in np.flatnonzero((gaps < _EQUAL).sum(axis=(1, 2)) > n):
        for repeated in {tuple(np.flatnonzero(row).tolist()) for row in gaps[at] < _EQUAL}:
            if len(repeated) > 1 and k[at, repeated[0]]:
                _separate(channel, A[at], k[at], forward[at], backward[at], list(repeated))
    if not damped:
        backward = np.where(propagating[:, None], forward.conj(), backward)
    with np.errstate(all="ignore"):  # exactly at a cut-on, a wave is its own opposite
        _orthogonalise(forward, backward, gaps < _CLOSE)
        lead = _leading_fields(channel, forward, backward)
        for states in (forward, backward):
            states /= np.take_along_axis(channel.basis @ states[:, :n], lead[:, None], axis=1)
    side = port.ends.side[port.element]
    facing = np.repeat([1.0, side], n)[:, None]
    incoming, outgoing = (backward, forward) if side > 0 else (forward, backward)
    names = np.array(channel.fields)[lead]
    return PortWaves(facing * incoming, facing * outgoing, k, propagating, names)


def reciprocal_work(first: Complexes, second: Complexes) -> Complexes:
    """f₁ᵀq₂ − q₁ᵀf₂ (..., wave), for the states (..., 2n, wave) of two sets of waves."""
    (q1, f1), (q2, f2) = np.split(first, 2, axis=-2), np.split(second, 2, axis=-2)
    return np.asarray((f1 * q2 - q1 * f2).sum(axis=-2))


def _with_damping(waves: FreeWaves, lossless: Complexes, A: Complexes) -> FreeWaves:
    """The waves of the state matrices `A`, in the order of the undamped `waves` that become them
    as the damping grows. The least sum of squares ignores a shift that all roots share."""
    from scipy.optimize import linear_sum_assignment

    k = waves.wavenumber
    for share in np.linspace(0, 1, 1 + (_DAMPING_STEPS if k.shape[1] > 1 else 1))[1:] ** 2:
        found, forward, backward = paired_waves(A + (1 - share) * (lossless - A))
        distances = abs(k[:, :, None] - found[:, None]) ** 2
        order = np.array([linear_sum_assignment(each)[1] for each in distances])
        k = np.take_along_axis(found, order, axis=1)
    states = (np.take_along_axis(each, order[:, None], axis=2) for each in (forward, backward))
    return FreeWaves(k, next(states), next(states), waves.propagating)


def _field_weights(channel: Channel) -> Floats:
    """The inertia (n,) of each named field, made negligible for those that follow another."""
    from_named = np.linalg.inv(channel.basis)
    inertia = np.diagonal(from_named.T @ channel.on_fields(Law.INERTIA) @ from_named)
    follows = np.array([_FOLLOWS.get(name) in channel.fields for name in channel.fields])
    return np.where(follows | (inertia <= 0), _STILL * (inertia.max() or 1.0), inertia)


def _leading_fields(channel: Channel, forward: Complexes, backward: Complexes) -> Integers:
    """The named field (frequency, branch) that holds most of each wave's kinetic energy."""
    there, back = (abs(channel.basis @ states[:, : channel.size]) for states in (forward, backward))
    # Of two fields with equal shares the first leads, whatever the rounding.
    weights = _field_weights(channel) * (1 - 1e-6 * np.arange(channel.size))
    return np.asarray((weights[:, None] * there * back).argmax(axis=1))


def _separate(
    channel: Channel,
    A: Complexes,
    k: Complexes,
    forward: Complexes,
    backward: Complexes,
    repeated: list[int],
) -> None:
    """Choose a basis for the waves numbered in `repeated`, which share one wavenumber, so that any
    mixture of them is a wave. Overwrites their states (2n, n) with the mixtures that each move one
    of the leading fields and leave the others still."""
    from scipy.linalg import qr

    n, lead = channel.size, None
    for states, roots in ((forward, -1j * k[repeated]), (backward, 1j * k[repeated])):
        span = invariant_subspace(A, roots, states[:, repeated], _EQUAL)
        fields = channel.basis @ span[:n]
        if lead is None:
            weighted = np.sqrt(_field_weights(channel))[:, None] * fields
            lead = np.sort(qr(weighted.T, pivoting=True)[-1][: len(repeated)])
        states[:, repeated] = span @ np.linalg.pinv(fields[lead], 0.0)


def _orthogonalise(forward: Complexes, backward: Complexes, close: Booleans) -> None:
    """Two-sided Gram–Schmidt on the states (frequency, 2n, n) of the waves that are `close`
    (frequency, n, n), so that each carries its power by itself."""
    for later, earlier in zip(*np.nonzero(np.tril(close.any(axis=0), -1)), strict=True):
        at = close[:, later, earlier]
        for states, opposite in ((forward, backward), (backward, forward)):
            work = reciprocal_work(opposite[at][..., [earlier]], states[at][..., [later, earlier]])
            states[at, :, later] -= work[:, :1] / work[:, 1:] * states[at, :, earlier]
