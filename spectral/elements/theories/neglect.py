"""A beam that lacks one of its stiffnesses, as a bar of an imported deck may.

It then has no rotation of that kind. Its translation keeps its mass, and is a straight line between
the ends, as in a truss bar.
"""

from dataclasses import replace

from spectral.elements.damping import Law
from spectral.elements.theories.energies import Energies, field_of
from spectral.elements.theories.members import AlikeMembers
from spectral.model.frame import NEGLECTED_DOFS


def apply(energies: Energies, members: AlikeMembers) -> Energies:
    """Take out the stiffnesses that the members `neglect`."""
    slack = {NEGLECTED_DOFS[word] for word in members.first.neglect if word in NEGLECTED_DOFS}
    if not slack:
        return energies
    terms = tuple(
        term
        for term in energies.terms
        if term.law != Law.ELASTIC or slack.isdisjoint(map(field_of, (*term.first, *term.second)))
    )
    held = tuple(each for each in energies.constraints if slack.isdisjoint(map(field_of, each)))
    left = [field for field in energies.fields if field == "ux" or field not in slack]
    return replace(energies, terms=terms, constraints=held).restricted(left)
