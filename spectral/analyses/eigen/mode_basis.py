"""Mass-normalised modes with repeatable signs, from eigenvectors of any scale.

They are orthonormalised by the Cholesky factor of their mass products. Modes that share an
eigenvalue are then rotated to line up with the global axes.
"""

from typing import NamedTuple

import numpy as np

from spectral.analyses.eigen.resonances import repeats
from spectral.arrays import Floats, Integers, Numbers
from spectral.assembly.mesh import Mesh
from spectral.assembly.vibrations import (
    Momenta,
    Vibrations,
    mass_products,
    part_momenta,
    products_of,
)
from spectral.lanes.jit import kernel

#: Values within this share of each other are a tie, which rounding must not decide.
TIE = 1e-5
# In members' lengths. It lets rotations set a shape's sign only where next to nothing translates.
_LEVER = 1e-3
# Modes so far apart come out orthogonal by themselves, which makes a check on the solver.
_DISTINCT = 1e-2
# Masses under this share of the largest are lost in its rounding.
_LIGHTEST = 1e-15


class ModeBasis(NamedTuple):
    """How a block of vibrations is made into modes of unit mass.

    `mix` (mode, vibration) combines them. `participation` (mode, motion) is each mode's mass
    product with each rigid motion, and `rigid_mass` (motion, motion) is the mass matrix of those.
    `overlap` is the largest normalised product of two distinct undamped vibrations, which should be
    0. `momenta` are those of the vibrations, and then of the rigid motions.
    """

    mix: Numbers
    participation: Numbers
    overlap: float
    rigid_mass: Floats
    momenta: list[Momenta]


def rigid_vibrations(mesh: Mesh, motions: Floats) -> Vibrations:
    """Mixtures of rigid `motions` (motion, dof) that are roughly orthonormal in mass.

    A wire's spin has so little inertia that `mode_basis` alone would lose digits in finding it.
    """
    if len(motions) > 1:
        products = mass_products(mesh, Vibrations.rigid(mesh, motions)).real
        masses, mixtures = np.linalg.eigh(products)
        motions = (mixtures / np.sqrt(np.maximum(masses, _LIGHTEST * masses[-1]))).T @ motions
    return Vibrations.rigid(mesh, motions)


def mode_basis(
    mesh: Mesh, vibrations: Vibrations, rigid: Floats, undamped: bool, threads: int
) -> ModeBasis:
    """Modes of unit mass, with any signs.

    The `rigid` motions (dof, motion) begin with a unit translation along each axis. The modes are
    NaN if rounding has left the vibrations dependent.
    """
    s, k, count = vibrations.s, vibrations.k, len(vibrations.s)
    momenta = part_momenta(mesh, vibrations.followed_by(Vibrations.rigid(mesh, rigid.T)), threads)
    products = products_of(momenta, count + rigid.shape[1]).T
    rigid_mass = products[count:, count:].real
    participation, masses = products[:count, count:], products.diagonal().real

    # Undamped modes are orthogonal, so any product between them is an error to remove. Damped
    # ones are not, and only those of one eigenvalue may be mixed.
    mixable = np.equal.outer(k, k) & undamped
    for at in repeated_sets(vibrations):
        mixable[np.ix_(at, at)] = True
    products = products[:count, :count] * mixable
    try:
        mix = np.tril(np.linalg.inv(np.linalg.cholesky(products)))
    except np.linalg.LinAlgError:
        mix = np.full_like(products, np.nan)
    if not np.isfinite(mix).all():
        return ModeBasis(mix * np.nan, participation * np.nan, 0.0, rigid_mass, momenta)
    distinct = abs(s - s[:, None]) > _DISTINCT * abs(s + s[:, None])
    overlap = abs(products) / np.sqrt(np.outer(masses[:count], masses[:count]))
    worst = float(overlap[distinct].max(initial=0))
    return ModeBasis(mix, mix @ participation, worst, rigid_mass, momenta)


def repeated_sets(vibrations: Vibrations) -> list[Integers]:
    """The indices of the vibrations, in sets that share an eigenvalue."""
    return repeats(vibrations.s, 0.0, np.unique(vibrations.k, return_inverse=True)[1])


def canonical_turn(mesh: Mesh, modes: Vibrations, basis: ModeBasis, samples: Numbers) -> Numbers:
    """The unitary matrix (mode, mode) that sets the signs of the `modes` of a `basis`, from
    `samples` (mode, place, field) of their motion. It mixes only those that share an eigenvalue."""
    turn = np.eye(len(samples), dtype=samples.dtype)
    if np.isnan(basis.mix).any():
        return np.full_like(turn, np.nan)
    lever = _LEVER * mesh.lever
    weights = np.where(np.arange(samples.shape[2]) < 3, 1.0, lever)
    moved = basis.rigid_mass.diagonal()[:3]
    shares = basis.participation[:, :3] / np.sqrt(np.where(moved > 0, moved, 1))
    for at in repeated_sets(modes):
        if len(at) == 1 and modes.s[at[0]] != 0:
            peak = samples[at[0]][_first_peak(samples[at[0]], weights)]
            turn[at, at] = abs(peak) / peak if peak else 1
            continue
        preferred = shares[at]
        if modes.s[at[0]] == 0:
            turning = samples[at, :, 3:6].sum(axis=1)
            preferred = np.hstack([preferred, turning / (abs(turning).max() or 1)])
        motions = (samples[at] * weights).reshape(len(at), -1)
        turn[np.ix_(at, at)] = canonical_rotation(preferred, motions)
    return turn


@kernel
def _first_peak(motion: Numbers, weights: Floats) -> tuple[int, int]:
    """The first place and field of `motion` whose weighted size ties with the largest."""
    largest = 0.0
    for place in range(len(motion)):
        for field in range(len(weights)):
            value = motion[place, field] * weights[field]
            largest = max(largest, value.real**2 + value.imag**2)
    for place in range(len(motion)):
        for field in range(len(weights)):
            value = motion[place, field] * weights[field]
            if value.real**2 + value.imag**2 >= (1 - TIE) ** 2 * largest:
                return place, field
    return 0, 0


def canonical_rotation(preferred: Numbers, motions: Numbers) -> Numbers:
    """A unitary matrix that fixes the signs, and the mixture of modes that share an eigenvalue.

    The first new mode takes all of the first column of `preferred` (mode, any), and so on. Then
    each takes the largest of the `motions` (mode, any) that are left, and makes it positive.
    """
    rest = np.eye(len(motions), dtype=motions.dtype)
    rows, columns = [], list(preferred.T)
    while len(rest):
        if columns:
            column = rest @ columns.pop(0)
            if np.linalg.norm(column) < TIE:
                continue
        else:
            sizes: Floats = np.linalg.norm(rest @ motions, axis=0)
            column = rest @ motions[:, np.argmax(sizes >= (1 - TIE) * sizes.max())]
        turn, size = np.linalg.qr(column[:, None], mode="complete")
        rest = turn.conj().T @ rest
        rows.append(rest[0] * (abs(size[0, 0]) / size[0, 0] if size[0, 0] else 1))
        rest = rest[1:]
    return np.array(rows)
