"""From a plate to a mesh: at one k_x, it is a chain of elements across its width.

The chain is member 0. Its local x is the plate's y, and its local y is the deflection w.
"""

from collections.abc import Sequence

import numpy as np

from spectral.arrays import Floats
from spectral.assembly.mesh import MemberLines, Mesh
from spectral.assembly.mesh_builder import MeshBuilder, cut_places
from spectral.assembly.plate.panels import panel_table, plate_theories
from spectral.elements.exact.anechoic import AnechoicEnds
from spectral.elements.exact.beam import Beams
from spectral.elements.exact.elements import ExactElements
from spectral.elements.exact.thick_strip import ThickStrips
from spectral.elements.legendre_transform import channel_of
from spectral.elements.theories.kirchhoff import KIRCHHOFF
from spectral.elements.theories.mindlin import MINDLIN, SHORT_WAVE_MINDLIN
from spectral.elements.theories.plates import PlateTheory
from spectral.model import Case, Plate
from spectral.model.values import DOFS
from spectral.sections.laminate import Laminate

#: The fields that each kind of edge holds, if the theory has them. Simple supports are hard.
HELD = {
    "simply-supported": ("uy", "rx"),
    "clamped": ("uy", "rz", "rx"),
    "guided": ("rz",),
    "free": (),
}
_SHORT_CUTS = {
    KIRCHHOFF.energies: Beams,
    MINDLIN.energies: ThickStrips,
    SHORT_WAVE_MINDLIN.energies: ThickStrips,
}
# Widths that differ only by rounding are made equal, so that they are evaluated once.
_BITS_KEPT = 48


def mesh_strip(
    case: Case,
    plate: Plate,
    needed: Sequence[float] = (),
    wanted: Sequence[float] = (),
    gap: float = 0.05,
    damped: bool = True,
    short_waves: bool = False,
) -> Mesh:
    """The mesh of a plate, cut at places y (m) as `cut_places` does, and between its panels.

    `short_waves` is as in `plate_theories`.
    """
    seams = np.cumsum([panel.width for panel in plate.panels])
    cuts = np.array(cut_places(plate.width, [*seams[:-1], *needed], list(wanted), gap))
    panel = np.searchsorted(seams, (cuts[:-1] + cuts[1:]) / 2)
    free = np.array([[dof not in HELD.get(edge, ()) for dof in DOFS] for edge in plate.edges])
    edges = ["y = 0", "y = width"]
    across = MemberLines(
        ["plate"], np.array([plate.width]), np.eye(3)[None], np.zeros(1), np.zeros((1, 3))
    )
    builder = MeshBuilder(edges, np.outer([0, plate.width], [1.0, 0.0, 0.0]), free, across)

    nodes = np.array([0, *builder.add_nodes_of(0 * panel[1:], cuts[1:-1]), 1])
    joints = np.stack([nodes[:-1], nodes[1:]], axis=1)
    mantissa, exponent = np.frexp(np.diff(cuts))
    widths = np.ldexp(np.round(mantissa * 2.0**_BITS_KEPT), exponent - _BITS_KEPT)
    sections = panel_table(case, plate)[panel]
    ends = np.flatnonzero([edge == "anechoic" for edge in plate.edges])
    for theory in plate_theories(plate, short_waves):
        strips = strip_elements(theory, sections, widths, damped)
        builder.add_along(strips, 0 * panel, cuts[:-1], joints)
        if len(ends):
            like = type(strips)(strips.channel[-ends], np.ones(len(ends)), loaded=False)
            beyond = AnechoicEnds(like, 2.0 * ends - 1)
            builder.add_beyond(beyond, like.channel, 0 * ends, ends, ends)
    return builder.build()


def strip_elements(
    theory: PlateTheory, sections: Laminate, widths: Floats, damped: bool = True
) -> ExactElements:
    """Elements of these `sections` and `widths` (m), both (element,): by a short cut if the
    theory has one, and otherwise by the engine."""
    channel = channel_of(theory.energies(sections), sections.damping * damped)
    return _SHORT_CUTS.get(theory.energies, ExactElements)(channel, widths)
