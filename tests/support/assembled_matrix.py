"""The product's own dynamic stiffness matrix, for tests that inspect it."""

import numpy as np
from scipy.sparse import csc_array

from spectral.elements.contract import Points
from spectral.lanes.layout import unpack


def dynamic_stiffness(system, s, k=0):
    """D (unknown, unknown) of a `System` at one point."""
    values = system.evaluate(Points(np.array([s], complex), np.array([k], complex)))[0]
    row, column, value, weight = system.entries
    entries = weight * unpack(values)[value, 0] * np.where(row == column, 0.5, 1)
    half = csc_array((entries, (row, column)), shape=(system.size, system.size))
    return csc_array(half + half.T)
