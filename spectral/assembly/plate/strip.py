"""From a plate to a mesh: at one k_x, it is a plane frame of elements across its width.

A row of panels is member 0. Its local x is the plate's y, and its local y is the deflection w.
Each wall of a cross-section is a member of its own, and their nodes keep the plate's axes.
"""

from collections.abc import Sequence
from itertools import pairwise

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
from spectral.model.wall_geometry import WallGeometry
from spectral.model.walls import WALL_DOFS
from spectral.sections.laminate import Laminate

#: The fields that each kind of edge holds, if the theory has them. Simple supports are hard.
HELD = {
    "simply-supported": ("uy", "rx"),
    "clamped": ("uy", "rz", "rx"),
    "guided": ("rz",),
    "free": (),
}
_CLOSED_FORMS = {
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
    """The mesh across a plate, with a node between its panels, at each `needed` y (m), and at each
    `wanted` one that leaves no piece shorter than `gap` allows: see `cut_places`.

    `short_waves` is as in `plate_theories`. A section of walls gets its `mesh_walls`, with no cuts.
    """
    if plate.walls:
        return mesh_walls(case, plate, damped=damped)
    seams = np.cumsum(plate.widths)
    cuts = np.array(cut_places(plate.width, [*seams[:-1], *needed], list(wanted), gap))
    panel = np.searchsorted(seams, (cuts[:-1] + cuts[1:]) / 2)
    free = np.array([[dof not in HELD.get(edge, ()) for dof in DOFS] for edge in plate.edges])
    edges = ["y = 0", "y = width"]
    across = MemberLines(
        ["plate"], np.array([plate.width]), np.eye(3)[None], np.zeros(1), np.zeros((1, 3))
    )
    builder = MeshBuilder(edges, np.outer([0, plate.width], [1.0, 0.0, 0.0]), free, across)

    sections = panel_table(case, plate)[panel]
    groups = _add_strips(
        builder, [[0, 1]], [cuts], plate_theories(plate, short_waves), sections, damped
    )
    ends = np.flatnonzero([edge == "anechoic" for edge in plate.edges])
    # The first panel, or the last, continues beyond an anechoic edge.
    for strips in groups if len(ends) else ():
        like = type(strips)(strips.channel[-ends], np.ones(len(ends)), loaded=False)
        builder.add_beyond(AnechoicEnds(like, 2.0 * ends - 1), like.channel, 0 * ends, ends, ends)
    return builder.build()


def mesh_walls(
    case: Case,
    plate: Plate,
    needed: Sequence[tuple[int, float]] = (),
    wanted: Sequence[tuple[int, float]] = (),
    gap: float = 0.05,
    damped: bool = True,
) -> Mesh:
    """The mesh of a section of walls, cut as in `mesh_strip` at places (wall, m across it)."""
    section, cuts = WallGeometry(plate), []
    for wall, width in enumerate(section.widths.tolist()):
        musts, wishes = ([at for own, at in places if own == wall] for places in (needed, wanted))
        cuts.append(np.array(cut_places(width, musts, wishes, gap)))
    starts = section.places[section.ends[:, 0]]
    across = MemberLines(section.names, section.widths, section.axes, 0 * section.widths, starts)
    free = np.pad(section.free, ((0, 0), (0, len(DOFS) - len(WALL_DOFS))))
    builder = MeshBuilder(section.nodes, section.places, free, across)
    sections = panel_table(case, plate)[np.arange(len(cuts)).repeat([len(c) - 1 for c in cuts])]
    _add_strips(builder, section.ends.tolist(), cuts, plate_theories(plate), sections, damped)
    return builder.build()


def _add_strips(
    builder: MeshBuilder,
    ends: Sequence[Sequence[int]],
    cuts: Sequence[Floats],
    theories: Sequence[PlateTheory],
    sections: Laminate,
    damped: bool,
) -> list[ExactElements]:
    """Join the two `ends` of each member, through its `cuts` (m), by elements of these `sections`
    (element,). Returns the group of each of the `theories`."""
    member = np.arange(len(cuts)).repeat([len(each) - 1 for each in cuts])
    joints: list[tuple[int, int]] = []
    for number, ((first, last), own) in enumerate(zip(ends, cuts, strict=True)):
        inner = builder.add_nodes_of(np.full(len(own) - 2, number), own[1:-1])
        joints += pairwise([first, *inner, last])
    mantissa, exponent = np.frexp(np.concatenate([np.diff(each) for each in cuts]))
    widths = np.ldexp(np.round(mantissa * 2.0**_BITS_KEPT), exponent - _BITS_KEPT)
    groups = [strip_elements(theory, sections, widths, damped) for theory in theories]
    for strips in groups:
        builder.add_along(strips, member, np.concatenate([c[:-1] for c in cuts]), np.array(joints))
    return groups


def strip_elements(
    theory: PlateTheory, sections: Laminate, widths: Floats, damped: bool = True
) -> ExactElements:
    """Elements of these `sections` and `widths` (m), both (element,): in closed form if the theory
    has one, and otherwise by the general kernel."""
    channel = channel_of(theory.energies(sections), sections.damping * damped)
    return _CLOSED_FORMS.get(theory.energies, ExactElements)(channel, widths)
