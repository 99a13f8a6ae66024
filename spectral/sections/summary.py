"""A section's properties by name, with its principal axes, as users see them."""

from math import atan2, hypot, isfinite

import numpy as np

from spectral.model import Section
from spectral.model.sections import STIFFNESS_KEYS
from spectral.sections.members import STIFFNESS_DIAGONAL, section_geometry

#: The unit of every value that `summary_of` may give.
UNITS = {
    "A": "m²",
    **dict.fromkeys(("Iy", "Iz", "Iyz", "J", "I1", "I2"), "m⁴"),
    "Cw": "m⁶",
    **dict.fromkeys(("EA", "kGAy", "kGAz"), "N"),
    **dict.fromkeys(("EIy", "EIz", "EIyz", "GJ", "EI1", "EI2"), "N·m²"),
    "ECw": "N·m⁴",
    "mass": "kg/m",
    **dict.fromkeys(("polar_inertia", "rotary_inertia_y", "rotary_inertia_z"), "kg·m"),
    "rotary_inertia_yz": "kg·m",
    **dict.fromkeys(("offset_y", "offset_z"), "m"),
    "principal_angle": "rad",
}


def summary_of(section: Section) -> dict[str, float]:
    """Those properties of a valid section that need no material and that it has, in SI."""
    values: dict[str, float | None]
    if section.stiffness_matrix and section.mass_matrix:
        values = dict(zip(STIFFNESS_DIAGONAL, np.diagonal(section.stiffness_matrix), strict=True))
        values |= {"ECw": section.ECw, "mass": section.mass_matrix[0][0]}
    elif section.kind == "stiffness":
        values = {key: getattr(section, key) for key in STIFFNESS_KEYS if key in UNITS}
        values["offset_y"], values["offset_z"] = section.mass_offset or (None, None)
    else:
        values = dict(section_geometry(section))
    found = {k: float(v) for k, v in values.items() if v is not None and isfinite(v)}
    for moment in ("I", "EI"):
        if section.kind != "matrices" and {moment + "y", moment + "z"} <= found.keys():
            about_y, about_z = found[moment + "y"], found[moment + "z"]
            product = found.get(moment + "yz", 0.0)
            # Mohr's circle.
            centre, radius = (about_y + about_z) / 2, hypot((about_z - about_y) / 2, product)
            found[moment + "1"] = centre + radius
            found[moment + "2"] = centre - radius
            found["principal_angle"] = atan2(2 * product, about_z - about_y) / 2
    return {key: found[key] for key in UNITS if key in found}
