"""Orthotropic materials and cross-ply laminates, and the mistakes that are made with them."""

import numpy as np
import pytest
from mindlin_oracle import moduli, navier_matrix, navier_modes
from thick_plates import CARBON, STEEL, SUPPORTED, thick_plate

import spectral as sp
from spectral.analyses.doubts.laminates import equilibrium_shear

CROSSWISE = CARBON | {"Ex": 1e10, "Ey": 1.35e11, "nu_xy": 0.3 / 13.5, "Gxz": 3.4e9, "Gyz": 5e9}
FOAM = {"E": 1e8, "nu": 0.3, "density": 80.0}


pytestmark = pytest.mark.filterwarnings("ignore::spectral.SpectralWarning")


def ply(mm, material="carbon", **keys):
    return {"thickness": mm / 1e3, "material": material} | keys


CROSS_PLY = [ply(5), ply(4, angle="90 deg"), ply(6, angle="-90 deg"), ply(5)]


def laminated(plies, theory="mindlin", it=None, keys=(), **tables):
    materials = {"carbon": CARBON, "steel": STEEL, "foam": FOAM}
    materials["lossy"] = CARBON | {"loss_factor": 0.1}
    panels = [{"width": 0.4, "plies": plies}]
    plate = {"edges": SUPPORTED, "length": 0.5, "theory": theory, "panels": panels} | dict(keys)
    analyses = {"it": it or {"type": "modes", "count": 8}}
    return sp.Case(materials=materials, plate=plate, analyses=analyses, **tables)


def cross_ply_section():
    """The inner half of the thickness has an eighth of the second moment."""
    (outer, G), (inner, inner_G), h = moduli(CARBON), moduli(CROSSWISE), 0.02
    inertia = 1560 * np.array([h, h**3 / 12, h**3 / 12])
    return (7 * outer + inner) * h**3 / 96, 5 / 12 * (G + inner_G) * h, inertia


def warnings_of(case):
    results = sp.run(case, threads=1)
    return " ".join([*results.warnings, *results["it"].warnings])


def test_a_cross_ply_laminate_has_naviers_modes_by_either_theory():
    D, S, inertia = cross_ply_section()
    thick = navier_modes(D, S, inertia, 0.5, 0.4, 8)[:8, 0]
    p, q = np.meshgrid(*(np.pi * np.arange(1, 9) / side for side in (0.5, 0.4)))
    stiffness = D[0, 0] * p**4 + 2 * (D[0, 1] + 2 * D[2, 2]) * (p * q) ** 2 + D[1, 1] * q**4
    thin = np.sort(np.sqrt(stiffness / inertia[0]), axis=None)[:8]
    for theory, omega in (("mindlin", thick), ("kirchhoff", thin)):
        found = sp.run(laminated(CROSS_PLY, theory))["it"]
        np.testing.assert_allclose(2 * np.pi * found.frequency, omega, rtol=1e-10)
        assert found.attrs["total_mass"] == pytest.approx(0.2 * inertia[0])


@pytest.mark.parametrize("theory", ["mindlin", "kirchhoff"])
def test_stress_in_a_laminate_is_that_of_the_outer_ply(theory):
    D, S, _ = cross_ply_section()
    p, q = np.meshgrid(*(np.pi * np.arange(1, 600, 2) / side for side in (0.5, 0.4)))
    if theory == "mindlin":
        w, psi, theta = np.moveaxis(np.linalg.inv(navier_matrix(D, S, p, q))[..., 0], -1, 0)
    else:
        w = 1 / (D[0, 0] * p**4 + 2 * (D[0, 1] + 2 * D[2, 2]) * (p * q) ** 2 + D[1, 1] * q**4)
        psi, theta = p * w, q * w
    sines, cosines = (f(0.2 * p) * f(0.15 * q) * 80 / (p * q) for f in (np.sin, np.cos))
    bent = np.sum([p * psi * sines, q * theta * sines, -(q * psi + p * theta) * cosines], (1, 2))
    expected = np.r_[D @ bent, moduli(CARBON)[0] @ bent * 0.01, bent * 0.01]
    probes = [
        {"name": quantity + part, "point": [0.2, 0.15], "quantity": quantity, "component": part}
        for quantity in ("moment", "stress", "strain")
        for part in ("xx", "yy", "xy")
    ]
    loads = [{"patch": [[0, 0], [0.5, 0.4]], "pressure": 1.0}]
    it = {"type": "frequency_response", "frequencies": [0], "tolerance": 1e-8}
    found = sp.run(laminated(CROSS_PLY, theory, it, loads=loads, probes=probes))["it"]
    np.testing.assert_allclose(found.response[:, 0], expected, rtol=1e-6)


