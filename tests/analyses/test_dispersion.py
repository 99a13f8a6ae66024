"""The waves of members against their dispersion relations."""

import mpmath as mp
import numpy as np
import pytest
from finite_models import STEEL, cantilever
from numpy.testing import assert_allclose
from solving import solve

from spectral.errors import InputError

E, DENSITY, NU = STEEL["E"], STEEL["density"], STEEL["nu"]
G = E / (2 * (1 + NU))
# The section "bar" is 50 mm wide and 80 mm high.
AREA, IZ, IY = 0.05 * 0.08, 0.05 * 0.08**3 / 12, 0.08 * 0.05**3 / 12
MASS, KGA = DENSITY * AREA, 10 * (1 + NU) / (12 + 11 * NU) * G * AREA
HERTZ = np.geomspace(1e-6, 1e8, 29)
OMEGA = 2 * np.pi * HERTZ


def waves(tables, hertz=HERTZ, **keys):
    return solve(tables, type="dispersion", frequencies=list(hertz), **keys)


def branch(output, name, *keys):
    row = list(output["branch"]).index(name)
    return [output[key][row] for key in keys or ("wavenumber", "phase_speed", "group_speed")]


def test_stretching_and_twist_do_not_disperse():
    tables = cantilever(space=True)
    tables["sections"] = {"bar": {"shape": "circle", "diameter": 0.05}}
    output = waves(tables, [0, *HERTZ])
    for name, modulus in (("axial", E), ("torsion", G)):
        k, phase, group = branch(output, name)
        speed = (modulus / DENSITY) ** 0.5
        assert_allclose(k, np.append(0, OMEGA) / speed, rtol=1e-13)
        assert_allclose([phase, group], speed, rtol=1e-13)
    assert not output.warnings


def test_euler_bending_has_one_wave_and_one_near_field_in_each_plane():
    output = waves(cantilever(space=True, theory="euler"))
    for plane, inertia in (("y", IZ), ("z", IY)):
        beta = (MASS * OMEGA**2 / (E * inertia)) ** 0.25
        expected = [beta, OMEGA / beta, 2 * OMEGA / beta]
        assert_allclose(branch(output, f"bending {plane}"), expected, rtol=1e-12)
        k, *speeds = branch(output, f"near field {plane}")
        assert_allclose(k, -1j * beta, rtol=1e-12)
        propagating, cut_on = branch(output, f"near field {plane}", "propagating", "cut_on")
        assert np.isnan(speeds).all() and np.isnan(cut_on) and not propagating.any()


def roots_and_speeds(squares, omega):
    """k and dω/dk (branch, frequency) in 60 digits, from a function that gives every k² at ω."""
    k, speed = [], []
    with mp.workdps(60):
        for each in map(mp.mpf, omega):
            step = each * mp.mpf("1e-25")
            here, beside = (sorted(squares(at), reverse=True) for at in (each, each + step))
            k.append([complex(mp.conj(mp.sqrt(square))) for square in here])
            pairs = zip(here, beside, strict=True)
            speed.append(
                [float(2 * a**0.5 * step / (b - a)) if a > 0 else np.nan for a, b in pairs]
            )
    return np.transpose(k), np.transpose(speed)


@pytest.mark.parametrize(
    ("theory", "second"), [("rayleigh", "near field"), ("timoshenko", "shear")]
)
def test_thick_beams(theory, second):
    softness = 1 / KGA if theory == "timoshenko" else 0
    cut_off = (KGA / (DENSITY * IZ)) ** 0.5
    omega = np.append(OMEGA, cut_off * np.array([1 - 1e-4, 1 + 1e-4]))

    def squares(w):
        shear, rotary = MASS * softness * w**2, DENSITY / E * w**2
        root = mp.sqrt((shear - rotary) ** 2 + 4 * MASS * w**2 / (E * IZ))
        return [(shear + rotary + root) / 2, (shear + rotary - root) / 2]

    output = waves(cantilever(theory=theory), omega / (2 * np.pi))
    k, speed = roots_and_speeds(squares, omega)
    assert list(output["branch"]) == ["axial", "bending y", f"{second} y"]
    assert_allclose(output["wavenumber"][1:], k, rtol=1e-9)
    assert_allclose(output["group_speed"][1:], speed, rtol=1e-9)
    assert_allclose(output["phase_speed"][1:], omega / np.where(k.imag, np.nan, k.real), rtol=1e-9)
    assert (output["propagating"][1:] == (k.imag == 0)).all()
    assert_allclose(output["cut_on"], [0, 0, cut_off / (2 * np.pi) if softness else np.nan])


