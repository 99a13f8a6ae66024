"""The theories of members, each in a file that states its fields and energies and no more.

A theory is a function that takes the energies so far and some members, and returns the energies
with its own share, or unchanged if the members do not ask for it. Shared code then derives exact
and finite elements, loads, counts of modes and waves.
"""

from spectral.elements.theories import (
    added_mass,
    arc,
    axial_force,
    beam,
    foundation,
    love,
    mindlin_herrmann,
    neglect,
    own,
    truss,
    vlasov,
)
from spectral.elements.theories.energies import Energies
from spectral.elements.theories.members import AlikeMembers

# An arc curves the strains of all theories before it. A foundation's stay as they are written.
THEORIES = (
    beam,
    truss,
    own,
    vlasov,
    love,
    mindlin_herrmann,
    added_mass,
    axial_force,
    neglect,
    arc,
    foundation,
)


def energies_of(members: AlikeMembers) -> Energies:
    """All the energies of some members, on all their fields."""
    energies = Energies()
    for theory in THEORIES:
        energies = theory.apply(energies, members)
    return energies
