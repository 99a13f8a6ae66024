"""The geometric stiffness of a constant axial force P, which acts at the centroid.

Each fibre stores ½ × its share of P × its slope². Over the section, that is ½P times the squared
slope of the centroid's axis, plus Wagner's term ½P·r²·φ'² with the polar radius of gyration r.
"""

from spectral.elements.damping import Law
from spectral.elements.theories.energies import Energies, product, square
from spectral.elements.theories.members import AlikeMembers


def apply(energies: Energies, members: AlikeMembers) -> Energies:
    """Add the energy of the members' `axial_force` (N), which is positive in tension."""
    force, section = members.each(lambda member: member.axial_force), members.section
    force = force * 0 + 1 if members.unit_force else force
    if not force.any():
        return energies
    y, z = section["offset_y"], section["offset_z"]
    deflection, twist = ({"uy'": 1}, {"uz'": 1}), {"rx'": 1}
    stiffened = energies.plus(
        *(square(Law.PRELOAD, force, slope) for slope in deflection),
        square(Law.PRELOAD, force * (section["gyration_radius"] ** 2 + y**2 + z**2), twist),
        product(Law.PRELOAD, -force * z, deflection[0], twist),
        product(Law.PRELOAD, force * y, deflection[1], twist),
    )
    # A truss bar or a user's theory may lack some of these fields.
    absent = (dof for dof in ("uy", "uz", "rx") if dof not in energies.fields)
    return stiffened.substituted({dof + "'": {} for dof in absent})
