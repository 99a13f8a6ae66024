"""A frame at rest under its loads: every displacement, end force and reaction."""

import numpy as np

from spectral.arrays import Booleans, Floats, Integers
from spectral.assembly.frame.distributed_loads import DistributedLoads
from spectral.assembly.frame.loads import frame_loading
from spectral.assembly.frame.meshing import Layout, mesh_frame
from spectral.assembly.mechanisms import describe_motion
from spectral.assembly.output_operator import OutputOperator
from spectral.assembly.response import Response
from spectral.assembly.sampler import Sampler
from spectral.assembly.statics import solve_static
from spectral.assembly.system import System
from spectral.context import Context
from spectral.errors import InputError
from spectral.model import Case
from spectral.model.attachments import acts_on_all_mass
from spectral.model.case_tables import node_indices
from spectral.model.geometry import reacts_along
from spectral.model.values import DOFS

# The relative error from rounding at which the pivoting solver takes over.
_ACCURACY = 1e-9
# A dof with this share of the largest motion takes part in it.
_MOVING = 1e-3
_AT_REST = np.zeros(1, dtype=complex)


class StaticState:
    """The static solution for each of the `groups` of load numbers, from one factorisation.

    `nodal` (group, dof) has the mesh's dofs, `ends` and `forces` (group, local dof) the elements',
    and `reactions` (group, support, 6) are in global axes. Those that are `undetermined`
    (support, 6) are one choice among many. `error` is that from rounding, as a share of the whole.
    `free` describes a motion that nothing resists and no load drives, which is left at zero.

    Loads that drive such a motion are refused, in the name of the group's entry in `places`.
    """

    def __init__(
        self, case: Case, groups: list[list[int]], places: list[str], context: Context
    ) -> None:
        self.cuts = DistributedLoads(case).places(groups)
        layout = Layout(self.cuts, damped=False, resolution=context.resolution)
        system = System(mesh_frame(case, layout))
        self.mesh, self.loading = system.mesh, frame_loading(case, system, groups)
        local, dofs = self.mesh.connection.shape
        number = node_indices(case)
        supported = self.mesh.node_dofs[[number[name] for name in case.supports]]
        held = [[reacts_along(case, name, dof) for dof in DOFS] for name in case.supports]
        reacting = np.array(held, dtype=bool).reshape(supported.shape) & np.isin(
            DOFS, case.kept_dofs
        )

        readings = OutputOperator(self.loading)
        for dof in range(dofs):
            readings.add_dof(dof)
        readings.add_ends(list(range(local)))
        readings.add_reactions(supported[reacting])
        self.free: str | None = None
        self._endless = [name for name, held in case.supports.items() if held == "anechoic"]
        # Inertia loads on an endless member leave every group NaN, so their groups are blamed
        # first.
        self._on_endless = np.array(
            [
                bool(self._endless) and any(acts_on_all_mass(case.loads[n]) for n in each)
                for each in groups
            ]
        )
        values, self.error = self._solve(Response(system, readings), places, context)
        self.nodal, self.ends, self.forces, found = np.split(
            values.T, np.cumsum([dofs, local, local]), axis=1
        )
        self.reactions = np.zeros((len(groups), *supported.shape))
        self.reactions[:, reacting] = found
        self.undetermined: Booleans = np.zeros(supported.shape, dtype=bool)
        self.undetermined[reacting] = [
            bool(t) for t in self.mesh.constraints.ties(supported[reacting])
        ]

    def _solve(
        self, response: Response, places: list[str], context: Context
    ) -> tuple[Floats, float]:
        values, error = response(_AT_REST, _AT_REST, _ACCURACY, context.quiet())
        if not np.isnan(values).any():
            return values[:, :, 0].real, float(error[0])
        if not response.rigid_motions.size:
            cause = "The frame is at its buckling load, or its stiffnesses differ too widely."
            if self._endless:
                cause = (
                    "Gravity and the ground's acceleration also load the endless member beyond the "
                    f'anechoic end "{self._endless[0]}", and only a foundation could bear that. '
                    f"Otherwise, t{cause[1:]}"
                )
            place = places[self._on_endless.argmax()]
            raise InputError(f"{place}: there is no static answer. {cause}")
        static = solve_static(response, response.interpolate)
        self.free = describe_motion(response.system, static.motions)
        if static.driven.any():
            place = places[(static.driven * (1 + self._on_endless)).argmax()]
            raise InputError(
                f"{place}: there is no static answer, since {self.free} "
                "is free to move and the loads drive it. Add a support, or take out a release."
            )
        size = np.maximum(abs(static.held).max(axis=0), np.finfo(float).tiny)
        return static.held.real, float(np.nan_to_num(static.error / size).max())

    def is_unstrained(self, group: int) -> bool:
        """Whether a group's end forces are mere rounding, as when a support of a statically
        determinate frame settles. They are compared with the least force that its motion would need
        if any element resisted it.
        """
        moved, needed = abs(self.ends[group]), np.zeros(self.ends.shape[1])
        for part in self.mesh.parts:
            impedance = part.group.mixed_form(_AT_REST, _AT_REST).impedance[0]
            needed[part.dofs] = impedance * moved[part.dofs]
        needed = needed[(needed > 0) & (moved > _MOVING * moved.max(initial=0))]
        return bool(len(needed) and abs(self.forces[group]).max() < _ACCURACY * needed.min())

    def along(self, member: Integers, x: Floats) -> Floats:
        """The local fields and then their section forces (group, sample, 2·field), at `x`
        (sample,) m along each `member`."""
        sampler, states = Sampler(self.mesh, member, x), []
        for group in range(len(self.nodal)):
            ends, forces = (
                v[[group]][:, sampler.local_dofs] + 0j for v in (self.ends, self.forces)
            )
            states.append(
                sampler.states(_AT_REST, _AT_REST, ends, forces, self.loading, group)[0].real
            )
        return np.array(states)
