"""Mindlin plates, against Navier's series, a Ritz solution, Hankel's waves and Lamb's."""

import numpy as np
import pytest
from mindlin_oracle import Ritz, navier_modes, section
from scipy.special import hankel2
from thick_plates import CARBON, STEEL, SUPPORTED, thick_plate

import spectral as sp
from spectral.warning_names import name_of

pytestmark = pytest.mark.filterwarnings("ignore::spectral.SpectralWarning")

STEPPED = [(0.3, 0.15), (0.4, 0.08)]
PAIRS = [("free", "free"), ("clamped", "guided"), ("simply-supported", "free")]


def solved(case):
    result = sp.run(case, threads=1)["it"]
    assert {name_of(warning) for warning in result.warnings} <= {"theory_range", "backward_waves"}
    return result


def steady(hertz, tolerance=1e-9):
    return {"type": "frequency_response", "frequencies": hertz, "tolerance": tolerance}


def probes_at(places):
    return [
        {"name": str(i), "point": [x, y], "quantity": quantity, "component": component}
        for i, (x, y, quantity, component) in enumerate(places)
    ]


def test_a_thick_rectangle_has_all_three_of_naviers_families():
    found = solved(thick_plate([(0.8, 0.3)], it={"type": "modes", "count": 60}))
    omega, half_waves = navier_modes(*section(STEEL, 0.3), 1.0, 0.8, 12)[:60].T
    np.testing.assert_allclose(2 * np.pi * found.frequency, omega, rtol=1e-10)
    assert sorted(found.half_waves) == sorted(half_waves) and (half_waves == 0).sum() == 4
    D, S, inertia = section(STEEL, 0.3)
    k2 = np.add.outer(*((np.pi * np.arange(12) / side) ** 2 for side in (1.0, 0.8)))
    twisting = np.isclose(omega[:, None] ** 2, (S[0] + D[2, 2] * k2.ravel()) / inertia[1], 1e-9)
    np.testing.assert_array_equal(~found.shape.any(axis=(1, 2)), twisting.any(axis=1))


def test_the_first_shape_has_unit_mass_with_its_rotary_inertia():
    D, S, inertia = section(STEEL, 0.3)
    found = solved(thick_plate([(1.0, 0.3)]))
    k2, square = 2 * np.pi**2, (2 * np.pi * found.frequency[0]) ** 2
    slope = S[0] / (S[0] + D[0, 0] * k2 - inertia[1] * square)
    peak = 2 / np.sqrt(inertia[0] + inertia[1] * k2 * slope**2)
    assert abs(found.shape).max() == pytest.approx(peak, rel=1e-8)
    moved = peak * inertia[0] * 4 / np.pi**2
    assert found.effective_mass[0, 2] == pytest.approx(moved**2, rel=1e-8)


@pytest.mark.sampled(3)
@pytest.mark.parametrize("edges", PAIRS)
def test_a_stepped_orthotropic_plate_has_the_modes_of_a_ritz_solution(edges):
    found = solved(thick_plate(STEPPED, edges, 1.0, CARBON, it={"type": "modes", "count": 60}))
    expected = Ritz(STEPPED, edges, CARBON, degree=24).modes(1.0, 20)[:60]
    np.testing.assert_allclose(2 * np.pi * found.frequency, expected, rtol=1e-9)
    assert found.half_waves.min() == 0


def test_damped_modes_include_those_with_no_half_wave():
    lossy = STEEL | {"loss_factor": 0.05}
    found = solved(
        thick_plate([(0.8, 0.3)], material=lossy, it={"type": "damped_modes", "count": 12})
    )
    omega, half_waves = navier_modes(*section(STEEL, 0.3), 1.0, 0.8, 8)[:12].T
    np.testing.assert_allclose(found.eigenvalue, 1j * omega * np.sqrt(1 + 0.05j), rtol=1e-10)
    assert sorted(found.half_waves) == sorted(half_waves) and 0 in half_waves


