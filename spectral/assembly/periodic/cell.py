"""A cell, condensed to its faces as a scattering matrix.

Each face has m ports, which are its free motions u. The neighbours put the forces f on them. With Z
the ports' dynamic stiffness, the wave that enters is (Z·u + f)/√|Z|, and the one that leaves is
(Z·u − f)/√|Z|. What leaves one cell enters the next, which is both compatibility and equilibrium.

Unlike a dynamic stiffness or a transfer matrix, the scattering matrix has no poles and no growing
terms. It comes from the ordinary solvers, applied to the cell with Z attached to its faces.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from spectral.arrays import Complexes, Floats
from spectral.assembly.loading import Loading
from spectral.assembly.mechanisms import require_resistance
from spectral.assembly.mesh import Mesh, Part
from spectral.assembly.output_operator import OutputOperator
from spectral.assembly.periodic.bloch_mesh import bloch_mesh
from spectral.assembly.periodic.pairing import Pairing
from spectral.assembly.periodic.ports import RATES, Ports
from spectral.assembly.response import Response
from spectral.assembly.system import System
from spectral.context import Context
from spectral.elements.contract import Points
from spectral.errors import InputError
from spectral.lanes.layout import unpack

# A port is no softer than this share of the elements that meet it, or they would round it away.
_SOFTEST = 1e-12
# The cell's stiffness shows in the last digits of its response behind stiff ports.
_MATCHING_ACCURACY = 1e-10


class Cell:
    """A cell's `mesh` and `system`, with ports on its faces. Loads and readings go on that mesh.

    `faces` (2m, dof) gives the ports' motions: m on the pairs' first nodes, and then the same m on
    their second nodes. In several directions, there is a set of ports for each `shift` (port,
    direction) of the `Pairing`. Ports with the same number in `motion` (port,) are one motion of
    the endless structure.
    """

    def __init__(self, mesh: Mesh, pairing: Pairing, context: Context) -> None:
        tied = System(bloch_mesh(mesh, pairing, np.zeros(len(pairing.translations))).mesh)
        require_resistance(tied)
        # An element may move a direction on one face only, so the tied cell tells which there are.
        unknowns = np.flatnonzero(abs(tied.directions).T @ pairing.paired)
        #: The number of ports on each face, and of waves that go each way.
        self.size = len(unknowns)
        if not self.size:
            raise InputError(
                "periodic: nothing joins one cell to the next, since the paired nodes are held in "
                "every dof that an element moves. Free one of those, or ask for the cell's modes."
            )
        both = tied.directions[pairing.home][:, unknowns].T
        shifts = np.unique(pairing.shift, axis=0)
        sides = (sparse.diags_array(1.0 * (pairing.shift == each).all(axis=1)) for each in shifts)
        faces = sparse.csr_array(sparse.vstack([both @ side for side in sides]))
        faces.eliminate_zeros()
        present = np.flatnonzero(np.diff(faces.indptr))
        self.faces, self.shift = faces[present], shifts[present // self.size]
        self.motion = present % self.size

        # Match the ports to the cell. Start with ports as stiff as the elements at the faces, and
        # then scale each by the impedance ratio (1 − r)/(1 + r) of its reflection coefficient r.
        values = abs(unpack(tied.evaluate(Points(RATES + 0j, 0j * RATES))[0]))[:, : len(RATES)]
        shape = (tied.size, len(values))
        sizes = sparse.csr_array((tied.sizes.weight, (tied.sizes.slot, tied.sizes.value)), shape)
        stiffness = (sizes[unknowns] @ values).T
        self._attach(mesh, stiffness)
        solution = CellResponse(self)(RATES + 0j, _MATCHING_ACCURACY, context.quiet())
        scattering = solution.scattering.real
        reflected = np.nan_to_num(scattering.diagonal(axis1=1, axis2=2)).clip(-0.5, 1)
        alike = np.equal.outer(self.motion, np.arange(self.size))
        ratios = (1 - reflected) / (1 + reflected) @ (alike / alike.sum(axis=0))
        self._attach(mesh, stiffness * np.maximum(ratios, _SOFTEST))

    def scale_ports(self, factors: Floats) -> None:
        """Multiply the ports' stiffnesses by `factors` (rate, m), and rebuild `mesh` and
        `system`."""
        self._attach(self._bare, self._sizes * factors)

    def _attach(self, bare: Mesh, sizes: Floats) -> None:
        """Give both faces ports of these `sizes` (rate, m)."""
        self._bare, self._sizes = bare, sizes
        self.ports = Ports(sizes[:, self.motion])
        self.mesh = replace(
            bare,
            parts=[*bare.parts, Part(self.ports, bare.connection.shape[0])],
            connection=sparse.csr_array(sparse.vstack([bare.connection, self.faces])),
        )
        self.system = System(self.mesh)


class CellSolution(NamedTuple):
    """With a (2m,) the waves that enter a cell, those that leave it are `scattering`·a + `emitted`,
    and its readings are `from_waves`·a + `from_loads`.

    The shapes are (point, 2m, 2m), (point, 2m, load case), (point, reading, 2m) and (point,
    reading, load case). `error` (point,) is that of rounding, relative to each solution as a
    whole. All are NaN at a mode that nothing damps, and that leaves the faces still.
    """

    scattering: Complexes
    emitted: Complexes
    from_waves: Complexes
    from_loads: Complexes
    error: Floats

    @property
    def matrices(self) -> tuple[Complexes, Complexes, Complexes, Complexes]:
        """All but the error."""
        return self.scattering, self.emitted, self.from_waves, self.from_loads


class CellResponse:
    """Solves a `cell` for the waves that enter it, and for the loading of any `readings`, which
    must be on `cell.mesh`."""

    def __init__(self, cell: Cell, readings: OutputOperator | None = None) -> None:
        self._cell, faces = cell, cell.faces.tocoo()
        on_ports = Loading(cell.mesh, len(cell.motion))
        on_ports.nodal[:] = faces.toarray()
        with_faces = readings.copy() if readings else OutputOperator(on_ports)
        self._count = with_faces.count
        rows = (self._count + faces.row).tolist()
        with_faces.on_dofs += zip(rows, faces.col.tolist(), faces.data.tolist(), strict=True)
        with_faces.count += len(cell.motion)
        self._to_loads = Response(cell.system, with_faces) if readings else None
        with_faces = with_faces.copy()
        with_faces.loading = on_ports
        self._to_waves = Response(cell.system, with_faces)

    @property
    def work(self) -> float:
        """Operations for one point."""
        return self._to_waves.work + (self._to_loads.work if self._to_loads else 0.0)

    @property
    def held(self) -> int:
        """The complex values that a solution holds for each point."""
        return self._to_waves.held + (self._to_loads.held if self._to_loads else 0)

    def __call__(self, s: Complexes, accuracy: float, context: Context) -> CellSolution:
        """Solve at `s` (point,) in rad/s, with Re s ≥ 0, to a relative `accuracy`."""
        stiffness, k = self._cell.ports.stiffness(s), np.zeros_like(s)
        root = np.sqrt(abs(stiffness))
        values, error = self._to_waves(s, k, accuracy, context)
        unit = values.transpose(2, 0, 1) * root[:, None]
        loaded = unit[:, :, :0]
        if self._to_loads:
            values, load_error = self._to_loads(s, k, accuracy, context)
            loaded, error = values.transpose(2, 0, 1), np.maximum(error, load_error)
        leaving, count = (2 * stiffness / root)[:, :, None], self._count
        return CellSolution(
            scattering=leaving * unit[:, count:] - np.eye(len(self._cell.motion)),
            emitted=leaving * loaded[:, count:],
            from_waves=unit[:, :count],
            from_loads=loaded[:, :count],
            error=error,
        )
