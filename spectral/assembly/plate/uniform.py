"""A finite plate's motions that are the same all along it: those with no half-wave along x.

The odd fields vary along x as a cosine, and the even ones as a sine. At k_x = 0 the two kinds
uncouple, and the simply supported ends hold only the even ones. What is left is a thick plate's
thickness shear, or the sliding of walls along x.
"""

from dataclasses import replace

import numpy as np

from spectral.arrays import Booleans
from spectral.assembly.mesh import Mesh
from spectral.elements.damping import Law
from spectral.elements.exact.elements import ExactElements
from spectral.elements.theories.plates import ODD_FIELDS


def odd_dofs(mesh: Mesh) -> Booleans:
    """Which of a plate's dofs (dof,) move odd fields."""
    local = np.zeros(mesh.connection.shape[0])
    for part in mesh.parts:
        if isinstance(part.group, ExactElements):
            local[part.dofs] = np.isin(2 * part.group.channel.fields, ODD_FIELDS)
    return np.asarray(abs(mesh.connection).T @ local > 0)


def uniform_mesh(mesh: Mesh) -> Mesh:
    """A plate's mesh in which the even fields have no modes, as they are held and have no mass.

    Its dofs are those of `mesh`, so its vibrations are that mesh's too, at k_x = 0.
    """
    parts = []
    for part in mesh.parts:
        group = part.group
        assert isinstance(group, ExactElements)
        odd = np.isin(2 * group.channel.fields, ODD_FIELDS)
        terms = group.channel.terms | {Law.INERTIA: group.channel.term(Law.INERTIA) * odd}
        terms.pop(Law.INERTIA_K1, None)
        lighter = ExactElements(replace(group.channel, terms=terms), group.length)
        parts.append(replace(part, group=lighter))
    constraints = replace(mesh.constraints, free=mesh.free & odd_dofs(mesh))
    return replace(mesh, parts=parts, constraints=constraints)