@pytest.mark.parametrize("h", [1e-3, 1e-4, 1e-5])
def test_a_thin_plate_tends_to_kirchhoffs_without_locking(h):
    """Supported edges differ by the square of h/b, and a free edge's boundary layer by h/b."""
    D, S, inertia = section(STEEL, h)
    k2 = np.pi**2 * np.array([2, 5, 5, 8])
    thin = k2 * np.sqrt(D[0, 0] / inertia[0]) / (2 * np.pi)
    found = solved(thick_plate([(1.0, h)], it={"type": "modes", "count": 4})).frequency
    first_order = k2 * (D[0, 0] / S[0] + h * h / 12) / 2
    np.testing.assert_allclose(1 - found / thin, first_order, rtol=1e-3)

    places = [(0.0, 0.6, "displacement", None), (0.2, 0.31, "moment", "xx")]
    tables = {"loads": [{"point": [0, 0.3]}], "probes": probes_at(places)}
    for edges, bound in ((SUPPORTED, 100 * h * h), (("free", "clamped"), 2 * h)):
        thick, plain = (
            solved(thick_plate([(1.0, h)], edges, None, STEEL, theory, it=it, **tables)).response
            for theory in ("mindlin", "kirchhoff")
            for it in [steady([0, 1.1 * thin[1]])]
        )
        assert abs(thick / plain - 1).max() < bound


@pytest.mark.sampled(3)
@pytest.mark.parametrize("edges", PAIRS)
def test_every_probe_of_a_finite_plate_agrees_with_a_ritz_solution(edges):
    """Some lines are cuts, and others lie too near one. The patch spans the seam."""
    damping = {"loss_factor": 0.02, "rayleigh": {"alpha": 30.0, "beta": 1e-7}}
    damping["prony"] = [{"weight": 0.2, "time": 1e-4}]
    patch = [[0.2, 0.25], [0.45, 0.35]]
    places = [(0.7, y, "displacement", None) for y in (0.1, 0.699)]
    for quantity, y in (("moment", 0.55), ("stress", 0.004), ("strain", 0.552)):
        places += [(0.7, y, quantity, component) for component in ("xx", "yy", "xy")]
    loads = [{"patch": patch, "pressure": 1.0}]
    tables = {"loads": loads, "probes": probes_at(places), "it": steady([2500.0], 1e-8)}
    found = solved(thick_plate(STEPPED, edges, 1.0, CARBON | damping, **tables))
    s = 2j * np.pi * 2500
    modulus = (1 + 0.02j) * (1 + 1e-7 * s) * (1 + 0.2 * s / (s + 1e4))
    ritz = Ritz(STEPPED, edges, CARBON, (0.25, 0.35), 22)
    expected = ritz.patch_response(1.0, patch, places, modulus, s * (s + 30), 50)
    np.testing.assert_allclose(found.response[:, 0], expected, rtol=2e-6)


@pytest.mark.parametrize("loss", [0.0, 0.03])
def test_anechoic_edges_give_the_two_cylindrical_waves_of_an_endless_plate(loss):
    """The last frequency lies above the cut-on of thickness shear."""
    hertz, places = np.array([50.0, 2e4, 1e5]), [(0.0, 0.1), (0.13, 0.02), (0.002, 0.0)]
    probes = probes_at([(*place, "displacement", None) for place in places])
    tables = {"loads": [{"point": [0, 0.03]}], "probes": probes, "it": steady(hertz.tolist(), 1e-8)}
    material = STEEL | {"loss_factor": loss}
    found = solved(thick_plate([(0.1, 0.02)], ["anechoic"] * 2, None, material, **tables))
    D, S, inertia = section(STEEL, 0.02)
    D, S, square = D[0, 0] * (1 + 1j * loss), S[0] * (1 + 1j * loss), (2 * np.pi * hertz) ** 2
    shear, rotary = inertia[0] * square / S, inertia[1] * square / D
    gap = np.sqrt((shear - rotary) ** 2 + 4 * inertia[0] * square / D)
    r, expected = np.array([np.hypot(x, y - 0.03) for x, y in places])[:, None], 0
    for sign in (1, -1):
        k2 = (shear + rotary + sign * gap) / 2
        k = np.where(np.sqrt(k2).imag > 0, -1, 1) * np.sqrt(k2)
        expected += sign * (1 / D + (k2 - rotary) / S) / gap * -0.25j * hankel2(0, k * r)
    error = abs(found.response / expected - 1)
    assert error.max() < 1e-8 and (error < 3 * found.error_estimate + 1e-12).all()


