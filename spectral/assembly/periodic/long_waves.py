"""Ports for waves that are thousands of cells long.

Such a wave sees a structure that is far softer than one cell. Behind ports as stiff as the cell,
its inertia would be lost in rounding. So the ports are matched to the endless structure instead.
"""

import numpy as np

from spectral.assembly.periodic.cell import Cell, CellResponse
from spectral.assembly.periodic.ports import RATES
from spectral.context import Context
from spectral.solvers.endless_chain import endless_stretch, solve_each

# Rounding hides how soft the structure is until the ports are nearly as soft. So they are softened
# in steps, each by no more than the second factor, until none would gain the third.
_STEPS, _LARGEST_STEP, _WORTH_A_STEP = 4, 1e-3, 0.03
# This fraction of each wave is absorbed in each cell, so that every wave dies out in the doublings.
_ABSORBED, _DOUBLINGS = 1e-12, 56
_ACCURACY = 1e-12


def match_to_long_waves(cell: Cell, context: Context) -> None:
    """Soften the ports of a cell that repeats in one direction, until each is about as stiff as the
    endless structure is under a force on it."""
    m, identity = cell.size, np.eye(cell.size)
    for _ in range(_STEPS):
        scattering = CellResponse(cell)(RATES + 0j, _ACCURACY, context.quiet()).scattering
        endless = endless_stretch((1 - _ABSORBED) * scattering, _DOUBLINGS)
        ahead, behind = endless[:, :m, :m], endless[:, m:, m:]
        # Twice the receptance between two cells, in units of the ports' own.
        flexibility = (identity + ahead) @ solve_each(identity - behind @ ahead, identity + behind)
        factors = 1 / np.fmax(abs(flexibility.diagonal(axis1=1, axis2=2)), 1)
        if factors.min() > _WORTH_A_STEP:
            return
        cell.scale_ports(np.maximum(factors, _LARGEST_STEP))
