"""Plates' responses against closed forms and an independent Ritz solution."""

import numpy as np
import pytest
from plate_problems import ENDLESS, MASS, NU, SUPPORTED, D, plate_case, random_case, solve
from scipy.special import kv, sici, zeta
from strip_ritz import Ritz

from spectral.analyses.structure import loaded_structure
from spectral.context import Context
from spectral.errors import InputError

WIDTH = 2.8
CUT_ON = np.pi / 2 / WIDTH**2 * np.sqrt(D / MASS)
GUIDED = ("guided", "guided")


def moment(point, component, quantity="moment"):
    return {"point": point, "quantity": quantity, "component": component}


def strip_series(s, probe, load, loss=0.0, terms=50_000):
    """The simply supported strip: a sine series across it, with the Green's function along it."""
    rigidity = D * (1 + 1j * loss * (s != 0))
    across = np.pi / WIDTH * np.arange(1, terms + 1)
    shapes = 2 / WIDTH * np.sin(across * probe[1]) * np.sin(across * load[1])
    d, square = abs(probe[0] - load[0]), -1j * s * np.sqrt(MASS / rigidity)
    slow, fast = np.sqrt(across**2 - square + 1e-200j), np.sqrt(across**2 + square)
    apart = 2 * square / (slow + fast)
    lag = -np.expm1(-apart * d) / apart if s else d
    along = np.exp(-slow * d) * (1 + slow * lag) / (2 * slow * fast * (slow + fast))
    tail = WIDTH**2 / (4 * np.pi**3) * zeta(3, terms + 1) * (probe == load)
    return (shapes @ along + tail) / rigidity


def assert_within_estimate(output, exact, tolerance, floor=1e-10):
    assert not output.warnings
    assert (output["error_estimate"] <= tolerance).all()
    assert (abs(output["response"] / exact - 1) <= output["error_estimate"] + floor).all()


@pytest.mark.parametrize("loss", [0.0, 1e-5, 0.03])
@pytest.mark.parametrize("tolerance", [1e-2, 1e-7])
def test_a_strip_at_the_load_beside_it_and_at_its_cut_ons(loss, tolerance):
    load, probes = (0.0, 0.5), [(0.0, 0.5), (0.003, 0.502), (0.0, 2.0), (-3.0, 0.9)]
    frequencies = [0.0, 1e-3, CUT_ON * (1 - 1e-6), 3.1113, CUT_ON * 4.0001, 150.0, 5000.0]
    options = {"frequencies": frequencies, "tolerance": tolerance}
    output = solve(
        plate_case(SUPPORTED, WIDTH, [load], probes, None, {"loss_factor": loss}, **options)
    )
    exact = [[strip_series(2j * np.pi * f, p, load, loss) for f in frequencies] for p in probes]
    assert_within_estimate(output, exact, tolerance, floor=2e-9)


def test_waves_leave_an_undamped_strip_a_hundred_widths_away():
    load, probe, frequencies = (0.0, 0.5), (280.0, 0.9), [3.2, 20.0, 900.0]
    case = plate_case(SUPPORTED, WIDTH, [load], [probe], frequencies=frequencies, tolerance=1e-7)
    exact = [[strip_series(2j * np.pi * f, probe, load) for f in frequencies]]
    assert_within_estimate(solve(case, threads=2), exact, 1e-7)


def test_the_transfer_holds_over_the_whole_quadrant_of_s_for_each_group():
    loads, probes = [(0.0, 0.5), (1.0, 2.0), (-0.4, 0.5)], [(0.5, 0.7), (-1.0, 2.5)]
    case = plate_case(SUPPORTED, WIDTH, loads, probes, None, {"loss_factor": 0.2}, frequencies=[1])
    transfer = loaded_structure(case, [[0, 1], [2]]).transfer(Context(threads=2), 1e-8)
    s = np.array([1e-7, 0.1, 300.0, 0.5 + 19.5j, 40 + 40j, 2 + 3000j])
    each = np.array([[[strip_series(z, p, at, 0.2) for z in s] for at in loads] for p in probes])
    np.testing.assert_allclose(transfer(s), np.add.reduceat(each, [0, 2], axis=1), rtol=1e-8)
    assert (transfer.hysteretic, transfer.conservative, transfer.warnings) == (True, False, [])


