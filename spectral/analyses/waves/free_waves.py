"""The free waves of an undamped member, as the eigenvalues of its theory's state matrix."""

from typing import NamedTuple

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats, Numbers
from spectral.elements.channel import Channel
from spectral.elements.damping import Law
from spectral.elements.exact.semi_infinite import outgoing_waves

# A root that is nearer to an axis than this (rad) lies on it.
_ON_AXIS = 1e-7


class FreeWaves(NamedTuple):
    """A channel's n waves exp(iωt − ikx) that carry power, or decay, towards +x.

    `wavenumber` in rad/m and `propagating` are (frequency, n). The states [q, f] of those waves are
    the columns of `forward` (frequency, 2n, n), and those of the waves exp(iωt + ikx) of
    `backward`.
    """

    wavenumber: Complexes
    forward: Complexes
    backward: Complexes
    propagating: Booleans


def free_waves(channel: Channel, omega: Floats) -> FreeWaves:
    """The waves of an undamped channel at `omega` (rad/s), in the order of their branches.

    Those that propagate come first, from the shortest, and then the others, from the slowest to
    decay.
    """
    k, forward, backward = paired_waves(channel.state_matrix(1j * omega).real)
    propagating = abs(k.imag) < _ON_AXIS * abs(k)
    k = np.where(propagating, k.real, np.where(abs(k.real) < _ON_AXIS * abs(k), 1j * k.imag, k))
    # Of a complex pair, the one with Re k > 0 comes first.
    rank = np.where(propagating, abs(k), np.minimum(-abs(k) + 1e-6 * k.real, 0))
    order = np.argsort(-rank, axis=1, kind="stable")
    return FreeWaves(
        np.take_along_axis(k, order, axis=1),
        np.take_along_axis(forward, order[:, None], axis=2),
        np.take_along_axis(backward, order[:, None], axis=2),
        np.take_along_axis(propagating, order, axis=1),
    )


def paired_waves(A: Numbers) -> tuple[Complexes, Complexes, Complexes]:
    """From state matrices (frequency, 2n, 2n), k (frequency, n) in rad/m of the waves towards +x,
    their states (frequency, 2n, n), and those of the opposite waves."""
    n = A.shape[-1] // 2
    every_root, every_state = (part.astype(complex) for part in np.linalg.eig(A))
    roots, states = outgoing_waves(every_root, every_state)
    # The opposite wave, with its halves swapped, is a left eigenvector. Rayleigh's quotient then
    # restores the digits of a small root, which the largest one swamps.
    opposite = abs(roots[:, :, None] + every_root[:, None]).argmin(axis=2)
    backward = np.take_along_axis(every_state, opposite[:, None], axis=2)
    left = np.concatenate([backward[:, n:], -backward[:, :n]], axis=1)
    with np.errstate(all="ignore"):
        refined = (left * (A @ states)).sum(axis=1) / (left * states).sum(axis=1)
    return 1j * np.where(abs(refined - roots) < 1e-3 * abs(roots), refined, roots), states, backward


def group_speeds(channel: Channel, omega: Floats) -> tuple[Complexes, Floats, Booleans]:
    """k (rad/m), the group speed (m/s) and whether the wave propagates, each (frequency, branch).

    The group speed is the power over the energy per length.
    """
    n, (k, states, _, propagating) = channel.size, free_waves(channel, omega)
    motion = np.concatenate([states[:, :n], channel.strain_matrix(1j * omega) @ states], axis=1)
    momentum = channel.term(Law.INERTIA) @ motion
    energy = omega[:, None] * (motion.conj() * momentum).real.sum(axis=1)
    power = abs((states[:, :n].conj() * states[:, n:]).imag.sum(axis=1))
    return k, np.divide(power, energy, out=np.zeros_like(power), where=energy > 0), propagating
