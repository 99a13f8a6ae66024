"""The shapes' warping against Saint-Venant's problem, and its stress against a cantilever's."""

import numpy as np
import pytest
from mixed_frames import line
from scipy import sparse
from scipy.sparse.linalg import spsolve
from solving import solve

E, NU, DENSITY, LENGTH = 2e11, 0.3, 7800.0, 1.0
WIDTH, HEIGHT, FLANGE, WEB = 0.1, 0.2, 1e-3, 7e-4
WALLS = {"flange_thickness": FLANGE, "web_thickness": WEB}
TOP, SIDE = HEIGHT / 2, WIDTH / 2
#: A section's table, the grid's lines along y and z, which of its cells are solid, and the
#: tolerance, which allows for thin-wall theory.
SHAPES = {
    "tall": ({"shape": "rectangle"}, [-TOP, TOP], [-SIDE, SIDE], [[1]], 2e-3),
    "wide": ({"shape": "rectangle", "width": 0.6}, [-TOP, TOP], [-0.3, 0.3], [[1]], 2e-3),
    "box": (
        {"shape": "box", "thickness": FLANGE},
        [-TOP, FLANGE - TOP, TOP - FLANGE, TOP],
        [-SIDE, FLANGE - SIDE, SIDE - FLANGE, SIDE],
        [[1, 1, 1], [1, 0, 1], [1, 1, 1]],
        3e-2,
    ),
    "i": (
        {"shape": "i"} | WALLS,
        [-TOP, FLANGE - TOP, TOP - FLANGE, TOP],
        [-SIDE, -WEB / 2, WEB / 2, SIDE],
        [[1, 1, 1], [0, 1, 0], [1, 1, 1]],
        2e-2,
    ),
    "channel": (
        {"shape": "channel"} | WALLS,
        [-TOP, FLANGE - TOP, TOP - FLANGE, TOP],
        [0, WEB, WIDTH],
        [[1, 1], [1, 0], [1, 1]],
        2e-2,
    ),
}


def saint_venant(along_y, along_z, solid, steps=48):
    """The fibres (node, 2) from the centroid, their ω, Cw and J, by bilinear finite elements.

    The axial motion −ω·φ' minimises the energy of the shears −∂ω/∂y − z and −∂ω/∂z + y.
    """
    ys, zs = (
        np.interp(np.arange(steps * (len(at) - 1) + 1) / steps, range(len(at)), at)
        for at in (along_y, along_z)
    )
    i, j = np.nonzero(np.kron(solid, np.ones((steps, steps))))
    corners = (i * len(zs) + j)[:, None] + [0, 1, len(zs), len(zs) + 1]
    used, corners = np.unique(corners.ravel(), return_inverse=True)
    corners, y, z = corners.reshape(-1, 4), ys[used // len(zs)], zs[used % len(zs)]
    a, b = np.diff(ys)[i, None, None], np.diff(zs)[j, None, None]

    def assembled(cells):
        at = (np.repeat(corners, 4, axis=1).ravel(), np.tile(corners, 4).ravel())
        return sparse.csc_array((cells.ravel(), at))

    slopes, values = np.array([[1, -1], [-1, 1]]), np.array([[2, 1], [1, 2]]) / 6
    mixed = np.array([[-1, -1], [1, 1]]) / 2
    K = assembled(b / a * np.kron(slopes, values) + a / b * np.kron(values, slopes))
    area = assembled(a * b * np.kron(values, values))
    load = assembled(a * np.kron(values, mixed)) @ y - assembled(b * np.kron(mixed, values)) @ z
    omega = np.append(0, spsolve(K[1:, 1:], load[1:]))
    J = y @ area @ y + z @ area @ z - omega @ load
    # About the shear centre, ω is orthogonal to stretching and to bending.
    plane = np.stack([np.ones_like(y), y, z], axis=1)
    omega -= plane @ np.linalg.solve(plane.T @ area @ plane, plane.T @ area @ omega)
    return np.stack([y, z - (area @ z).sum() / area.sum()], axis=1), omega, omega @ area @ omega, J


def twisted(section, supports, **tables):
    bar = line(3, supports, length=LENGTH, tables=tables, warping=True, theory="rayleigh")
    steel = {"E": E, "nu": NU, "density": DENSITY}
    return bar | {"sections": {"bar": section}, "materials": {"m": steel}}


@pytest.mark.parametrize("name", SHAPES)
def test_the_stress_at_the_root_of_a_cantilever(name):
    section, *grid, tolerance = SHAPES[name]
    fibres, omega, Cw, J = saint_venant(*grid)
    aims = [[1, 1], [-1, 1], [1, -1], [TOP / 2, fibres[:, 1].min()], [-TOP, SIDE / 2]]
    at = [np.linalg.norm(fibres - aim, axis=1).argmin() for aim in aims]
    probes = [
        {"member": "ab", "at": 0, "quantity": quantity, "fibre": fibres[node].tolist()}
        for quantity in ("warping_stress", "stress")
        for node in at
    ]
    tables = twisted(
        {"width": WIDTH, "height": HEIGHT} | section,
        {"a": "clamped"},
        loads=[{"node": "z", "dof": "rx"}],
        probes=[*probes, {"member": "ab", "at": 0, "quantity": "bimoment"}],
    )
    *stress, bimoment = solve(tables, "frequency_response", frequencies=[0])["response"][:, 0]

    decay = (J / (2 * (1 + NU) * Cw)) ** 0.5
    assert bimoment == pytest.approx(np.tanh(decay * LENGTH) / decay, rel=tolerance)
    expected = np.tile(-omega[at] * np.tanh(decay * LENGTH) / (decay * Cw), 2)
    assert stress == pytest.approx(expected, abs=tolerance * abs(expected).max())


def test_the_inertia_of_warping_between_fork_supports():
    section = {"A": 1e-3, "Iy": 3e-7, "Iz": 2e-6, "J": 5e-9, "Cw": 5e-10}
    tables = twisted(section, {"a": ["rx"], "z": ["rx"]}, dofs=["rx"])
    k = np.arange(1, 21) * np.pi / LENGTH
    stiffness = E * (section["J"] / (2 * (1 + NU)) + section["Cw"] * k**2)
    inertia = DENSITY * (section["Iy"] + section["Iz"] + section["Cw"] * k**2)
    found = solve(tables, "modes", count=20, shapes=False)["frequency"]
    assert 2 * np.pi * found == pytest.approx(k * np.sqrt(stiffness / inertia), rel=1e-10)
