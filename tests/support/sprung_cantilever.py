"""The modes of an Euler–Bernoulli cantilever whose root turns on a spring."""

import numpy as np
from scipy.optimize import brentq


def sprung_modes(rigidity, mass, spring, count, x):
    """Frequencies (Hz) and shapes (mode, x) with 1 at the tip, for a length of 1 m."""

    def terms(b, x, order):
        waves = [np.cos(b * x + order * np.pi / 2), np.sin(b * x + order * np.pi / 2)]
        return b**order * np.array([*waves, (-1) ** order * np.exp(-b * x), np.exp(b * (x - 1))])

    def conditions(b):
        root = terms(b, 0, 1) - rigidity / spring * terms(b, 0, 2)
        return np.array([terms(b, 0, 0), root, terms(b, 1, 2), terms(b, 1, 3)])

    def determinant(b):
        return np.linalg.det(conditions(b))

    grid = np.arange(0.3, np.pi * count, 0.1)
    changes = np.flatnonzero(np.diff(np.sign([determinant(b) for b in grid])))[:count]
    roots = np.array([brentq(determinant, grid[i], grid[i + 1], xtol=1e-14) for i in changes])
    weights = [np.linalg.svd(conditions(b))[2][-1] for b in roots]
    shapes = [
        w @ terms(b, x, 0) / (w @ terms(b, 1, 0)) for b, w in zip(roots, weights, strict=True)
    ]
    return roots**2 * np.sqrt(rigidity / mass) / (2 * np.pi), np.array(shapes)
