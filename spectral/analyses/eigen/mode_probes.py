"""Mode shapes read at the probes of motion."""

from collections.abc import Sequence

import numpy as np

from spectral.analyses.eigen.wall_shapes import wall_probe_motions
from spectral.arrays import Complexes, Floats, Integers
from spectral.assembly.mesh import Mesh
from spectral.assembly.vibrations import Vibrations, along_members
from spectral.model import Case
from spectral.model.case_tables import member_numbers, motion_probes, node_indices
from spectral.model.values import DOFS
from spectral.output import Output


def probe_motions(case: Case, mesh: Mesh, vibrations: Vibrations) -> Complexes:
    """Displacements (vibration, motion probe), exactly at each probe's place.

    A probe gets NaN if its field has no single value there, as `warp` has none at a corner.
    """
    probes = motion_probes(case)
    if case.plate is not None and probes:
        if case.plate.walls:
            return wall_probe_motions(case.plate, probes, mesh, vibrations)
        assert case.plate.length is not None
        x, y = np.array([probe.point for probe in probes], dtype=float).T
        across = along_members(mesh, vibrations, np.zeros(len(y), dtype=np.int64), y)[..., 1]
        along = np.sqrt(2 / case.plate.length) * np.sin(np.outer(vibrations.k.real, x))
        return np.asarray(across * along)

    values = np.full((len(vibrations.s), len(probes)), np.nan, dtype=complex)
    nodes = node_indices(case)
    for column, probe in enumerate(probes):
        if probe.node is not None:
            dofs = mesh.dofs_named(nodes[probe.node], probe.dof or "")
            if len(dofs) == 1:
                values[:, column] = vibrations.nodal[:, dofs[0]]
    inside = [i for i, probe in enumerate(probes) if probe.member and probe.dof in mesh.fields]
    if inside:
        numbers = member_numbers(case)
        member = np.array([numbers[probes[i].member or ""] for i in inside])
        x = np.array([probes[i].at for i in inside], dtype=float)
        fields = [mesh.fields.index(probes[i].dof or "") for i in inside]
        motions = _in_global_axes(mesh, vibrations, member, x)
        values[:, inside] = motions[:, range(len(inside)), fields]
    return values


def _in_global_axes(mesh: Mesh, vibrations: Vibrations, member: Integers, x: Floats) -> Complexes:
    """Motions (vibration, sample, field) in global axes, at `x` (sample,) m along `member`."""
    along, axes = along_members(mesh, vibrations, member, x), mesh.members.axes_at(member, x)
    for vector in (slice(0, 3), slice(3, len(DOFS))):
        along[..., vector] = (along[..., vector].swapaxes(0, 1) @ axes).swapaxes(0, 1)
    return along


def add_probe_shapes(output: Output, case: Case, blocks: Sequence[Complexes]) -> None:
    """Store the values (mode, motion probe) of all `blocks` of modes, if there are such probes."""
    if probes := motion_probes(case):
        values = np.vstack([np.zeros((0, len(probes)), dtype=complex), *blocks])
        output.add_axis("probe", [probe.name for probe in probes])
        stored = values if output.type == "damped_modes" else values.real
        output.add("probe_shape", stored, ("mode", "probe"), "SI")
