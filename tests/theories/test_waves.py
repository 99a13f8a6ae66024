"""Dispersion of every theory, against closed forms, Pochhammer–Chree roots and 150 digits."""

import numpy as np
import precise_theories
import pytest
from enrolled_elements import BAR
from mixed_frames import bed, line
from scipy.optimize import brentq
from scipy.special import jv
from solving import solve

EI, MASS = BAR["EIz"], BAR["mass"]
ARC = line(3, section="angle", warping=True)
ARC["members"][0]["through"] = [0.5, 0.1, 0]
MEMBERS = {
    "tension": line(2, axial_force=3e6),
    "beds": line(2, beds=[bed(stiffness=4e10), bed("rz", 1e4), bed("ux")]),
    "mindlin-herrmann": line(2, rod="mindlin-herrmann"),
    "channel": line(3, section="channel", warping=True),
    "girder": ARC,
    "blade": line(3, section="blade"),
    "layers": line(2, theory="layers"),
}


@pytest.mark.parametrize("name", MEMBERS)
@pytest.mark.parametrize("hertz", [1.0, 700.0, 1e6])
def test_every_wavenumber_and_group_speed(name, hertz):
    found = solve(MEMBERS[name], "dispersion", member="ab", frequencies=[hertz])
    k, travels = found["wavenumber"][:, 0], found["propagating"][:, 0] > 0
    lower, roots, upper = (
        precise_theories.wavenumbers(MEMBERS[name], hertz * (1 + d)) for d in (-1e-5, 0, 1e-5)
    )
    assert (abs(roots[:, None] - np.append(k, -k)).min(axis=1) < 1e-12 * abs(roots)).all()
    assert (k.imag <= 0).all()
    before, after = (
        each[abs(each[:, None] - k[travels]).argmin(axis=0)] for each in (lower, upper)
    )
    speed = 4e-5 * np.pi * hertz / (after - before).real
    assert found["group_speed"][travels, 0] == pytest.approx(speed, rel=1e-7)


def test_a_bed_under_compression_has_complex_and_then_backward_waves():
    force, stiffness = 8e7, 4e9
    tables = line(2, beds=[bed(stiffness=stiffness)], theory="euler", axial_force=-force)
    least = np.sqrt((stiffness - force**2 / (4 * EI)) / MASS) / (2 * np.pi)
    hertz = least * np.array([0, 0.9, 1.1])
    found = solve(tables, "dispersion", member="ab", frequencies=hertz.tolist())
    assert found["cut_on"][1] == pytest.approx(least, rel=1e-9)
    assert found["propagating"][1:].tolist() == [[0, 0, 1]] * 2
    k = found["wavenumber"][1:]
    squares = (EI * k**4 - force * k**2 + stiffness) / (MASS * (2 * np.pi * least) ** 2)
    assert squares == pytest.approx(np.tile((hertz / least) ** 2, (2, 1)), abs=1e-11)
    assert found["phase_speed"][2, 2] < 0 < found["group_speed"][2, 2]


def test_the_names_and_the_speeds_at_rest():
    tables = line(3, warping=True, rod="mindlin-herrmann", axial_force=3e4, theory="euler")
    found = solve(tables, "dispersion", member="ab", frequencies=[0])
    speeds = dict(zip(found["branch"], found["group_speed"][:, 0], strict=True))
    squares = {"axial": BAR["EA"] / MASS, "bending y": 3e4 / MASS, "bending z": 3e4 / MASS}
    squares["torsion"] = BAR["GJ"] / BAR["polar_inertia"] + 3e4 / MASS
    assert {name: speeds.pop(name) ** 2 for name in squares} == pytest.approx(squares, rel=1e-9)
    assert set(speeds) == {"lateral", "warping", "near field y", "near field z"}


def pochhammer_chree(ka, nu):
    """The phase speed of a circular bar's first axial wave, over the shear speed."""

    def equation(c):
        p, q = (ka * np.sqrt(c * c * r - 1 + 0j) for r in ((1 - 2 * nu) / (2 - 2 * nu), 1))
        total = 2 * p * (q * q + ka * ka) * jv(1, p) * jv(1, q)
        total -= (q * q - ka * ka) ** 2 * jv(0, p) * jv(1, q)
        return ((total - 4 * ka * ka * p * q * jv(1, p) * jv(0, q)) / q).real

    speeds = np.linspace(0.8, 1.001 * np.sqrt(2 + 2 * nu), 400)
    first = np.flatnonzero(np.diff(np.sign(equation(speeds))))[0]
    return brentq(equation, *speeds[first : first + 2])


@pytest.mark.parametrize(
    ("rod", "ka", "error"),
    [
        ("love", 0.5, 5e-4),
        ("love", 1.0, 1e-2),
        ("mindlin-herrmann", 1.0, 1e-2),
        ("mindlin-herrmann", 1.8411837813, 1e-9),
        ("mindlin-herrmann", 20.0, 2e-2),
    ],
)
def test_a_rod_against_pochhammer_and_chree(rod, ka, error):
    tables = line(2, tables={"dofs": ["ux"]}, rod=rod)
    tables["materials"] = {"m": {"E": 2.6 * 7800 * 3000.0**2, "nu": 0.3, "density": 7800}}
    tables["sections"] = {"bar": {"shape": "circle", "diameter": 0.1}}
    speed = 3000 * pochhammer_chree(ka, 0.3)
    found = solve(tables, "dispersion", member="ab", frequencies=[speed * ka / (0.1 * np.pi)])
    assert found["phase_speed"][0, 0] == pytest.approx(speed, rel=error)