@pytest.mark.parametrize(
    ("plies", "message"),
    [
        ([ply(1), ply(1, angle="90 deg")], "not symmetric.*plies 1 and 2"),
        ([ply(1), ply(3, "steel"), ply(2)], "not symmetric"),
        ([ply(1, angle="45 deg")], "45 deg.*angled ply"),
        ([ply(1, angle=90)], 'radians: write "90 deg"'),
        ([ply(1), ply(1, "lossy"), ply(1)], "differ in damping"),
        ([ply(1, "carbn")], r'plies\[1\].material.*Did you mean "carbon"'),
    ],
)
def test_other_laminates_are_refused_by_name(plies, message):
    with pytest.raises(sp.InputError, match=message):
        laminated(plies)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"Ex": 1e10, "Ey": 1.35e11}, "nu_xy.*store no energy.*0.0222"),
        ({"Gxy": None}, "Gxy: is missing"),
        ({"Gyz": None}, "Gyz: is missing.*mindlin"),
        ({"E": 1e10}, "E: belongs to an isotropic"),
    ],
)
def test_faults_in_orthotropic_constants(change, message):
    with pytest.raises(sp.InputError, match=message):
        thick_plate([(1, 0.01)], material=CARBON | change)


def test_a_member_cannot_be_orthotropic():
    with pytest.raises(sp.InputError, match="orthotropic, which only a plate can be"):
        sp.Case(
            materials={"m": CARBON},
            sections={"s": {"shape": "circle", "diameter": 0.1}},
            nodes={"a": [0, 0], "b": [1, 0]},
            members=[{"nodes": ["a", "b"], "section": "s", "material": "m"}],
        )


@pytest.mark.parametrize(
    ("material", "name"),
    [
        (CARBON, None),
        (CROSSWISE, None),
        (CARBON | {"nu_xy": 0.022}, "poisson_swapped"),
        (CROSSWISE | {"nu_xy": 0.25}, "poisson_swapped"),
        (CARBON | {"Gxy": 5000}, "implausible_value"),
        (
            CARBON | {"Ex": 135e3, "Ey": 1e4, "Gxy": 5e3, "Gxz": 5e3, "Gyz": 3e3},
            "implausible_value",
        ),
    ],
)
def test_doubts_about_orthotropic_constants(material, name):
    found = warnings_of(thick_plate([(1, 0.01)], material=material))
    assert name in found if name else not found


def test_a_sandwich_is_told_the_shear_coefficient_of_its_core():
    """Thin faces at a distance d, on a core c thick, have the shear stiffness G·d²/c."""
    sandwich = [ply(0.5, "steel"), ply(20, "foam"), ply(0.5, "steel")]
    case, expected = laminated(sandwich), 1e8 / 2.6 * 0.0205**2 / 0.02
    np.testing.assert_allclose(equilibrium_shear(case, case.plate.plies), expected, rtol=2e-3)
    assert "shear_coefficient = 0.0099" in warnings_of(case)
    assert "soft_core" not in warnings_of(laminated(sandwich, keys={"shear_coefficient": 0.01}))
    assert "soft_core" not in warnings_of(laminated(CROSS_PLY))


def test_an_inverted_shear_coefficient_is_doubted():
    assert "not 6/5" in warnings_of(laminated(CROSS_PLY, keys={"shear_coefficient": 1.2}))


def test_the_range_of_a_plate_follows_its_theory():
    def told(theory, count):
        it = {"type": "modes", "count": count, "shapes": False}
        return warnings_of(thick_plate([(1, 0.3)], theory=theory, it=it))

    assert 'Use theory = "mindlin"' in told("kirchhoff", 3) and not told("mindlin", 3)
    assert "too thick for any plate theory" in told("mindlin", 200)


def test_a_probe_just_beside_a_point_load_is_doubted():
    tables = {"loads": [{"point": [0.5, 0.2]}], "probes": [{"name": "a", "point": [0.5, 0.2001]}]}
    assert "beside_point_load" in warnings_of(thick_plate([(0.8, 0.05)], **tables))


@pytest.mark.parametrize(
    ("theory", "material", "key"), [("mindlin", STEEL, "theory"), ("kirchhoff", CARBON, "Ex")]
)
def test_closed_forms_refuse_what_they_do_not_cover(theory, material, key):
    it = {"type": "modes", "count": 2, "reference": "simply_supported_plate"}
    with pytest.raises(sp.InputError, match=f"has {key}"):
        sp.run(thick_plate([(1, 0.01)], material=material, theory=theory, it=it))
