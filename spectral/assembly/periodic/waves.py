"""The Bloch waves of a cell, from its scattering matrix S = [[r, t′], [t, r′]].

A wave that enters the first face as a and leaves it as b does the same in the next cell, times its
multiplier λ. That is the linear pencil

    [[t, 0], [−r, I]]·(a, b) = λ·[[I, −r′], [0, t′]]·(a, b)

Nothing in it is inverted, so t may be singular: such waves have λ = 0. Far inside a gap t is tiny,
and λ is found in units of its size, so that it keeps its digits.
"""

from typing import NamedTuple

import numpy as np

from spectral.arrays import EPSILON, Complexes, Floats, Integers
from spectral.solvers.perturbation import random_factors

# The pencil is inverted at this multiplier, which is off the real axis and the unit circle.
_SHIFT = 1.7 * np.exp(1.1j)
# The pencil is solved again perturbed by this multiple of its rounding, which shows each wave's
# error.
_PERTURBATION = 8.0
# A decay below the first, in nepers, is taken for rounding if no other multiplier lies within the
# second multiple of it from the mirror image in the unit circle.
_NEAR_CIRCLE, _FAR_IMAGE = 1e-4, 10.0


class BlochWaves(NamedTuple):
    """The m waves that die away, or carry their power, from the first face to the second.

    Each has a `multiplier` (point, wave) from one cell to the next, and a generous estimate of its
    absolute `error`. `entering` and `leaving` (point, port, wave) are its amplitudes at the first
    face, of unit length together. Where waves coincide, as at a band's edge or at λ = 0, these may
    be nearly dependent.
    """

    multiplier: Complexes
    error: Floats
    entering: Complexes
    leaving: Complexes


def uncoupled_ports(scattering: Complexes) -> list[Integers]:
    """The ports in sets that pass nothing to each other, such as those of a rod and of a beam."""
    from scipy.sparse.csgraph import connected_components

    m = scattering.shape[1] // 2
    coupled = (abs(scattering) > 0).reshape(-1, 2, m, 2, m).any(axis=(0, 1, 3))
    count, label = connected_components(np.asarray(coupled), directed=False)
    return [np.flatnonzero(label == each) for each in range(count)]


def bloch_waves(scattering: Complexes, error: Floats | None = None) -> BlochWaves:
    """The waves of a cell with these `scattering` matrices (point, 2m, 2m), or NaN with them.

    Their errors are estimated only if that of the matrices is given, as `error` (point,). Each set
    of `uncoupled_ports` has the waves of the same numbers, the least attenuated first.
    """
    points, m = len(scattering), scattering.shape[1] // 2
    multiplier, errors = np.full((points, m), complex(np.nan, np.nan)), np.full((points, m), np.nan)
    vectors = np.full((points, 2 * m, m), complex(np.nan, np.nan))
    known = np.flatnonzero(np.isfinite(scattering).all(axis=(1, 2)))
    vectors[known] = 0
    for ports in uncoupled_ports(scattering):
        both = np.append(ports, m + ports)
        pencil, at = _pencil(scattering[np.ix_(known, both, both)]), np.ix_(known, ports)
        multiplier[at], vectors[np.ix_(known, both, ports)] = _forward_waves(*pencil)
        if error is not None:
            errors[at] = _errors(*pencil, error[known], multiplier[at])
    return BlochWaves(multiplier, errors, vectors[:, :m], vectors[:, m:])


def every_multiplier(scattering: Complexes) -> Complexes:
    """The multipliers (point, 2m) of the waves in both directions. At 0 Hz no wave carries power,
    so the directions cannot be told apart."""
    left, right, unit = _pencil(np.nan_to_num(scattering))
    return _multipliers(np.linalg.eigvals(_inverted(left, right)), unit)


def _forward_waves(left: Complexes, right: Complexes, unit: Floats) -> tuple[Complexes, Complexes]:
    """The multipliers (point, wave) and vectors (point, 2m, wave) of half of a pencil's waves."""
    m = left.shape[1] // 2
    inverted, vectors = np.linalg.eig(_inverted(left, right))
    multiplier = _multipliers(inverted, unit)
    power = (abs(vectors[:, :m]) ** 2 - abs(vectors[:, m:]) ** 2).sum(axis=1)
    # In a passive cell, decay and power have one sign, so their sum gives the direction, even if
    # rounding hides one of them.
    decay = -np.log(np.maximum(abs(multiplier), np.finfo(float).tiny))
    # Beside the edge of a narrow band both are tiny. A wave that propagates is then known by having
    # no mirror image in the unit circle.
    close = np.where(abs(decay) < 1, multiplier, 0)
    image = abs(close[:, :, None] * close.conj()[:, None] - 1) + np.eye(2 * m)
    alone = (abs(decay) < _NEAR_CIRCLE) & (image.min(axis=2) > _FAR_IMAGE * abs(decay))
    point = np.arange(len(left))[:, None]
    chosen = np.argsort(decay * ~alone + power, axis=1)[:, m:]
    chosen = chosen[point, np.argsort(decay[point, chosen], axis=1)]
    return multiplier[point, chosen], np.take_along_axis(vectors, chosen[:, None], axis=2)


def _errors(
    left: Complexes, right: Complexes, unit: Floats, error: Floats, multiplier: Complexes
) -> Floats:
    """How far each multiplier moves when the pencil is perturbed by more than its `error` (point,).
    That is NaN if it is singular at any multiplier, as on a flat band."""
    noise = random_factors(2, *left.shape[1:])
    size = _PERTURBATION * error.clip(EPSILON, 1)[:, None, None]
    perturbed = np.linalg.eigvals(_inverted(left + size * noise[0], right + size * noise[1]))
    change = abs(multiplier[:, :, None] - _multipliers(perturbed, unit)[:, None]).min(axis=2)
    return np.where(
        (size * abs(_inverted(left, right)) < 0.1).all(axis=(1, 2))[:, None], change, np.nan
    )


def _pencil(scattering: Complexes) -> tuple[Complexes, Complexes, Floats]:
    """The pencil's left and right matrices (point, 2m, 2m), and the unit (point, 1) of their λ."""
    m = scattering.shape[1] // 2
    first, second = slice(m), slice(m, None)
    unit = abs(scattering[:, second, first]).max(axis=(1, 2))[:, None, None]
    unit = np.maximum(unit, np.finfo(float).tiny)
    left, right = np.zeros_like(scattering), np.zeros_like(scattering)
    left[:, first, first] = scattering[:, second, first] / unit
    left[:, second, first] = -scattering[:, first, first]
    left[:, second, second] = right[:, first, first] = np.eye(m)
    right[:, first, second] = -scattering[:, second, second]
    right[:, second, second] = scattering[:, first, second] * unit
    return left, right, unit[:, 0]


def _inverted(left: Complexes, right: Complexes) -> Complexes:
    """Matrices with the pencils' vectors, and 1/(λ − shift) as their eigenvalues."""
    shifted = left - _SHIFT * right
    try:
        return np.asarray(np.linalg.solve(shifted, right))
    except np.linalg.LinAlgError:  # exactly at a mode that lies between two cells
        shifted += EPSILON * random_factors(*left.shape[1:])
        return np.asarray(np.linalg.solve(shifted, right))


def _multipliers(inverted: Complexes, unit: Floats) -> Complexes:
    return np.asarray(unit * (_SHIFT + 1 / np.where(abs(inverted) > 1e-300, inverted, 1e-300)))
