"""An independent solution of one member, which may taper, by integration along it."""

import numpy as np
from scipy.integrate import solve_ivp
from textbook_sections import for_theory


def integrate_cantilever(tables, frequency, at, tip=0.0, uniform=0.0, ground=0.0):
    """Six displacements and six forces at `at` in an undamped cantilever, by Runge–Kutta.

    The loads are six components at the tip, per length, and of the ground's acceleration.
    """
    length = tables["nodes"]["b"][0]
    slope = np.zeros((6, 6))
    slope[1, 5], slope[2, 4] = 1, -1

    def rate(x, flat):
        p = for_theory(tables, tables["members"][0], x / length)
        (y, z), turning = (
            p["mass_offset"],
            ["polar_inertia", "rotary_inertia_y", "rotary_inertia_z"],
        )
        inertia = np.diag([p[name] for name in ["mass"] * 3 + turning])
        inertia[1, 3] = inertia[3, 1] = -p["mass"] * z
        inertia[2, 3] = inertia[3, 2] = p["mass"] * y
        d, f = flat.reshape(2, 6, 7)
        forces = -((2 * np.pi * frequency) ** 2) * inertia @ d - slope.T @ f
        forces[:, 6] += inertia @ np.broadcast_to(ground, 6) - uniform
        stiffness = np.array([p[name] for name in ("EA", "kGAy", "kGAz", "GJ", "EIy", "EIz")])
        return np.ravel([slope @ d + f / stiffness[:, None], forces])

    start = np.vstack([np.zeros((6, 7)), np.eye(6, 7)]).ravel()
    sizes = np.repeat([1e-24, 1e-14], 42)
    found = solve_ivp(rate, (0, length), start, "DOP853", [at, length], rtol=1e-12, atol=sizes)
    there, end = found.y.T.reshape(2, 12, 7)
    return there @ np.append(np.linalg.solve(end[6:, :6], tip - end[6:, 6]), 1)
