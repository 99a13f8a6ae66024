"""Laminated and orthotropic walls in their own plane, against closed forms."""

import numpy as np
import pytest
from finite_strips import plane_stress
from scipy.integrate import quad
from wall_sections import FIBRE, section, solve

pytestmark = pytest.mark.filterwarnings("error::spectral.SpectralWarning")

WIDTH, LENGTH, H, MASS = 0.2, 0.3, 0.05, 0.05 * FIBRE["density"]
ALONG = plane_stress(FIBRE)
ACROSS = ALONG[np.ix_([1, 0, 2], [1, 0, 2])]
PLIES = [
    {"thickness": share * H, "material": "fibre", "angle": angle}
    for share, angle in ((0.2, "90 deg"), (0.6, 0), (0.2, "90 deg"))
]
#: A wall's keys, its membrane stiffness, and the moduli of its face.
LAYUPS = {
    "orthotropic": ({"thickness": H, "material": "fibre"}, H * ALONG, ALONG),
    "laminated": ({"plies": PLIES}, H * (0.6 * ALONG + 0.4 * ACROSS), ACROSS),
}


def wall(layup, supports, length=LENGTH, loss=0.0):
    tables = section({"a": [0, 0], "b": [WIDTH, 0]}, [], length, supports, loss / 2)
    tables["plate"]["walls"] = [{"nodes": ["a", "b"], **LAYUPS[layup][0]}]
    return tables | {"accept": ["theory_range"]}


@pytest.mark.parametrize("layup", LAYUPS)
def test_modes_between_four_diaphragms_are_naviers(layup):
    """They are u ∝ cos px·sin qy and v ∝ sin px·cos qy, and those of bending."""
    A, squares = LAYUPS[layup][1], []
    D = (ALONG * 0.6**3 + ACROSS * (1 - 0.6**3) if layup == "laminated" else ALONG) * H**3 / 12
    for m, n in np.ndindex(12, 12):
        p, q = m * np.pi / LENGTH, n * np.pi / WIDTH
        strains = np.array([[-p, 0], [0, -q], [q, p]])[:, [n > 0, m > 0]]
        squares += list(np.linalg.eigvalsh(strains.T @ A @ strains))
        curvatures = np.array([p * p, q * q, 2 * p * q])
        squares += [curvatures @ D @ curvatures] * (m * n > 0)
    found = solve(wall(layup, dict.fromkeys("ab", ("ux", "uz"))), "modes", count=20, shapes=False)
    expected = np.sqrt(np.sort(squares)[:20] / MASS) / (2 * np.pi)
    assert found.frequency == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("layup", LAYUPS)
def test_a_long_strip_in_tension_has_the_stresses_of_lamination_theory(layup):
    _, A, face = LAYUPS[layup]
    tables = wall(layup, {"a": ["uy", "uz", "rx"]}, 20.0)
    strain = np.linalg.solve(A, [1e3, 0, 0])
    tables["loads"] = [
        {"wall": "a-b", "x": x, "dof": "ux", "per_length": size}
        for x, size in ((1.0, -1e3), (19.0, 1e3))
    ]
    readings = [("strain", "top"), ("stress", "bottom"), ("stress", "middle")]
    tables["probes"] = [
        {"name": f"{quantity} {side} {component}", "wall": "a-b", "at": 0.07, "x": 10.0}
        | {"quantity": quantity, "face": side, "component": component}
        for quantity, side in readings
        for component in ("xx", "yy")
    ]
    tables["accept"] += ["plate_tolerance"]  # the mean stress across the strip is 0
    found = solve(tables, "frequency_response", frequencies=[1e-3], tolerance=1e-7).response[:, 0]
    assert found[:2] == pytest.approx(strain[:2], rel=1e-6, abs=0)
    assert found[2:] == pytest.approx([*(face @ strain)[:2], 1e3 / H, 0], rel=1e-6, abs=1e-3)


def test_a_random_response_finds_a_faint_resonance_in_the_plane():
    """The load and the probe lie 30 µm from the node of the second mode of shear."""
    at, loss, band = WIDTH / 2 + 3e-5, 1e-10, (8e3, 14e3)
    shear = LAYUPS["laminated"][1][2, 2]
    tables, place = wall("laminated", dict.fromkeys("ab", "clamped"), loss=loss), {"wall": "a-b"}
    place |= {"at": at, "dof": "ux"}
    tables["loads"] = [place | {"x": [0, LENGTH], "per_length": 1.0, "load_case": "q"}]
    tables["probes"] = [place | {"name": "u", "x": 0.1}]
    found = solve(tables, "random_response", psd={"q": [[hertz, 1] for hertz in band]})

    def square(hertz):
        k = 2 * np.pi * hertz * np.sqrt(MASS / shear)
        return (np.sin(k * at) * np.sin(k * (WIDTH - at)) / (k * np.sin(k * WIDTH) * shear)) ** 2

    peak = np.sqrt(shear / MASS) / WIDTH
    static = 2 * np.sin(2 * np.pi * at / WIDTH) ** 2 / (MASS * WIDTH * (2 * np.pi * peak) ** 2)
    resonant = np.pi / 2 * peak / loss * static**2
    sides = ((band[0], peak - 1), (peak + 1, band[1]))
    smooth = sum(quad(square, *side, epsabs=0)[0] for side in sides)
    assert resonant > 0.01 * smooth
    assert found.rms[0] ** 2 == pytest.approx(smooth + resonant, rel=1e-5, abs=0)
