"""Frequency-based substructuring: a plate and a frame, joined at a few sites.

With G the bare plate's receptances between the sites, and Z the frame's dynamic stiffness there,
the forces p on the plate and the sites' deflections w satisfy

    [ −G  I ] [ p ]   [  w₀ ]
    [  I  Z ] [ w ] = [ −r₀ ]

where the loads give the bare plate the deflections w₀, and the held frame the reactions r₀. Neither
G nor Z is inverted, so a site may lie on a support, and a spring may be as stiff as one likes.
"""

from typing import NamedTuple

import numpy as np

from spectral.arrays import EPSILON, Booleans, Complexes, Floats, Integers

_BALANCING_SWEEPS = 8
# A count is trusted if no eigenvalue is within this multiple of its error of zero.
_MARGIN = 2.0


class Blocks(NamedTuple):
    """One side's `values` (point, output + site, group + site), and their absolute `errors`
    (2, the same), from sampling and from rounding.

    The plate's last rows and columns are the sites' deflections and unit forces. The frame's are
    their reactions and unit motions.
    """

    values: Complexes
    errors: Floats


def _interface(plate: Blocks, frame: Blocks, sites: int) -> tuple[Complexes, Floats]:
    """The matrix above (point, 2·site, 2·site), and its errors (2, the same)."""
    matrix = np.zeros((len(plate.values), 2 * sites, 2 * sites), dtype=complex)
    errors = np.zeros((2, *matrix.shape))
    first, last, own = slice(sites), slice(sites, None), slice(-sites, None)
    matrix[:, first, last] = matrix[:, last, first] = np.eye(sites)
    for at, side, sign in ((first, plate, -1), (last, frame, 1)):
        matrix[:, at, at] = sign * side.values[:, own, own]
        errors[:, :, at, at] = side.errors[:, :, own, own]
    errors[1] += EPSILON * abs(matrix)
    return matrix, errors


def _balanced(matrix: Complexes) -> tuple[Complexes, Floats, Booleans]:
    """Ruiz's symmetric scaling, after which each row's largest entry is near 1.

    Returns the scaled matrices, the factors on their entries, and which (point,) are finite. The
    others become the identity.
    """
    sound = np.asarray(np.isfinite(matrix).all(axis=(1, 2)))
    matrix = np.where(sound[:, None, None], matrix, np.eye(matrix.shape[1]))
    sizes, factors = abs(matrix), np.ones(matrix.shape)
    for _ in range(_BALANCING_SWEEPS):
        scale = (sizes * factors).max(axis=2) ** -0.5
        factors *= scale[:, :, None] * scale[:, None]
    return matrix * factors, factors, sound


def couple(plate: Blocks, frame: Blocks, sites: int) -> Blocks:
    """The joined model's (point, output, group): the plate's outputs, the frame's, and then the
    sites' deflections. NaN where singular.

    The errors are a first-order bound, from those of every entry and from the solve's residual.
    """
    matrix, matrix_errors = _interface(plate, frame, sites)
    scaled, factors, sound = _balanced(matrix)
    sound &= np.linalg.slogdet(scaled)[0] != 0
    scaled[~sound] = np.eye(2 * sites)
    inverse = np.linalg.inv(scaled) * factors
    inverse[~sound] = np.nan

    own, rest = slice(-sites, None), slice(-sites)
    known = np.concatenate([plate.values[:, own, rest], -frame.values[:, own, rest]], axis=1)
    solution = inverse @ known
    solution += inverse @ (known - matrix @ solution)
    slack = np.concatenate([side.errors[:, :, own, rest] for side in (plate, frame)], axis=2)
    slack += matrix_errors @ abs(solution)
    slack[1] += abs(known - matrix @ solution)

    values, errors = [], []
    for side, at in ((plate, slice(sites)), (frame, slice(sites, None))):
        direct, through = side.values[:, rest, rest], side.values[:, rest, own]
        values.append(direct + through @ solution[:, at])
        error = side.errors[:, :, rest, rest] + side.errors[:, :, rest, own] @ abs(solution[:, at])
        error += abs(through @ inverse[:, at]) @ slack
        error[1] += EPSILON * (abs(direct) + abs(through) @ abs(solution[:, at]))
        errors.append(error)
    values.append(solution[:, sites:])
    errors.append(abs(inverse[:, sites:]) @ slack)
    return Blocks(np.concatenate(values, axis=1), np.concatenate(errors, axis=2))


def added_modes(plate: Blocks, frame: Blocks, sites: int) -> tuple[Integers, Floats, Booleans]:
    """For undamped sides at s = iω: what joining them adds to their Wittrick–Williams counts,
    the log of the modulus of the matrix's determinant, and whether the count is sure. All (point,).

    Holding the sites takes the negative eigenvalues of G from the plate's count. Freeing them adds
    those of G⁻¹ + Z. By Haynsworth's formula, the sum is the matrix's own number, less the sites.
    """
    matrix, errors = _interface(plate, frame, sites)
    scaled, factors, sound = _balanced(matrix)
    values, vectors = np.linalg.eigh((scaled + scaled.swapaxes(1, 2)).real / 2)
    sizes = abs(vectors)
    # Among the eigenvectors, the errors cannot make the matrix singular if this has a norm below 1.
    moved = sizes.swapaxes(1, 2) @ (errors.sum(axis=0) * factors) @ sizes + 2 * sites * EPSILON
    with np.errstate(divide="ignore", invalid="ignore"):
        perturbation = np.linalg.norm(
            moved / np.sqrt(abs(values[:, None] * values[..., None])), axis=(1, 2)
        )
        log_determinant = np.log(abs(values) / factors.diagonal(axis1=1, axis2=2)).sum(axis=1)
    return (values < 0).sum(axis=1) - sites, log_determinant, sound & (_MARGIN * perturbation < 1)
