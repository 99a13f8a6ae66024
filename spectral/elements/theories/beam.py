"""Timoshenko, Rayleigh and Euler–Bernoulli beams in space, with stretching and torsion.

The fields are the six local dofs of the shear-centre axis. The section is given by its
properties, or by full 6 × 6 matrices of stiffness and mass. Rayleigh and Euler–Bernoulli theory
hold the two shear strains at zero, and Euler–Bernoulli theory drops the rotary inertia.
"""

import numpy as np

from spectral.elements.damping import Law
from spectral.elements.theories.energies import (
    Energies,
    Strain,
    Term,
    product,
    quadratic_form,
    square,
)
from spectral.elements.theories.members import AlikeMembers
from spectral.model.values import DOFS

#: The six strains, by the names of their stiffnesses and in the order of a stiffness matrix.
STRAINS: dict[str, Strain] = {
    "EA": {"ux'": 1},
    "kGAy": {"uy'": 1, "rz": -1},
    "kGAz": {"uz'": 1, "ry": 1},
    "GJ": {"rx'": 1},
    "EIy": {"ry'": 1},
    "EIz": {"rz'": 1},
}
_SHEARS = ("kGAy", "kGAz")
_INERTIAS = ("mass", "mass", "mass", "polar_inertia", "rotary_inertia_y", "rotary_inertia_z")


def apply(energies: Energies, members: AlikeMembers) -> Energies:
    """The energies of a beam, if that is the members' theory."""
    theory, section = members.first.theory, members.section_of(members.first)
    if theory not in ("timoshenko", "rayleigh", "euler") or section is None:
        return energies
    beam = Energies(DOFS).binding("uy", "rz").binding("uz", "ry")
    rigid = () if theory == "timoshenko" else _SHEARS
    beam = beam.holding(*(STRAINS[name] for name in rigid))
    terms = _from_matrices if section.kind == "matrices" else _from_properties
    return beam.plus(terms(members, [name for name in STRAINS if name not in rigid]))


def _from_properties(members: AlikeMembers, elastic: list[str]) -> list[Term]:
    section, terms = members.section, []
    for name in elastic:
        terms += square(Law.ELASTIC, section[name], STRAINS[name])
    for dof, name in zip(DOFS, _INERTIAS, strict=True):
        terms += square(Law.INERTIA, section[name], {dof: 1})
    # A fibre moves axially by z·θy − y·θz, so a product of inertia couples the two planes.
    terms += product(Law.ELASTIC, -section["EIyz"], STRAINS["EIy"], STRAINS["EIz"])
    terms += product(Law.INERTIA, -section["rotary_inertia_yz"], {"ry": 1}, {"rz": 1})
    # Twist φ moves the centroid by −φ·offset_z along y, and by φ·offset_y along z.
    terms += product(Law.INERTIA, -section["mass"] * section["offset_z"], {"uy": 1}, {"rx": 1})
    terms += product(Law.INERTIA, section["mass"] * section["offset_y"], {"uz": 1}, {"rx": 1})
    return terms


def _from_matrices(members: AlikeMembers, elastic: list[str]) -> list[Term]:
    sections = members.case.sections
    stiffness = members.each(lambda member: sections[member.section_names[0]].stiffness_matrix)
    mass = members.each(lambda member: sections[member.section_names[0]].mass_matrix)
    kept = np.isin(list(STRAINS), elastic)
    terms = quadratic_form(
        Law.ELASTIC, stiffness[..., kept, :][..., kept], [STRAINS[name] for name in elastic]
    )
    moving = DOFS[:4] if members.first.theory == "euler" else DOFS
    return terms + quadratic_form(Law.INERTIA, mass, [{dof: 1} for dof in moving])