@pytest.mark.parametrize("sigma", [0.003, 0.3])
def test_the_line_of_a_time_response_holds_across_a_cut_on(sigma):
    load, probes = (0.0, 0.5), [(1.0, 2.0), (40.0, 0.9)]
    case = plate_case(SUPPORTED, WIDTH, [load], probes, frequencies=[1])
    s = sigma + 1j * (8 * np.pi * CUT_ON + sigma / 2 * np.arange(-21.3, 20))
    exact = [[strip_series(z, p, load, terms=200) for z in s] for p in probes]
    found = loaded_structure(case, [[0]]).transfer(Context(threads=1), 6e-8)(s)[:, 0]
    np.testing.assert_allclose(found, exact, rtol=6e-8)


@pytest.mark.parametrize(("edge", "sign"), [("simply-supported", -1), ("guided", 1)])
@pytest.mark.parametrize("flipped", [False, True])
def test_a_half_plane_is_a_load_and_its_image(edge, sign, flipped):
    """The load lies on a seam between like panels, and one probe on the anechoic edge."""
    load, probes = np.array([0.0, 0.4]), np.array([[0.3, 0.4], [0.0, 1.0], [-25.0, 0.7]])
    frequencies = np.array([0.5, 90.0, 3000.0])
    k = np.sqrt(2 * np.pi * frequencies * np.sqrt(MASS / D))
    r = np.linalg.norm(probes - [[load], [load * [1, -1]]], axis=2)[:, :, None]
    direct, image = (kv(0, 1j * k * r) - kv(0, k * r)) / (4 * np.pi * D * k**2)
    order = -1 if flipped else 1
    places = [(x, 1 - y if flipped else y) for x, y in [load.tolist(), *probes.tolist()]]
    edges, panels = (edge, "anechoic")[::order], [(0.4, 0.01), (0.6, 0.01)][::order]
    options = {"frequencies": frequencies.tolist(), "tolerance": 1e-7}
    output = solve(plate_case(edges, panels, places[:1], places[1:], **options))
    assert_within_estimate(output, direct + sign * image, 1e-7)


@pytest.mark.parametrize("place", [(1e-4, 0.2), (0.0, 0.2003), (-0.3, 0.6), (40.0, 1.0)])
def test_an_endless_plate_gives_the_hankel_solution_and_its_moments(place):
    probes = [place, *(moment(place, component) for component in ("xx", "yy", "xy"))]
    frequencies = np.array([0.05, 90.0, 3000.0])
    options = {"frequencies": frequencies.tolist(), "tolerance": 1e-6}
    output = solve(plate_case(ENDLESS, 1.0, [(0.0, 0.2)], probes, **options))
    k = np.sqrt(2 * np.pi * frequencies * np.sqrt(MASS / D))
    x, y = place[0], place[1] - 0.2
    r, scale = np.hypot(x, y), 1 / (4 * np.pi * D * k**2)
    w = scale * (kv(0, 1j * k * r) - kv(0, k * r))
    round_ = scale * k * (kv(1, k * r) - 1j * kv(1, 1j * k * r)) / r
    radial = -scale * k**2 * (kv(0, 1j * k * r) + kv(0, k * r)) - round_
    xx, yy = ((a * a * radial + b * b * round_) / r**2 for a, b in ((x, y), (y, x)))
    xy = x * y * (radial - round_) / r**2
    exact = [w, -D * (xx + NU * yy), -D * (yy + NU * xx), -D * (1 - NU) * xy]
    rows = 4 if x * y else 3
    np.testing.assert_allclose(output["response"][:rows], exact[:rows], rtol=1e-6)


def test_a_clamped_half_plane_has_a_static_answer():
    load, probes = (0.0, 0.4), [(0.0, 0.9), (2.0, 0.3)]
    options = {"frequencies": [0.0], "tolerance": 1e-7}
    output = solve(plate_case(("clamped", "anechoic"), 1.0, [load], probes, **options))
    x, y = np.array(probes).T
    near, image = x**2 + (y - 0.4) ** 2, x**2 + (y + 0.4) ** 2
    exact = (near * np.log(near / image) + image - near) / (16 * np.pi * D)
    assert_within_estimate(output, exact[:, None], 1e-7)


@pytest.mark.sampled(5)
@pytest.mark.parametrize("seed", range(10))
def test_any_edges_panels_damping_loads_and_probes_agree_with_ritz(seed):
    case = random_case(np.random.default_rng(seed))
    assert_within_estimate(solve(case), Ritz(case).response(), 1e-6, floor=1e-7)


def test_an_edge_wave_runs_along_a_free_edge():
    options = {"material": {"nu": 0.5}, "frequencies": [30.0, 800.0], "tolerance": 1e-6}
    case = plate_case(("clamped", "free"), 1.0, [(0.0, 1.0)], [(30.0, 1.0)], **options)
    assert_within_estimate(solve(case), Ritz(case).response(), 1e-6, floor=1e-7)


