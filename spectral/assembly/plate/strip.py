"""From a plate to a mesh: at one k_x, it is a chain of elements across its width.

The chain is member 0. Its local x is the plate's y, and its local y is the deflection w.
"""

from collections.abc import Sequence

import numpy as np

from spectral.arrays import Floats, Integers
from spectral.assembly.mesh import MemberLines, Mesh
from spectral.assembly.mesh_builder import MeshBuilder, cut_places
from spectral.elements.exact.anechoic import AnechoicEnds
from spectral.elements.exact.beam import Beams
from spectral.elements.legendre_transform import channel_of
from spectral.elements.theories.kirchhoff import strip_energies
from spectral.model import Case, Panel, Plate
from spectral.model.values import DOFS
from spectral.sections.members import material_damping, prony_terms

_HELD = {"simply-supported": ["uy"], "clamped": ["uy", "rz"], "guided": ["rz"]}
# Widths that differ only by rounding are made equal, so that they are evaluated once.
_BITS_KEPT = 48


def mesh_strip(
    case: Case,
    plate: Plate,
    needed: Sequence[float] = (),
    wanted: Sequence[float] = (),
    gap: float = 0.05,
    damped: bool = True,
) -> Mesh:
    """The mesh of a plate, cut at places y (m) as `cut_places` does, and between its panels."""
    seams = np.cumsum([panel.width for panel in plate.panels])
    cuts = np.array(cut_places(plate.width, [*seams[:-1], *needed], list(wanted), gap))
    panel = np.searchsorted(seams, (cuts[:-1] + cuts[1:]) / 2)
    free = np.array([[dof not in _HELD.get(edge, ()) for dof in DOFS] for edge in plate.edges])
    edges = ["y = 0", "y = width"]
    across = MemberLines(
        ["plate"], np.array([plate.width]), np.eye(3)[None], np.zeros(1), np.zeros((1, 3))
    )
    builder = MeshBuilder(edges, np.outer([0, plate.width], [1.0, 0.0, 0.0]), free, across)

    nodes = np.array([0, *builder.add_nodes_of(0 * panel[1:], cuts[1:-1]), 1])
    joints = np.stack([nodes[:-1], nodes[1:]], axis=1)
    mantissa, exponent = np.frexp(np.diff(cuts))
    widths = np.ldexp(np.round(mantissa * 2.0**_BITS_KEPT), exponent - _BITS_KEPT)
    strips = strip_elements(case, plate, panel, widths, damped)
    builder.add_along(strips, 0 * panel, cuts[:-1], joints)
    ends = np.flatnonzero([edge == "anechoic" for edge in plate.edges])
    if len(ends):
        like = Beams(strips.channel[-ends], np.ones(len(ends)), loaded=False)
        builder.add_beyond(AnechoicEnds(like, 2.0 * ends - 1), like.channel, 0 * ends, ends, ends)
    return builder.build()


def strip_elements(
    case: Case, plate: Plate, panels: Integers, widths: Floats, damped: bool = True
) -> Beams:
    """Elements of these `widths` (m), cut from the `panels` of these numbers."""
    rows = np.array([panel_properties(case, plate.panels[index]) for index in panels])
    rigidity, mass, nu = rows[:, :3].T
    return Beams(channel_of(strip_energies(rigidity, mass, nu), rows[:, 3:] * damped), widths)


def panel_properties(case: Case, panel: Panel) -> tuple[float, ...]:
    """Rigidity D (N·m), mass (kg/m²), ν, and the material's damping row."""
    material = case.materials[panel.material]
    nu = material.poisson_ratio
    assert material.E and material.density is not None and nu is not None  # the case is checked
    rigidity = material.E * panel.thickness**3 / (12 * (1 - nu**2))
    damping = material_damping(case, panel.material).row(prony_terms(case))
    return rigidity, material.density * panel.thickness, nu, *damping
