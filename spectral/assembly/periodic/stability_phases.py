"""The phases at which a periodic frame is checked for buckling."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from spectral.arrays import Floats
from spectral.assembly.mesh import Mesh
from spectral.assembly.periodic.bloch_mesh import bloch_mesh
from spectral.assembly.periodic.cell import Cell, CellResponse
from spectral.assembly.periodic.pairing import Pairing, pair_coordinates
from spectral.assembly.periodic.waves import every_multiplier
from spectral.context import Context
from spectral.model import Case

# In two and in three directions, the grid has this many steps from 0 to π.
_STEPS = {2: 4, 3: 2}
# Long waves are tried at this share of the phases on the zone's edge.
_LONG = 0.02
# Rounding scatters the multipliers of rigid motions so far from 1.
_RIGID = 2e-3


def tied_meshes(case: Case, context: Context, cell: Mesh) -> Iterator[Mesh]:
    """An undamped `cell`, tied at each phase at which it might buckle.

    In one direction, the number of negative eigenvalues of the static stiffness changes only at
    the phases of static waves, so a trial between each two of those misses nothing. In more, the
    trials are a grid and some long waves.
    """
    pairing = pair_coordinates(case, cell)
    trials = (
        _between_static_waves(cell, pairing, context)
        if len(case.periodic) == 1
        else _grid(len(case.periodic))
    )
    return (bloch_mesh(cell, pairing, phases).mesh for phases in trials)


def _between_static_waves(cell: Mesh, pairing: Pairing, context: Context) -> Iterator[Floats]:
    yield from np.array([[np.pi], [0.0]])
    response = CellResponse(Cell(cell, pairing, context))
    solution = response(np.zeros(1, dtype=complex), 1e-12, context.quiet())
    multipliers = every_multiplier(solution.scattering)
    near = multipliers[(abs(multipliers) > 0.5) & (abs(multipliers - 1) > _RIGID)]
    phases = np.unique(np.append([0, np.pi], abs(np.angle(near))).round(6))
    yield from ((phases[1:] + phases[:-1]) / 2)[:, None]


def _grid(directions: int) -> Iterator[Floats]:
    steps = _STEPS[directions]
    for point in product(range(steps, -steps, -1), repeat=directions):
        if point[0] >= 0:  # opposite phases are alike
            yield np.pi / steps * np.array(point)
            if steps in point:
                yield _LONG * np.pi / steps * np.array(point)
