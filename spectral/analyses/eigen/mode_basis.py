"""Mass-normalised modes with repeatable signs, from eigenvectors of any scale.

They are orthonormalised by the Cholesky factor of their mass products. Modes that share an
eigenvalue are then rotated to line up with the global axes.
"""

from typing import NamedTuple

import numpy as np

from spectral.analyses.eigen.resonances import repeats
from spectral.arrays import Complexes, Floats
from spectral.assembly.mesh import Mesh
from spectral.assembly.vibrations import (
    Momenta,
    Vibrations,
    mass_products,
    part_momenta,
    products_of,
)

#: Values within this share of each other are a tie, which rounding must not decide.
TIE = 1e-5
# In members' lengths. It lets rotations set a shape's sign only where next to nothing translates.
_LEVER = 1e-3
# Modes so far apart come out orthogonal by themselves, which makes a check on the solver.
_DISTINCT = 1e-2
# Masses under this share of the largest are lost in its rounding.
_LIGHTEST = 1e-15


class ModeBasis(NamedTuple):
    """`mix` (mode, vibration) makes the modes. `participation` (mode, motion) is their mass
    product with each rigid motion, and `rigid_mass` (motion, motion) has those among these.
    `overlap` is the largest between distinct undamped vibrations, which should be 0. `momenta`
    are those of the vibrations, and then of the rigid motions."""

    mix: Complexes
    participation: Complexes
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
    mesh: Mesh, vibrations: Vibrations, rigid: Floats, samples: Complexes, undamped: bool
) -> ModeBasis:
    """Modes of unit mass, with signs set by `samples` (vibration, place, field) of their motion.

    The `rigid` motions (dof, motion) begin with a unit translation along each axis. The modes are
    NaN if rounding has left the vibrations dependent.
    """
    s, k, count = vibrations.s, vibrations.k, len(vibrations.s)
    momenta = list(part_momenta(mesh, vibrations.followed_by(Vibrations.rigid(mesh, rigid.T))))
    products = products_of(momenta, count + rigid.shape[1]).T
    rigid_mass = products[count:, count:].real
    participation, masses = products[:count, count:], products.diagonal().real

    # Undamped modes are orthogonal, so any product between them is an error to remove. Damped
    # ones are not, and only those of one eigenvalue may be mixed.
    sets = repeats(s, 0.0, np.unique(k, return_inverse=True)[1])
    mixable = np.equal.outer(k, k) & undamped
    for at in sets:
        mixable[np.ix_(at, at)] = True
    products = products[:count, :count] * mixable
    try:
        mix = np.linalg.inv(np.linalg.cholesky(products))
    except np.linalg.LinAlgError:
        mix = np.full_like(products, np.nan)
    if not np.isfinite(mix).all():
        return ModeBasis(mix * np.nan, participation * np.nan, 0.0, rigid_mass, momenta)
    distinct = abs(s - s[:, None]) > _DISTINCT * abs(s + s[:, None])
    overlap = abs(products) / np.sqrt(np.outer(masses[:count], masses[:count]))

    lever = _LEVER * mesh.lever
    motions = mix @ (samples * np.where(np.arange(samples.shape[2]) < 3, 1.0, lever)).reshape(
        count, -1
    )
    moved = rigid_mass.diagonal()[:3]
    shares = mix @ participation[:, :3] / np.sqrt(np.where(moved > 0, moved, 1))
    for at in sets:
        preferred = shares[at, : 3 * (len(at) > 1)]
        if s[at[0]] == 0:
            turning = mix[at] @ samples[:, :, 3:6].sum(axis=1)
            preferred = np.hstack([shares[at], turning / (abs(turning).max() or 1)])
        mix[at] = _canonical_rotation(preferred, motions[at]) @ mix[at]
    worst = float(overlap[distinct].max(initial=0))
    return ModeBasis(mix, mix @ participation, worst, rigid_mass, momenta)


def _canonical_rotation(preferred: Floats | Complexes, motions: Complexes) -> Complexes:
    """A unitary matrix that fixes the signs, and the mixture of modes that share an eigenvalue.

    The first new mode takes all of the first column of `preferred` (mode, any), and so on. Then
    each takes the largest of the `motions` (mode, any) that are left, and makes it positive.
    """
    rest = np.eye(len(motions), dtype=complex)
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
        rows.append(rest[0] * np.exp(-1j * np.angle(size[0, 0])))
        rest = rest[1:]
    return np.array(rows)
