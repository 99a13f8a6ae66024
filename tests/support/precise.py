"""An independent reference for elements: the state equations, integrated in 100 digits.

Matrix exponential of a short piece, doubled up to the full length. No roots, no closed forms.
"""

import mpmath
import numpy as np

mp = mpmath.mp.clone()
mp.dps = 100


def element(A, length, turning=None):
    """The matrix (2n, 2n), and the nodal loads (2n, n) of unit uniform loads, in 100 digits.

    On an arc, the loads' local components p obey p' = `turning`·p.
    """
    n = A.rows // 2
    fastest = abs(np.linalg.eigvals(to_numpy(A))).max()
    doublings = int(np.log2(1 + fastest * float(length) / 8))
    grown = mp.zeros(3 * n)
    grown[: 2 * n, : 2 * n] = A
    grown[n : 2 * n, 2 * n :] = -mp.eye(n)
    if turning is not None:
        grown[2 * n :, 2 * n :] = mp.matrix(turning.tolist())
    T = _exponential(grown * (mp.mpf(length) / 2**doublings))
    (dd, df, dq), (fd, ff, fq) = ([T[i : i + n, j : j + n] for j in (0, n, 2 * n)] for i in (0, n))
    b = df**-1
    # Forces at the start and at the end, each as [start, end, load] blocks.
    start = [b * dd, -b, b * dq]
    end = [fd - ff * start[0], ff * b, fq - ff * start[2]]
    turn = T[2 * n :, 2 * n :]
    for _ in range(doublings):
        middle = -((end[1] + start[0]) ** -1)
        m = [middle * end[0], middle * start[1], middle * (end[2] + start[2] * turn)]
        start, end = (
            [start[0] + start[1] * m[0], start[1] * m[1], start[2] + start[1] * m[2]],
            [end[0] * m[0], end[1] + end[0] * m[1], end[2] * turn + end[0] * m[2]],
        )
        turn *= turn
    whole = mp.zeros(2 * n, 3 * n)
    for i, blocks in enumerate((start, end)):
        for j, block in enumerate(blocks):
            whole[i * n : (i + 1) * n, j * n : (j + 1) * n] = block
    return whole[:, : 2 * n], -whole[:, 2 * n :]


def _exponential(A):
    total = term = mp.eye(A.rows)
    for order in range(1, 40):
        term = term * A / (64 * order)
        total += term
    for _ in range(6):
        total *= total
    return total


def to_numpy(matrix):
    return np.array(matrix.tolist(), dtype=complex)