def test_waves_are_endlessly_long_at_the_cut_off_and_at_0_hz():
    cut_off = waves(cantilever(), [1])["cut_on"][2]
    output = waves(cantilever(), [0, cut_off])
    assert_allclose(output["wavenumber"][2], 0, atol=1e-5)
    assert output["group_speed"][1, 0] == output["phase_speed"][1, 0] == 0


@pytest.mark.parametrize("theory", ["euler", "rayleigh", "timoshenko"])
@pytest.mark.parametrize("offset", [(0, 0.02), (0.015, 0), (0.015, -0.02)])
def test_bending_coupled_with_torsion(theory, offset):
    section = {"EA": 2e8, "EIy": 4e4, "EIz": 3e5, "GJ": 1.5e3, "kGAy": 3e7, "kGAz": 2e7}
    section |= {"mass": 8.0, "polar_inertia": 0.02, "mass_offset": offset}
    section |= {"rotary_inertia_y": 0.002, "rotary_inertia_z": 0.012}
    tables = cantilever(space=True, theory=theory, material=None)
    output = waves(tables | {"sections": {"bar": section}}, HERTZ[::4])
    mass, m = section["mass"], mp.mpf

    def squares(w):
        """The eigenvalues of −A² for the state (v, w, ψ, M_z, M_y), whose slopes close the set."""
        inertia = -(w**2) * mp.diag([mass, mass, section["polar_inertia"]])
        inertia[0, 2] = inertia[2, 0] = w**2 * mass * offset[1]
        inertia[1, 2] = inertia[2, 1] = -(w**2) * mass * offset[0]
        second = mp.zeros(5)
        second[2, :3] = inertia[2, :] / section["GJ"]
        for i, (along, about) in enumerate(("yz", "zy")):
            rotary = section[f"rotary_inertia_{about}"] * (theory != "euler")
            second[i, :3] = inertia[i, :] / section[f"kGA{along}"] * (theory == "timoshenko")
            second[i, 3 + i] = 1 / m(section[f"EI{about}"])
            second[3 + i, :3] = -inertia[i, :]
            second[3 + i, 3 + i] = -rotary * w**2 / section[f"EI{about}"]
        return [-root.real for root in mp.eig(second, right=False)]

    k, speed = roots_and_speeds(squares, OMEGA[::4])
    found = output["wavenumber"][1:]
    order = np.argsort(-(found**2).real, axis=0)
    assert sum(name.startswith("bending-torsion") for name in output["branch"]) == 2 + all(offset)
    assert_allclose(np.take_along_axis(found, order, 0), k, rtol=1e-9)
    assert_allclose(np.take_along_axis(output["group_speed"][1:], order, 0), speed, rtol=1e-9)


def test_speeds_at_0_hz_are_the_limits_of_long_waves():
    output = waves(cantilever(space=True, section="channel"), [0, 1e-9])
    still, slow = output["group_speed"].T
    assert_allclose(still, slow, rtol=1e-6, atol=0.01)
    assert np.nanmax(still[1:]) > 100


def test_damping_and_a_mesh_leave_the_waves_alone():
    plain = waves(cantilever())["wavenumber"]
    other = waves(cantilever(damping={"loss_factor": 0.2}, elements=3))["wavenumber"]
    assert_allclose(other, plain, rtol=1e-14)


def test_a_truss_bar_only_stretches():
    assert list(waves(cantilever(space=True, theory="truss"))["branch"]) == ["axial"]


def test_a_taper_gives_the_waves_of_its_middle_and_says_so():
    output = waves(cantilever(section=["bar", "thin"], theory="euler"))
    beta = (12 * DENSITY * OMEGA**2 / (E * 0.05**2)) ** 0.25
    assert_allclose(branch(output, "bending y")[0], beta, rtol=1e-12)
    assert "middle" in output.warnings[0]


def test_the_named_member_is_the_one_analysed():
    tables = cantilever(theory="euler")
    tables["nodes"]["c"] = [2.0, 1.0]
    tables["members"].append(tables["members"][0] | {"name": "up", "nodes": ["b", "c"]})
    tables["members"][1]["section"] = "thin"
    beta = (12 * DENSITY * OMEGA**2 / (E * 0.02**2)) ** 0.25
    assert_allclose(branch(waves(tables, member="up"), "bending y")[0], beta, rtol=1e-12)
    with pytest.raises(InputError, match="upp"):
        waves(tables, member="upp")


def test_a_massless_member_is_refused():
    with pytest.raises(InputError, match="no waves"):
        waves(cantilever(damping={"density": 0}))
