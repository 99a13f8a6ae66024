"""The mass of a whole model."""

from math import fsum

import numpy as np

from spectral.arrays import Floats
from spectral.model import Case, Matrices
from spectral.model.geometry import member_axes
from spectral.model.plate import Sheet
from spectral.model.values import DOFS
from spectral.sections.members import property_table
from spectral.sections.properties import columns_of


def _members_mass(case: Case) -> float:
    """The mass of all members in kg, with their added mass."""

    def mass_at(fraction: float) -> Floats:
        return columns_of(property_table(case, case.members, fraction))["mass"]

    masses = mass_at(0.5)
    if any(isinstance(member.section, tuple) for member in case.members):
        # Every shape's area is quadratic along a taper, so Simpson's rule is exact.
        masses = (mass_at(0.0) + 4 * masses + mass_at(1.0)) / 6
    own: dict[tuple[str, float], float] = {}
    for index, member in enumerate(case.members):
        masses[index] += member.added_mass
        if member.theory in case.theories:
            if (make := (member.theory, member.added_mass)) not in own:
                own[make] = _translating_mass(case, index)
            masses[index] = own[make]
    return fsum(member_axes(case)[0] * masses)


def _translating_mass(case: Case, index: int) -> float:
    """The most mass (kg/m) that a rigid translation moves in a member of a user's own theory."""
    from spectral.assembly.frame.member_properties import MemberProperties
    from spectral.elements.damping import Law

    properties, masses = MemberProperties(case, damped=False, only=[index]), [0.0]
    for kind in properties.kinds_of(index):
        channel = properties.channel(kind, np.array([index]), np.zeros((1, 1)))[0, 0]
        masses += channel.on_fields(Law.INERTIA).diagonal()[np.isin(kind.fields, DOFS[:3])].tolist()
    return max(masses)


def _part_mass(part: Matrices) -> float:
    """The mass that a rigid translation moves, in the direction where it is largest."""
    if part.M is None:
        return 0.0
    moved = np.array([[dof == along for _, dof in part.dofs] for along in ("ux", "uy", "uz")])
    return float(((moved @ np.asarray(part.M, dtype=float)) * moved).sum(axis=1).max())


def mass_per_area(case: Case, panel: Sheet) -> float:
    """The mass of a panel or a wall, in kg/m²."""
    return fsum((case.materials[p.material].density or 0.0) * p.thickness for p in panel.layup)


def total_mass(case: Case) -> float:
    """The mass in kg, or that of an endless plate alone in kg/m. Nothing beyond an anechoic end
    counts."""
    if case.plate is None:
        return frame_mass(case)
    parts = zip(case.plate.parts, case.plate.widths, strict=True)
    per_length = fsum(mass_per_area(case, part) * width for part, width in parts)
    return case.plate.length * per_length + frame_mass(case) if case.plate.length else per_length


def frame_mass(case: Case) -> float:
    """The mass in kg of all but a plate."""
    return (
        (_members_mass(case) if case.members else 0.0)
        + fsum(point.mass for point in case.masses)
        + fsum(_part_mass(part) for part in case.matrices)
    )
