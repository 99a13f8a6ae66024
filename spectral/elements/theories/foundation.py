"""Winkler and Pasternak foundations, with damping.

Under the local field q, a foundation stores ½(k(1 + iη) + cs)·q² + ½·shear·q'² per length.
"""

import numpy as np

from spectral.elements.damping import Law
from spectral.elements.theories.energies import Energies, square
from spectral.elements.theories.members import AlikeMembers


def apply(energies: Energies, members: AlikeMembers) -> Energies:
    """Add the members' foundations. Those under the same field add up."""
    for field in sorted({bed.dof for beds in members.foundations for bed in beds}):
        sums = np.zeros((4, len(members.numbers), 1))
        for item, beds in enumerate(members.foundations):
            for bed in (bed for bed in beds if bed.dof == field):
                lost = bed.stiffness * bed.loss_factor
                sums[:, item, 0] += bed.stiffness, lost, bed.damping, bed.shear
        stiffness, loss, damping, shear = sums
        energies = energies.plus(
            square(Law.FOUNDATION, stiffness, {field: 1}),
            square(Law.FOUNDATION_LOSS, loss, {field: 1}),
            square(Law.VISCOUS, damping, {field: 1}),
            square(Law.FOUNDATION, shear, {field + "'": 1}),
        )
    return energies