def test_a_rectangle_gives_naviers_series_under_a_patch():
    load = {"patch": ((0.3, 0.2), (0.7, 0.5)), "pressure": 1.0}
    place, frequency = (0.45, 0.2001), 130.0
    probes = [place, *(moment(place, component) for component in ("xx", "yy", "xy"))]
    options = {"frequencies": [frequency], "tolerance": 1e-8}
    output = solve(plate_case(SUPPORTED, 1.0, [load], probes, 1.5, **options))
    a, b = np.pi / 1.5 * np.arange(1, 1501)[:, None], np.pi * np.arange(1, 1001)
    force = (np.cos(0.3 * a) - np.cos(0.7 * a)) / a * (np.cos(0.2 * b) - np.cos(0.5 * b)) / b
    modes = 4 / 1.5 * force / (D * (a**2 + b**2) ** 2 - MASS * (2 * np.pi * frequency) ** 2)
    w = modes * np.sin(a * place[0]) * np.sin(b * place[1])
    twist = -D * (1 - NU) * a * b * modes * np.cos(a * place[0]) * np.cos(b * place[1])
    exact = [w, D * (a**2 + NU * b**2) * w, D * (b**2 + NU * a**2) * w, twist]
    # The double series of a moment is itself good to about 1e-6.
    errors = abs(output["response"][:, 0] / np.sum(exact, axis=(1, 2)) - 1)
    assert (errors < [1e-9, 1e-5, 1e-5, 1e-5]).all()
    assert not output["response"].imag.any()


def test_a_long_line_load_bends_a_strip_as_a_beam():
    load = {"line": ((-50.0, 1.4), (50.0, 1.4)), "per_length": 3.0}
    middle = (1.0, 1.4)
    probes = [middle, (50.0, 1.4), moment(middle, "yy"), moment(middle, "xx")]
    probes += [moment(middle, "yy", "stress"), moment(middle, "yy", "strain")]
    case = plate_case(SUPPORTED, WIDTH, [load], probes, frequencies=[0.0], tolerance=1e-8)
    w, bending = 3 * WIDTH**3 / (48 * D), 3 * WIDTH / 4
    exact = [w, w / 2, bending, NU * bending, 6e4 * bending, 0.005 * bending / D]
    assert_within_estimate(solve(case), np.array(exact)[:, None], 1e-8)


def test_a_line_across_guided_edges_drives_an_endless_beam():
    load = {"line": ((0.0, 0.0), (0.0, 1.0)), "per_length": 1.0}
    probes = [(0.0, 0.3), moment((0.0, 0.3), "xx"), (-9.0, 1.0)]
    case = plate_case(GUIDED, 1.0, [load], probes, frequencies=[40.0], tolerance=1e-8)
    k = np.sqrt(80 * np.pi * np.sqrt(MASS / D))
    far = -(1j * np.exp(-9j * k) + np.exp(-9 * k)) / (4 * D * k**3)
    exact = [[-(1 + 1j) / (4 * D * k**3)], [(1 - 1j) / (4 * k)], [far]]
    assert_within_estimate(solve(case), exact, 1e-8)


def test_a_long_damped_plate_with_anechoic_edges_is_endless():
    loads, probes = [(30.0, 0.2)], [(30.0, 0.2), (31.0, 0.9), moment((29.5, 0.5), "xy")]
    options = {"material": {"loss_factor": 0.3}, "frequencies": [200.0], "tolerance": 1e-8}
    edges, panels = ("free", "anechoic"), [(0.2, 0.01), (0.8, 0.004)]
    finite, endless = (plate_case(edges, panels, loads, probes, L, **options) for L in (60, None))
    np.testing.assert_allclose(solve(finite)["response"], solve(endless)["response"], rtol=1e-8)


def test_many_scattered_loads_and_probes():
    rng = np.random.default_rng(3)
    loads, probes = ([tuple(p) for p in rng.uniform(0.1, 2.7, (n, 2))] for n in (4, 30))
    case = plate_case(SUPPORTED, WIDTH, loads, probes, frequencies=[50.0], tolerance=1e-8)
    exact = [[sum(strip_series(100j * np.pi, p, at, terms=4000) for at in loads)] for p in probes]
    assert_within_estimate(solve(case), exact, 1e-8, floor=2e-9)


