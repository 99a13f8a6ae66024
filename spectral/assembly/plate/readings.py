"""What a probe of a plate reads, as a sum of a theory's fields and section forces.

Moments are the laminate's D times the curvatures −w_xx, −w_yy and −2w_xy, or Mindlin's in their
place. Stress and strain are those of the face towards which w points, in the plate's axes.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spectral.arrays import Floats, Numbers
from spectral.elements.theories.energies import CANCELLED
from spectral.elements.theories.plates import COMPONENTS, PlateTheory, by_power
from spectral.model.values import DOFS
from spectral.sections.laminate import Laminate


class StateTerm(NamedTuple):
    """`weight` × k_x^`power` × (the damping's factor on the moduli)^`modulus_power` × a `field`,
    or its section `force`."""

    field: str
    weight: complex = 1.0
    force: bool = False
    power: int = 0
    modulus_power: int = 0


DEFLECTION = (StateTerm("uy"),)
# A deflection under this fraction of the largest rotation times the width is rounding.
_UNMOVED = 1e-9


def deflections_in(motions: Numbers, width: float) -> Numbers:
    """The deflections (shape, place) among the fields (shape, place, 6) of a row of panels that is
    `width` m wide. They are exactly 0 where only the normals turn, as in thickness shear."""
    deflection, turn = motions[..., DOFS.index("uy")], abs(motions[..., 3:]).max(axis=(1, 2))
    unmoved = abs(deflection).max(axis=1) < _UNMOVED * turn * width
    return np.asarray(np.where(unmoved[:, None], 0, deflection))


def bending_terms(
    theory: PlateTheory, section: Laminate, quantity: str, component: str
) -> tuple[StateTerm, ...]:
    """A `component` of the "moment", "stress" or "strain" in one `section`."""
    on_face = section.thickness / 2
    law = {"moment": section.bending, "stress": section.face * on_face}
    matrix = law.get(quantity, np.eye(3) * on_face)
    return strain_terms(theory, section.bending, matrix, component, quantity in law)


def strain_terms(
    theory: PlateTheory, stiffness: Floats, matrix: Floats, component: str, damped: bool
) -> tuple[StateTerm, ...]:
    """A `component` of `matrix` (3, 3) times a theory's strains, whose resultants are `stiffness`
    (3, 3) times them. One that is `damped` takes the factor on the moduli too."""
    forced = np.isin(COMPONENTS, list(theory.resultants))
    row = matrix[COMPONENTS.index(component)]
    # The strains that have a derivative follow from their resultants and from the other strains.
    on_resultants = np.linalg.solve(stiffness[np.ix_(forced, forced)], row[forced])
    on_strains = row - on_resultants @ stiffness[forced]
    on_strains *= ~forced & (abs(on_strains) > CANCELLED * abs(row))
    phase = -1j if component == "xy" else 1.0
    terms = [
        StateTerm(field, phase * size * weight, False, power, int(damped))
        for size, strain in zip(on_strains, theory.strains, strict=True)
        for power, part in by_power(strain).items()
        for field, weight in part.items()
    ]
    names: Sequence[str] = np.array(COMPONENTS)[forced].tolist()
    terms += [
        StateTerm(field, phase * size * weight, True, 0, int(damped) - 1)
        for size, name in zip(on_resultants, names, strict=True)
        for field, weight in theory.resultants[name].items()
    ]
    return tuple(term for term in terms if term.weight)
