"""Waves along a thin strip of isotropic panels, by transfer matrices in 100 digits."""

from precise import flint_matrix, mp, to_mpmath

#: The two states, of w, w′, V and M, that an edge holds at zero.
HELD = {"simply-supported": [0, 3], "clamped": [0, 1], "free": [2, 3], "guided": [1, 2]}


def transfer(case, omega, k, y=None):
    """The matrix that carries w, w′, V and M across the strip, or as far as `y`."""
    across, left = mp.eye(4), case.plate.width if y is None else y
    omega, k = mp.mpc(omega), mp.mpc(k)
    for panel in case.plate.panels:
        own = case.materials[panel.material]
        nu, thickness = mp.mpf(own.nu), mp.mpf(panel.thickness)
        rigidity = own.E * thickness**3 / (12 * (1 - nu**2))
        rigidity *= 1 + 1j * own.loss_factor * case.analyses["it"].damped
        spring = rigidity * (1 - nu**2) * k**4 - own.density * thickness * omega**2
        rates = [[0, 1, 0, 0], [nu * k**2, 0, 0, 1 / rigidity], [spring, 0, 0, -nu * k**2]]
        rates.append([0, 2 * rigidity * (1 - nu) * k**2, -1, 0])
        exponential = (flint_matrix(rates) * min(panel.width, max(left, 0))).exp()
        across = to_mpmath(exponential.tolist()) * across
        left -= panel.width
    return across


def _determinant(case, omega, k):
    start, end = (HELD[edge] for edge in case.plate.edges)
    across = transfer(case, omega, k)
    return mp.det([[across[row, at] for at in range(4) if at not in start] for row in end])


def nearest_wave(case, omega, k):
    """How far `k` is from a wavenumber at `omega` by Newton's step, in rad/m, and dk/dω there."""
    step = mp.mpf(1e-20)
    here = _determinant(case, omega, k)
    in_omega = _determinant(case, step + omega, k) - here
    in_k = _determinant(case, omega, step + k) - here
    return float(abs(here * step / in_k)), complex(-in_omega / in_k)
