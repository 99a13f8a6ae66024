"""The stiffness and inertia of a plate's panels, by classical lamination theory.

A panel of one material is a laminate of one ply. Every laminate here is symmetric about its middle
plane and has its plies along x or y, so stretching, bending and shear do not couple.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from spectral.arrays import Floats
from spectral.model import Case, Material, Ply
from spectral.model.materials import IN_PLANE, TRANSVERSE
from spectral.sections.members import material_damping, prony_terms


@dataclass(frozen=True)
class Laminate:
    """The sections of some panels. All arrays share their leading axes.

    `thickness` (m), `mass` (kg/m²) and `rotary_inertia` (kg) are (...). `membrane` A (N/m),
    `bending` D (N·m) and the outer ply's moduli `face` (Pa) are (..., 3, 3), on the strains xx, yy
    and the engineering xy. `shear` (..., 2) is κGh (N/m) in the planes xz and yz, or NaN if the
    materials do not give it. `damping` (..., column) holds the rows of `elements.damping`.
    """

    thickness: Floats
    mass: Floats
    rotary_inertia: Floats
    membrane: Floats
    bending: Floats
    face: Floats
    shear: Floats
    damping: Floats

    def __getitem__(self, index: Any) -> "Laminate":
        """Some of the sections."""
        return Laminate(*(array[index] for array in vars(self).values()))


def laminates(
    case: Case, layups: Sequence[Sequence[Ply]], shear_coefficient: float = 5 / 6
) -> Laminate:
    """The sections (layup,) of lists of plies, each from one face to the other."""
    rows = [_laminate(case, plies, shear_coefficient) for plies in layups]
    return Laminate(*map(np.array, zip(*rows, strict=True)))


def _laminate(case: Case, plies: Sequence[Ply], shear_coefficient: float) -> tuple[Any, ...]:
    materials = [case.materials[ply.material] for ply in plies]
    moduli = [ply_moduli(each, ply.crosswise) for each, ply in zip(materials, plies, strict=True)]
    in_plane, transverse = map(np.array, zip(*moduli, strict=True))
    density = np.array([material.density for material in materials])
    h = np.array([ply.thickness for ply in plies])
    middle = np.cumsum(h) - (h + h.sum()) / 2
    second_moment = h**3 / 12 + h * middle**2
    return (
        h.sum(),
        density @ h,
        density @ second_moment,
        np.tensordot(h, in_plane, 1),
        np.tensordot(second_moment, in_plane, 1),
        in_plane[-1],
        shear_coefficient * h @ transverse,
        material_damping(case, plies[0].material).row(prony_terms(case)),
    )


def ply_moduli(material: Material, crosswise: bool = False) -> tuple[Floats, Floats]:
    """The plane-stress moduli Q (3, 3), and Gxz and Gyz, in Pa and in the plate's axes.

    A `crosswise` ply has the material's x along the plate's y.
    """
    Ex, Ey, nu_xy, Gxy, *transverse = _engineering_constants(material)
    Q = np.array([[Ex, nu_xy * Ey, 0], [nu_xy * Ey, Ey, 0], [0, 0, 0]]) / (1 - nu_xy**2 * Ey / Ex)
    Q[2, 2] = Gxy
    order = [1, 0, 2] if crosswise else [0, 1, 2]
    return Q[np.ix_(order, order)], np.array(transverse)[order[:2]]


def _engineering_constants(material: Material) -> Floats:
    """Ex, Ey, nu_xy, Gxy, Gxz and Gyz, with NaN for those that are not given."""
    if material.is_orthotropic:
        return np.array([getattr(material, key) for key in (*IN_PLANE, *TRANSVERSE)], dtype=float)
    E, nu = material.E, material.poisson_ratio
    assert E is not None and nu is not None  # the case is checked
    return np.array([E, E, nu, *[E / (2 + 2 * nu)] * 3])


def uniaxial(stiffness: Floats, axis: int = 0) -> Floats:
    """A `stiffness` (..., 3, 3) along x (`axis` 0) or y (1), with the other direction left free."""
    other = stiffness[..., 1 - axis, 1 - axis]
    return np.asarray(stiffness[..., axis, axis] - stiffness[..., 0, 1] ** 2 / other)
