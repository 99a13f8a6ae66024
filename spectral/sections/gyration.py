"""The lengths by which a member's rotations and further fields compare with its translations."""

from collections.abc import Sequence

import numpy as np

from spectral.arrays import Floats
from spectral.model import Case
from spectral.sections.members import member_properties, property_table
from spectral.sections.properties import columns_of


def gyration_radii(case: Case, lengths: Floats) -> Floats:
    """Each member's polar radius of gyration in m, or a stand-in where it has none."""
    column = columns_of(property_table(case, case.members, 0.5))
    with np.errstate(divide="ignore", invalid="ignore"):
        radii = np.sqrt(np.where(column["mass"] > 0, column["polar_inertia"] / column["mass"], 0))
    return np.where(radii > 0, radii, 0.01 * lengths)


def field_levers(case: Case, fields: Sequence[str], radii: Floats) -> Floats:
    """Scale factors (member, field) that make further `fields` comparable with translations, about
    as the kinetic energy weighs them.

    `radii` (member,) are those of `gyration_radii`. A user's field that has no mass gets 0.
    """
    powers = [2 if field == "warp" else 1 for field in fields]
    levers: Floats = radii[:, None] ** np.array(powers)
    for index, member in enumerate(case.members if fields else ()):
        if theory := case.theories.get(member.theory):
            masses = dict(zip(theory.fields, np.diagonal(theory.mass), strict=True))
            whole = member_properties(case, member).mass or max(masses.values()) or 1.0
            levers[index] = np.sqrt([masses.get(field, 0.0) / whole for field in fields])
    return levers
