"""A frame's displacements at even places along its members."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spectral.analyses.fields.field_places import ROOM, Reader
from spectral.arrays import Complexes, Floats, Integers
from spectral.assembly.frame.distributed_loads import DistributedLoads
from spectral.assembly.frame.loads import frame_loading
from spectral.assembly.frame.meshing import Layout, mesh_frame
from spectral.assembly.output_operator import OutputOperator
from spectral.assembly.response import Response
from spectral.assembly.sampler import Sampler
from spectral.assembly.statics import solve_static
from spectral.assembly.system import System
from spectral.context import Context, on_threads
from spectral.model import Case, WaveField
from spectral.model.geometry import member_points
from spectral.model.values import DOFS
from spectral.output import Output
from spectral.sections.gyration import gyration_radii
from spectral.work import PER_FIELD_PLACE

_STATES = 2 * len(DOFS)  # the displacements and the forces at one place


class Samples(NamedTuple):
    """Places `x` m along each `member`. `read` takes s (point,) and the states there
    (point, sample, 2·field) to the field's values (place, point)."""

    member: Integers
    x: Floats
    read: Callable[[Complexes, Complexes], Complexes]


class FrameField:
    """The `Places` of a frame, under `groups` of load numbers."""

    name, units, peak_unit = "displacement", "SI", "m"
    dims: tuple[str, ...] = ("member", "point", "dof")
    order: tuple[int, ...] = (2, 1, 0)

    def __init__(
        self, case: Case, analysis: WaveField, groups: list[list[int]], context: Context
    ) -> None:
        self._case, self._context = case, context
        layout = Layout(DistributedLoads(case).places(groups), resolution=context.resolution)
        self._system = system = System(mesh_frame(case, layout))
        self._loading = frame_loading(case, system, groups)
        self._dofs = np.flatnonzero(np.isin(DOFS, case.kept_dofs))
        self.shape: tuple[int, ...] = (len(case.members), analysis.points, len(self._dofs))
        self._radius = gyration_radii(case, system.mesh.lengths)
        self.lever: Floats = np.where(self._dofs < 3, 1.0, self._radius[:, None, None])
        self.hysteretic, self.conservative = system.hysteretic, not system.damped

    def _places(self, samples: Integers) -> tuple[Integers, Floats]:
        """The member and the place (m) of each numbered point."""
        member, point = np.divmod(samples, self.shape[1])
        return member, self._system.mesh.lengths[member] * point / (self.shape[1] - 1)

    def _samples(self, numbers: Integers) -> Samples:
        samples, sample = np.unique(numbers // len(self._dofs), return_inverse=True)
        (member, x), dof = self._places(samples), self._dofs[numbers % len(self._dofs)]
        local = dof[:, None] // 3 * 3 + np.arange(3)
        weights = self._system.mesh.members.axes_at(member, x)[sample, :, dof % 3]
        weights *= np.where(dof < 3, 1.0, self._radius[member[sample]])[:, None]

        def read(s: Complexes, states: Complexes) -> Complexes:
            return np.asarray(np.einsum("spi,pi->ps", states[:, sample[:, None], local], weights))

        return Samples(member, x, read)

    def reader(self, numbers: Integers, accuracy: float) -> Reader:
        samples, x, read = self._samples(numbers)
        sampler, readings = Sampler(self._system.mesh, samples, x), OutputOperator(self._loading)
        readings.add_ends(sampler.local_dofs.tolist())
        response = Response(self._system, readings)
        one_thread = replace(self._context.quiet(), threads=1)

        def interpolate(
            s: Complexes,
            k: Complexes,
            ends: Complexes,
            loaded: bool,
            load_s: Complexes | None = None,
        ) -> Complexes:
            values = np.empty((len(numbers), ends.shape[1], len(s)), dtype=complex)
            loading = self._loading if loaded else None
            for group in range(ends.shape[1]):
                moved, carried = np.split(ends[:, group].T, 2, axis=1)
                states = sampler.states(s, k, moved, carried, loading, group, load_s)
                values[:, group] = read(s, states)
            return values

        def solve_some(points: Complexes) -> tuple[Complexes, Floats]:
            s, load_s = points
            ends, error = response(s, 0 * s, accuracy, one_thread, load_s)
            values = interpolate(s, 0 * s, ends, True, load_s)
            error *= abs(values).max(axis=(0, 1))
            if (free := (s == 0) & np.isnan(error)).any() and response.rigid_motions.size:
                static = solve_static(response, interpolate)
                values[:, :, free] = static.values[:, :, None]
                error[free] = np.fmax.reduce(static.error, axis=None)
            return values, error

        def solve(s: Complexes, load_s: Complexes | None = None) -> tuple[Complexes, Floats]:
            threads = self._context.threads
            shares = threads * (1 + len(s) * len(samples) * _STATES // ROOM)
            points = np.array([s, s if load_s is None else load_s])
            batches = np.array_split(points, min(shares, len(s)), axis=1)
            with on_threads(solve_some, batches, threads) as parts:
                values, errors = zip(*parts, strict=True)
            return np.concatenate(values, axis=2), np.concatenate(errors)

        each = PER_FIELD_PLACE * len(samples) * self._loading.cases
        return Reader(solve, lambda s: self._system.work + each, solve)

    def label(self, output: Output) -> None:
        self._label_members(output)
        output.add_axis("dof", [DOFS[dof] for dof in self._dofs])
        output.add("radius", self._radius, ("member",), "m")

    def _label_members(self, output: Output) -> None:
        output.add_axis("member", self._system.mesh.members.names)
        output.add_axis("axis", ["x", "y", "z"])
        position = member_points(self._case, np.linspace(0, 1, self.shape[1]))[0]
        output.add("position", position, ("member", "point", "axis"), "m")
