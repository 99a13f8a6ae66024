"""Which family of elements models each channel of a member."""

from typing import Literal, NamedTuple

from spectral.arrays import Floats
from spectral.elements.beam import Beams
from spectral.elements.channel import AXIAL, BENDING_XY, BENDING_XZ, TORSION, Channel, Motions
from spectral.elements.coupled import CoupledBeams
from spectral.elements.exact import ExactElements
from spectral.elements.properties import Properties
from spectral.elements.rod import Rods
from spectral.model import Member


class Kind(NamedTuple):
    """Channels of one kind share a family."""

    form: Literal["exact", "link"]
    motions: Motions


def kinds_of(member: Member, section: Properties, needed: list[bool]) -> list[Kind]:
    """The channels of a member that involve any of the six `needed` local motions."""
    if member.theory == "truss":
        sideways = [Kind("link", (motion,)) for motion in (1, 2) if needed[motion]]
        return [Kind("exact", AXIAL)] * needed[0] + sideways
    channels = [AXIAL] * needed[0]
    twisting: Motions = ()
    for bending, offset in ((BENDING_XY, section.offset_z), (BENDING_XZ, section.offset_y)):
        if needed[bending[0]] or needed[bending[1]]:
            if needed[3] and offset * section.mass != 0:
                twisting += bending
            else:
                channels.append(bending)
    channels += [twisting + TORSION] * needed[3]
    return [Kind("exact", motions) for motions in channels]


def exact_family(channel: Channel, length: Floats) -> ExactElements:
    """Exact elements for a channel, with `length` (element,) in m."""
    theory = {1: Rods, 2: Beams}.get(len(channel.motions), CoupledBeams)
    return theory(channel, length)  # type: ignore[no-any-return]
