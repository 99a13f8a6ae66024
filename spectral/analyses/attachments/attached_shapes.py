"""The mode shapes of a plate that carries things, as they are stored."""

import numpy as np

from spectral.analyses.attachments.modal_residues import ModalResidues
from spectral.analyses.attachments.parts import held_frame
from spectral.analyses.eigen.mode_basis import canonical_rotation
from spectral.analyses.eigen.mode_shapes import point_count
from spectral.analyses.total_mass import total_mass
from spectral.arrays import EPSILON, Booleans, Floats
from spectral.assembly.frame.loads import readable_dofs
from spectral.assembly.frame.meshing import Layout, mesh_frame
from spectral.assembly.system import System
from spectral.context import Context
from spectral.model import Case, Probe
from spectral.model.case_tables import motion_probes
from spectral.model.values import DOFS
from spectral.output import Output
from spectral.warning_names import named

_USUAL_STEPS = 40
# Frequencies that are closer than this are one, and their modes may be mixed.
_REPEATED = 1e-9
# A plate is at rest if it moves by less than this share of what a rigid motion of unit mass does.
_AT_REST = 1e-8


def add_attached_shapes(
    output: Output, case: Case, residues: ModalResidues, sound: Booleans, context: Context
) -> None:
    """Store the shapes over the plate, at the frame's nodes and at the probes, and the effective
    masses, for the modes that `output` lists. Those that are not `sound` (mode,) get NaN."""
    count = len(output["mode"])
    x, y = _grid(case, count)
    grid = [
        Probe.model_construct(name="grid", point=(a, b)) for a in x.tolist() for b in y.tolist()
    ]
    moving = _moving_dofs(case, context)
    nodal = [
        Probe.model_construct(name="node", node=node, dof=dof)
        for node, row in zip(case.nodes, moving, strict=True)
        for dof in np.array(DOFS)[row].tolist()
    ]
    probes = motion_probes(case)
    shapes = residues.shapes([*probes, *nodal, *grid])
    participation = residues.participation.copy()
    shapes[~sound] = participation[~sound] = np.nan
    _orient(residues.eigenvalues, shapes, participation, len(probes), total_mass(case))
    at_probes, at_nodes, on_grid = np.split(shapes[:count], np.cumsum([len(probes), len(nodal)]), 1)

    # In a mode of the frame alone, the plate has only noise, which a plot would magnify.
    on_grid[abs(on_grid).max(axis=1) * np.sqrt(total_mass(case)) < _AT_REST] = 0
    output.add_axis("x", x, "m")
    output.add_axis("y", y, "m")
    output.add("shape", on_grid.reshape(count, len(x), len(y)), ("mode", "x", "y"), "kg^-0.5")
    if case.nodes:
        node_shape = np.zeros((count, *moving.shape))
        node_shape[:, moving] = at_nodes
        output.add_axis("node", list(case.nodes))
        output.add_axis("dof", list(DOFS))
        output.add("node_shape", node_shape, ("mode", "node", "dof"), "SI")
    if probes:
        output.add_axis("probe", [probe.name for probe in probes])
        output.add("probe_shape", at_probes, ("mode", "probe"), "SI")
    output.add_axis("direction", ["x", "y", "z"])
    output.add("effective_mass", participation[:count] ** 2, ("mode", "direction"), "kg")
    if len(hidden := 1 + np.flatnonzero(np.isnan(on_grid).any(axis=1))):
        text = f"Rounding hides {len(hidden)} of the shapes, from mode {hidden[0]}: they are NaN."
        output.warnings.append(named("shape_rounding", text))


def _grid(case: Case, count: int) -> tuple[Floats, Floats]:
    """Places along x and y (m) that show the first `count` modes, by Weyl's count of half-waves."""
    assert case.plate and case.plate.length
    sides = np.array([case.plate.length, case.plate.width])
    waves = np.minimum(sides * np.sqrt(4 * count / (np.pi * sides.prod())), count) + 2
    each = np.sqrt(2e7 * max(count, 1))
    x, y = (
        np.linspace(0, side, point_count(n, _USUAL_STEPS, each))
        for side, n in zip(sides, waves, strict=True)
    )
    return x, y


def _moving_dofs(case: Case, context: Context) -> Booleans:
    """Which dofs (node, dof) of the frame have a value."""
    if not case.nodes:
        return np.zeros((0, len(DOFS)), dtype=bool)
    system = System(mesh_frame(held_frame(case)[0], Layout(resolution=context.resolution)))
    moved = readable_dofs(system)
    return np.array(
        [
            [moved[system.mesh.dofs_named(node, dof)].any() for dof in DOFS]
            for node in range(len(case.nodes))
        ]
    )


def _orient(
    eigenvalues: Floats, shapes: Floats, participation: Floats, probes: int, mass: float
) -> None:
    """Give the modes repeatable signs, and repeated modes a repeatable basis, in place. The columns
    of `shapes` that are the user's `probes` come first, and have no influence on either."""
    size = abs(eigenvalues)
    gaps = np.diff(eigenvalues) > 2 * _REPEATED * size[1:] + EPSILON * size.max(initial=0)
    for at in np.split(np.arange(len(size)), 1 + np.flatnonzero(gaps)):
        if len(at) and np.isfinite(shapes[at]).all():
            preferred = participation[at, : 3 * (len(at) > 1)] / np.sqrt(mass)
            turn = canonical_rotation(preferred, shapes[at, probes:])
            shapes[at], participation[at] = turn @ shapes[at], turn @ participation[at]
