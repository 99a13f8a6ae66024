"""The readings in any cell of an endless lattice, from the solution of the one that is loaded.

Along one direction the cells form a chain, which is solved exactly. In the others the cell is tied
at a Bloch phase, and the mean over those phases is the response to a load on one cell.
"""

from collections.abc import Sequence

import numpy as np

from spectral.arrays import Complexes, Floats, Integers
from spectral.assembly.periodic.cell import Cell, CellSolution
from spectral.solvers.endless_chain import entering_waves, solve_each

# The entries that one stack of matrices may hold.
_BLOCK = 100_000


class LatticeSum:
    """Probes of a lattice of `cell`s, which is solved as a chain along one `direction`.

    `readings` numbers some of the cell's readings, which lie in `cells` (reading, direction). The
    probes are the sums that `mix` (probe, reading) makes of them.
    """

    def __init__(
        self, cell: Cell, direction: int, readings: Integers, cells: Integers, mix: Floats
    ) -> None:
        self._readings, self._mix = readings, mix
        self._along, self._cell_of = np.unique(cells[:, direction], return_inverse=True)
        self._across = np.delete(cells, direction, axis=1)
        self._shift = np.delete(cell.shift, direction, axis=1)
        #: For each of the other directions, the farthest cell that is read.
        self.orders: list[int] = abs(self._across).max(axis=0).tolist()

        # Ports that are one motion, on one side of the cell, meet at a junction. Those junctions
        # that the next cell of the chain also joins come first, a face at a time.
        side = cell.shift[:, direction]
        inner = ~np.isin(cell.motion, cell.motion[side == 1])
        keys, junction = np.unique(
            np.where(inner, 2, side) * len(side) + cell.motion, return_inverse=True
        )
        self._meets = np.equal.outer(junction, np.arange(len(keys)))
        self._open = int((keys < 2 * len(side)).sum())
        self._share = 2 / (self._meets.sum(axis=0) + (np.arange(len(keys)) < self._open))

    def __call__(
        self, solution: CellSolution, point: Integers, phases: Floats, doublings: int
    ) -> tuple[Complexes, Floats]:
        """The probes (sample, probe, load case) at the `solution`'s numbers `point` (sample,), and
        at `phases` (sample, other direction) in rad. Also the sum of the moduli of their terms.

        They are NaN where a wave outlasts 2^`doublings` cells.
        """
        width = len(self._meets) + len(self._readings)
        step = max(16, _BLOCK // (width * max(len(self._meets), solution.emitted.shape[2])))
        parts = []
        for start in range(0, len(point), step):
            at, phase = point[start : start + step], phases[start : start + step]
            own = [each[at] for each in (solution.scattering, solution.emitted)]
            read = np.ix_(at, self._readings)
            own += [solution.from_waves[read], solution.from_loads[read]]
            scattering, emitted, from_waves, from_loads = (
                self._tied(own, phase) if self.orders else own
            )
            waves = entering_waves(scattering, emitted, self._along, doublings)[self._cell_of]
            direct = from_loads * (self._along[self._cell_of] == 0)[:, None]
            values = direct + np.einsum("srp,rspc->src", from_waves, waves)
            sizes = abs(direct) + np.einsum("srp,rspc->src", abs(from_waves), abs(waves))
            values *= np.exp(-1j * phase @ self._across.T)[:, :, None]
            parts.append((self._mix @ values, self._mix @ sizes))
        values, sizes = map(np.concatenate, zip(*parts, strict=True))
        return values, sizes

    def _tied(self, cell: Sequence[Complexes], phases: Floats) -> list[Complexes]:
        """The four matrices of a `CellSolution`, for the cell tied at `phases` across the chain.

        A junction of k equal ports moves by 2/k times the sum of the waves that reach it. It sends
        back to each port that motion less the port's own wave. A junction on a face of the chain is
        open: it has one more port, for the next cell.
        """
        scattering, emitted, from_waves, from_loads = cell
        spread = np.exp(-1j * phases @ self._shift.T)[:, :, None] * self._meets
        gathered = (spread * self._share).conj().swapaxes(1, 2)
        back = spread @ gathered - np.eye(len(self._meets))
        n, outward = self._open, gathered[:, : self._open]
        sources = np.concatenate([outward.conj().swapaxes(1, 2), back @ emitted], axis=2)
        entering = solve_each(np.eye(len(self._meets)) - back @ scattering, sources)
        leaving, read = scattering @ entering, from_waves @ entering
        leaving[:, :, n:] += emitted
        passed = outward @ leaving
        reflected = np.diag(self._share[:n] - 1)
        return [
            passed[:, :, :n] + reflected,
            passed[:, :, n:],
            read[:, :, :n],
            read[:, :, n:] + from_loads,
        ]
