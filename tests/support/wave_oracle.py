"""Uniform members in a line, from the eigenvectors of their state matrices, at many s at once.

A state holds the displacements and then the section forces. Arrays lead with the axis of s.
"""

import numpy as np
from textbook_sections import for_theory


def bending(tables, member, s):
    """A (s, 4, 4) of y' = Ay, for the state [uy, rz, shear, moment]."""
    section = for_theory(tables, member)
    modulus = 1 + 1j * tables["materials"][member["material"]].get("loss_factor", 0)
    A = np.zeros((len(s), 4, 4), complex)
    A[:, 0, 1], A[:, 3, 2] = 1, -1
    A[:, 0, 2], A[:, 1, 3] = 1 / section["kGAy"] / modulus, 1 / section["EIz"] / modulus
    A[:, 2, 0], A[:, 3, 1] = section["mass"] * s * s, section["rotary_inertia_z"] * s * s
    return A


def waves(A):
    """The rates (s, 2n) and states (s, 2n, 2n) of the waves exp(rate·x), those to +x first.

    Some damping must tell them apart, however little.
    """
    rates, states = np.linalg.eig(A)
    order = np.argsort(rates.real)
    return np.take_along_axis(rates, order, 1), np.take_along_axis(states, order[:, None], 2)


def carried(A, length):
    """The transfer matrix exp(A·length)."""
    rates, states = waves(A)
    return states * np.exp(rates * length)[:, None] @ np.linalg.inv(states)


def along(A, length, x):
    """The states (s, 2n, 2n) at x in a piece, for a unit of each of its ends' displacements."""
    (rates, states), n = waves(A), A.shape[1] // 2
    origin = np.repeat([0, length], n)
    first, last, there = (states * np.exp(rates * (at - origin))[:, None] for at in (0, length, x))
    return there @ np.linalg.inv(np.concatenate([first[:, :n], last[:, :n]], axis=1))


def piece(A, length):
    """The dynamic stiffness (s, 2n, 2n) of a piece."""
    n = A.shape[1] // 2
    return np.concatenate([-along(A, length, 0)[:, n:], along(A, length, length)[:, n:]], axis=1)


def endless(A, side):
    """The dynamic stiffness (s, n, n) of a member that goes on for ever towards `side` × ∞."""
    n = A.shape[1] // 2
    leaving = waves(A)[1][..., :n] if side > 0 else waves(A)[1][..., n:]
    return -side * leaving[:, n:] @ np.linalg.inv(leaving[:, :n])


def assembled(size, *parts):
    """The sum (s, size, size) of matrices, each given with the numbers of its unknowns."""
    total = np.zeros((len(parts[0][1]), size, size), complex)
    for numbers, matrix in parts:
        total[:, *np.ix_(numbers, numbers)] += matrix
    return total
