"""Loads, as the nodes and the elements of a mesh receive them."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from spectral.arrays import Floats, Integers
from spectral.assembly.line_loads import PlacedLoads
from spectral.assembly.mesh import SAME_PLACE, Mesh, Part
from spectral.assembly.system import System
from spectral.elements.contract import PolynomialElements


class InsideLoad(NamedTuple):
    """A `force` (components,) in one load case, `x` m into an element that cannot be cut."""

    case: int
    part: Part
    element: int
    x: float
    force: Floats


def locate(mesh: Mesh, part: Part, member: int, x: float) -> tuple[int, float, int | None]:
    """The element that holds the place `x` (m) of a member, the distance into it, and which of
    its ends (0 or 1) that is, if any. At a cut, it is the element before."""
    elements, near = part.elements_of(member), SAME_PLACE * mesh.lengths[member]
    before = int(np.searchsorted(part.start[elements.start : elements.stop], x - near))
    element = elements[max(before - 1, 0)]
    into, length = x - part.start[element], part.line_group.length[element]
    if into >= length - near:
        return element, length, 1
    return (element, 0.0, 0) if into <= near else (element, into, None)


class Loading:
    """Several load cases, each solved for itself.

    `nodal` (case, dof) acts on nodes. `applied` (case, local dof) and, for each part,
    `intensities` (case, element, components) act on elements. Directions along a member have
    one local component for each of the mesh's fields. `prescribed` (case, dof) is the motion that
    the supports force on the dofs, with all unknowns held.
    """

    def __init__(self, mesh: Mesh, cases: int) -> None:
        self.mesh, self.cases = mesh, cases
        self.nodal = np.zeros((cases, mesh.connection.shape[1]))
        self.applied = np.zeros((cases, mesh.connection.shape[0]))
        shapes = [(cases, part.group.count, part.group.intensity_count) for part in mesh.parts]
        self.intensities = [np.zeros(shape) for shape in shapes]
        self.inside: list[InsideLoad] = []
        #: The point loads (case, local dof) at the very ends of elements, which `nodal` includes.
        self.at_ends = np.zeros(self.applied.shape)
        self.prescribed = np.zeros(self.nodal.shape)
        #: Loads that vary along the elements, or travel.
        self.varying: list[PlacedLoads] = []

    def add_point(self, case: int, member: int, x: float, direction: Floats) -> None:
        """A load `x` m along a member. An exact member must have been cut there."""
        rows = self.mesh.connection
        for part in self.mesh.parts:
            force = direction[list(part.fields)]
            if not (force.any() and part.elements_of(member)):
                continue
            force = force @ part.bases[0]
            element, into, end = locate(self.mesh, part, member, x)
            first = part.first_dof + element * part.group.size
            if end is None:
                assert isinstance(part.group, PolynomialElements)
                shape = part.group.shape(np.array([element]), np.array([[into]]))[0, 0]
                self.applied[case, first : first + part.group.size] += force @ shape
                self.inside.append(InsideLoad(case, part, element, into, force))
            else:
                for dof, size in enumerate(force, first + end * len(force)):
                    self.at_ends[case, dof] += size
                    entries = slice(*rows.indptr[dof : dof + 2])
                    self.nodal[case, rows.indices[entries]] += size * rows.data[entries]

    def add_uniform(self, case: int, direction: Floats, span: Floats | None = None) -> None:
        """Loads per metre, along whole members. Each keeps the `direction` (member, field) that it
        has at its member's start.

        With a `span` (from, to) in m, only the elements whose middles lie in it are loaded.
        """
        for index, part in enumerate(self.mesh.parts):
            if part.is_line:
                force = direction[part.member][:, part.fields] @ part.bases[0]
                if part.line_group.channel.curvature.any():
                    turned = part.line_group.channel.turned(part.start)
                    force = np.einsum("eij,ej->ei", turned, force)
                if span is not None:
                    middle = part.start + part.line_group.length / 2
                    force *= ((span[0] < middle) & (middle < span[1]))[:, None]
                self._add_along(case, index, force, np.zeros(part.dofs.shape))

    def add_inertia(
        self,
        case: int,
        acceleration: Floats,
        members: Collection[int] | None = None,
        nodes: Collection[int] | None = None,
    ) -> None:
        """The inertia loads of a uniform `acceleration` (6,) along and about the global axes.

        It acts on all mass, or else on that of some `members` and on that at some `nodes`.
        """
        mesh = self.mesh
        moved = mesh.direction @ acceleration
        on_members = mesh.connection @ moved
        at_nodes = on_members
        if nodes is not None:
            at_nodes = mesh.connection @ (moved * np.isin(mesh.node, list(nodes)))
        for index, part in enumerate(mesh.parts):
            local = (on_members if len(part.member) else at_nodes)[part.dofs]
            if members is not None and len(part.member):
                local = local * np.isin(part.member, list(members))[:, None]
            force = np.zeros((part.group.count, part.group.components))
            self._add_along(case, index, force, local * (members is None or not part.group.outside))

    def add_support_motion(self, case: int, coordinate: int, size: float) -> None:
        """A motion of one held coordinate."""
        unit = csr_array(([size], ([coordinate], [0])), shape=(self.nodal.shape[1], 1))
        self.prescribed[case] += self.mesh.constraints.on_dofs(unit).toarray()[:, 0]

    def on_unknowns(self, system: System) -> Floats:
        """The loads (unknown, case) that do not depend on s: the `nodal` and `applied` ones."""
        return np.asarray(system.basis.T @ self.nodal.T + system.connection.T @ self.applied.T)

    def resultants(self) -> Floats:
        """The forces (local dof, case) along each element, added up at its first end."""
        total = np.zeros(self.applied.shape)
        for part, intensity in zip(self.mesh.parts, self.intensities, strict=True):
            if part.is_line and intensity.any():
                n, length = part.group.components, part.line_group.length[:, None]
                total[:, part.dofs[:, :n]] = intensity[:, :, :n] * length
        return total.T

    def static_sizes(self, first_value: Integers) -> tuple[Integers, Floats]:
        """The indices of those values that are nodal loads with poles, and their rough size at s =
        0.

        `first_value` (part + 1,) is the index of each group's first value, and then that of the
        varying loads.
        """
        values, sizes = [np.zeros(0, dtype=np.int64)], [np.zeros(0)]
        for part, intensity, first in zip(
            self.mesh.parts, self.intensities, first_value, strict=False
        ):
            if intensity.any() and (static := part.group.static_load_sizes()) is not None:
                row, column, value, _ = part.group.load_terms()
                size = static.reshape(-1, static.shape[2])[row, column % static.shape[2]]
                loaded = intensity.any(axis=0).ravel()[column] & (size > 0)
                values.append(first + value[loaded])
                sizes.append(size[loaded])
        first = first_value[-1]
        for placed in self.varying:
            if (usual := placed.loads.usual_sizes()) is not None:
                values.append(first + np.flatnonzero(usual))
                sizes.append(usual[usual != 0])
            first += placed.dofs.size
        numbers, once = np.unique(np.concatenate(values), return_index=True)
        return numbers, np.concatenate(sizes)[once]

    def _add_along(self, case: int, index: int, force: Floats, acceleration: Floats) -> None:
        part = self.mesh.parts[index]
        intensity, applied = part.group.equivalent_nodal_loads(force, acceleration)
        self.intensities[index][case] += intensity
        self.applied[case, part.dofs] += applied