def test_a_line_load_is_bounded_and_bends_a_strip_as_timoshenkos_beam():
    loads = [{"line": [[0.5, 0.0], [0.5, 0.2]], "per_length": 1.0}]
    tables = {"loads": loads, "probes": [{"name": "under", "point": [0.5, 0.1]}]}
    found = solved(thick_plate([(0.2, 0.15)], ["guided"] * 2, it=steady([0.0]), **tables))
    D, S, _ = section(STEEL, 0.15)
    assert found.response[0, 0] == pytest.approx(1 / (48 * D[0, 0]) + 1 / (4 * S[0]), rel=1e-9)


@pytest.mark.sampled(3)
@pytest.mark.parametrize("edges", PAIRS)
def test_the_branches_of_a_strip_are_those_of_a_ritz_solution(edges):
    analysis = {"type": "dispersion", "frequencies": [0.0, 900.0, 6900.0], "max_wavenumber": 4}
    result = solved(thick_plate(STEPPED, edges, None, CARBON, it=analysis))
    ritz, k = Ritz(STEPPED, edges, CARBON, degree=24), result.wavenumber.real
    np.testing.assert_allclose(
        result.cut_on, ritz.frequencies(0)[: len(k)] / (2 * np.pi), atol=0.01
    )
    for branch, column in zip(*np.nonzero(k > 0), strict=True):
        low, high = (ritz.frequencies(k[branch, column] + step)[branch] for step in (-1e-3, 1e-3))
        assert (low + high) / (4 * np.pi) == pytest.approx(result.frequency[column], rel=1e-7)
        assert (high - low) / 2e-3 == pytest.approx(result.group_speed[branch, column], rel=1e-5)
    if "free" in edges:  # the speed of twist at 0 Hz, which shear lowers
        twist = edges.count("free") - 1
        speed = ritz.frequencies(0.02)[twist] / 0.02
        assert result.group_speed[twist, 0] == pytest.approx(speed, rel=1e-3)
    sheared = np.isclose(2 * np.pi * result.cut_on[:, None], ritz.frequencies(0, True)).any(axis=1)
    np.testing.assert_array_equal(abs(result.cut_on_shape).max(axis=1), ~sheared)
    assert sheared.any() and result.complete.all()


def test_no_wave_is_lost_where_an_orthotropic_strips_roots_are_dense():
    analysis = {"type": "dispersion", "frequencies": [900.0], "max_wavenumber": 39.9155}
    assert solved(thick_plate(STEPPED, PAIRS[1], None, CARBON, it=analysis)).complete.all()


@pytest.mark.parametrize(
    "tables",
    [
        {"probes": [{"name": "under", "point": [0.5, 0.2], "quantity": "velocity"}]},
        {"it": {"type": "field", "frequencies": [10], "x": [0.1, 0.5], "y": [0.2]}},
    ],
)
def test_the_deflection_under_a_point_load_is_refused_and_a_patch_offered(tables):
    with pytest.raises(sp.InputError, match=r"Mindlin plate's \w+ is unbounded.*patch"):
        thick_plate([(0.8, 0.05)], loads=[{"point": [0.5, 0.2]}], **tables)
