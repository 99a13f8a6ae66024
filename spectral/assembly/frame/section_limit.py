"""The factor on a preload at which a cross-section loses its stiffness for waves of any length.

That happens in shear (P = kGA), and in twist without warping (P = GJ/r²). It depends on the largest
force at any one place, which elements that take a mean force over their length would miss.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spectral.assembly.frame.member_properties import MemberProperties
from spectral.model import Case
from spectral.model.case import preloaded
from spectral.model.preload import Preload

#: Places on each stretch of a member at which its sections are tried.
SAMPLES = 9


class SectionLimit(NamedTuple):
    """The `factor` at which a section of a `member` loses its stiffness in `twist` or in shear."""

    factor: float = np.inf
    member: int = -1
    twist: bool = False


def section_limit(case: Case, preload: Preload) -> SectionLimit:
    """The lowest limit of all members."""
    case = preloaded(case, replace(preload, as_inertia=True))
    properties, lowest = MemberProperties(case, damped=False), SectionLimit()
    member, x, force = preload.forces.samples(SAMPLES)
    for kind, members in properties.kinds().items():
        some = members[member] & (force < 0).any(axis=1)
        if kind.form == "transverse_mass" or not some.any():
            continue
        shares = x[some] / properties.lines.lengths[member[some], None]
        channel = properties.channel(kind, member[some], shares, force[some])
        factors = channel.accumulation_frequency().min(axis=1) ** 2
        if factors.min() < lowest.factor:
            twist = "rx" in kind.fields and "warp" not in kind.fields
            lowest = SectionLimit(float(factors.min()), int(member[some][factors.argmin()]), twist)
    return lowest