def test_an_impulse_spreads_over_an_endless_plate():
    load = {"point": (0.0, 0.5), "signal": {"shape": "hann", "duration": 0.002}}
    case = plate_case(ENDLESS, 1.0, [load], [(0.0, 0.5), (0.3, 0.9)], duration=0.02, step=5e-4)
    output = solve(case)
    struck = (np.arange(4000) + 0.5) * 5e-7
    since = np.maximum(output["time"][:, None] - struck, 1e-30)
    for history, r in zip(output["response"], (0.0, 0.5), strict=True):
        spread = 1 - 2 / np.pi * sici(r**2 / (4 * np.sqrt(D / MASS) * since))[0]
        exact = (spread * (since > 1e-30)) @ np.sin(np.pi * struck / 0.002) ** 2
        exact *= 5e-7 / (8 * np.sqrt(D * MASS))
        assert abs(history - exact).max() < 1e-3 * abs(exact).max()


def test_one_wavenumber_is_a_beam_of_rigidity_d():
    fixed = {"frequencies": [2.0, 40.0], "wavenumbers": {"period": 2.0, "count": 1}}
    output = solve(plate_case(SUPPORTED, WIDTH, [(0.0, 1.4)], [(7.0, 1.4)], **fixed))
    k = np.sqrt(2 * np.pi * output["frequency"] * np.sqrt(MASS / D))
    beam = (np.tan(1.4 * k) - np.tanh(1.4 * k)) / (4 * D * k**3)
    np.testing.assert_allclose(output["response"][0], beam / 2, rtol=1e-10)
    assert np.isnan(output["error_estimate"]).all()
    assert "no error control" in output.warnings[0]


def test_a_large_fixed_sum_nears_the_converged_one():
    probes = [(-1.0, 0.7), moment((-1.0, 0.7), "xy")]
    load = {"patch": ((0.0, 1.4), (0.3, 1.6)), "pressure": 1.0}
    options = {"material": {"loss_factor": 0.3}, "frequencies": [10.0], "tolerance": 1e-8}
    fixed, converged = (
        solve(plate_case(SUPPORTED, WIDTH, [load], probes, wavenumbers=grid, **options))
        for grid in ({"period": 150.0, "count": 2048}, None)
    )
    np.testing.assert_allclose(fixed["response"], converged["response"], rtol=1e-8)


@pytest.mark.parametrize(
    ("edges", "length", "frequency", "words"),
    [
        (SUPPORTED, None, CUT_ON, "a wave cuts on"),
        (SUPPORTED, WIDTH, 2 * CUT_ON, "resonates"),
        (ENDLESS, None, 0.0, "no static answer"),
        (("simply-supported", "free"), None, 0.0, "no static answer"),
    ],
)
def test_only_a_singular_frequency_gets_nan(edges, length, frequency, words):
    case = plate_case(edges, WIDTH, [(1, 1)], [(2, 2)], length, frequencies=[frequency, 5.0])
    output = solve(case)
    assert np.isnan(output["response"][0]).tolist() == [True, False]
    assert len(output.warnings) == 1
    assert words in output.warnings[0]


def test_a_value_lost_in_rounding_is_reported_and_its_error_is_bounded():
    probes = [(x, 1.0) for x in (1.0, 20.0, 25.0, 30.0, 100.0)]
    output = solve(plate_case(SUPPORTED, WIDTH, [(0.0, 0.5)], probes, frequencies=[0.0]))
    found, estimate = output["response"][:, 0], output["error_estimate"][:, 0]
    exact = np.array([strip_series(0, probe, (0.0, 0.5)) for probe in probes])
    assert (abs(found - exact) <= (estimate + 1e-10) * abs(found)).all()
    assert estimate[1] < 1e-4 < estimate[-1]
    assert '"p4" at 0 Hz, where the value is lost in rounding' in output.warnings[-1]


@pytest.mark.parametrize(
    ("load", "probe"),
    [
        ((0.4, 0.5), (0.3, 0.0)),
        ((0.4, 0.5), (1.1, 0.7)),
        ((0.4, 0.5), moment((0.3, 1.0), "yy")),
        ((0.0, 0.5), moment((0.0, 0.5), "xy")),
        ((0.4, 0.0), moment((0.4, 0.0), "yy")),
        ({"point": (0.4, 0.5), "amplitude": 0.0}, (0.4, 0.5)),
    ],
)
def test_what_a_support_or_an_edge_makes_zero_is_exactly_zero(load, probe):
    output = solve(plate_case(("clamped", "free"), 1.0, [load], [probe], 1.1, frequencies=[9.0]))
    assert (output["response"], output["error_estimate"], output.warnings) == (0, 0, [])


def test_a_probe_too_many_wavelengths_away_is_refused():
    with pytest.raises(InputError, match="wavelengths"):
        solve(plate_case(SUPPORTED, WIDTH, [(0, 1)], [(1e9, 1)], frequencies=[100.0]))
