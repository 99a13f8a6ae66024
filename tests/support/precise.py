"""An independent reference for elements: the state equations, integrated in 100 digits or more.

Matrix exponential of a short piece, doubled up to the full length. No roots, no closed forms.
Formulas are written with mpmath, and matrix algebra is left to FLINT, which is far quicker.
"""

import flint
import mpmath
import numpy as np
from flint import acb, acb_mat, arb

mp = mpmath.mp.clone()
mp.dps = 100
DIGITS = 150
flint.ctx.dps = DIGITS


def flint_number(value):
    value = mp.mpc(value)
    parts = (part._mpf_ for part in (value.real, value.imag))
    return acb(*(arb(((-1) ** sign * int(man), int(exp))) for sign, man, exp, _ in parts))


def flint_matrix(rows):
    return acb_mat([[x if isinstance(x, acb) else flint_number(x) for x in row] for row in rows])


def entries(matrix):
    """A FLINT matrix as an array of its numbers, without their error bounds."""
    return np.array(matrix.mid().tolist(), dtype=object)


def to_mpmath(rows):
    def real(part):
        return mp.mpf(tuple(map(int, part.mid().man_exp())))

    return mp.matrix([[mp.mpc(real(x.real), real(x.imag)) for x in row] for row in rows])


def to_numpy(matrix):
    return np.array(matrix.tolist(), dtype=complex)


def solved(matrix, right):
    """matrix⁻¹·right, of FLINT matrices."""
    return matrix.solve(right, algorithm="approx").mid()


def negative_pivots(matrix):
    """How many negative eigenvalues a real symmetric FLINT matrix has."""
    rest, count = entries(matrix), 0
    while len(rest):
        count += rest[0, 0].real.mid() < 0
        rest = rest[1:, 1:] - np.outer(rest[1:, 0], rest[0, 1:] / rest[0, 0].mid())
    return count


def end_forces(A, n, length, counting=False):
    """The forces on the ends of a piece whose state [q (n), f (n), load] obeys y' = A·y.

    A is a FLINT matrix. Gives the array (2n, columns of A) that multiplies [q at the start, q at
    the end, load at the start], and if `counting`, the number of clamped modes below A's frequency.
    """
    fastest = abs(np.linalg.eigvals(entries(A).astype(complex))).max()
    doublings, count = 1 + int(np.log2(1 + fastest * float(length))), 0
    T = entries((A * flint_number(mp.mpf(length) / 2**doublings)).exp())
    cuts = [slice(n), slice(n, 2 * n), slice(2 * n, None)]
    (dd, df, dp), (fd, ff, fp), (*_, turn) = ([flint_matrix(T[i, j]) for j in cuts] for i in cuts)
    b = solved(df, flint_matrix(np.eye(n)))
    first = [b * dd, -b, b * dp]
    last = [fd - ff * first[0], ff * b, fp - ff * first[2]]
    for _ in range(doublings):
        joint = last[1] + first[0]
        count = 2 * count + (counting and negative_pivots(joint))
        m = [-solved(joint, x) for x in (last[0], first[1], last[2] + first[2] * turn)]
        first, last = (
            [first[0] + first[1] * m[0], first[1] * m[1], first[2] + first[1] * m[2]],
            [last[0] * m[0], last[1] + last[0] * m[1], last[2] * turn + last[0] * m[2]],
        )
        turn = (turn * turn).mid()
    return np.block([[entries(block) for block in row] for row in (first, last)]), count


def element(A, length, turning=None):
    """The matrix (2n, 2n), and the nodal loads (2n, n) of unit uniform loads, as mpmath matrices.

    On an arc, the loads' local components p obey p' = `turning`·p.
    """
    n = A.rows // 2
    grown = np.full((3 * n, 3 * n), acb(0))
    grown[: 2 * n, : 2 * n] = A.tolist()
    grown[n : 2 * n, 2 * n :] = -np.eye(n)
    if turning is not None:
        grown[2 * n :, 2 * n :] = turning
    forces, _ = end_forces(flint_matrix(grown), n, length)
    return to_mpmath(forces[:, : 2 * n]), to_mpmath(-forces[:, 2 * n :])
