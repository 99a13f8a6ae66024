"""The bundled plates and walls, against series, Ritz solutions and finite strips."""

import numpy as np
import pytest
from bundled import assert_near, bundled_case
from finite_strips import FiniteStrips
from fourier_oracle import history, rms
from numpy.testing import assert_allclose
from scipy.optimize import brentq, minimize_scalar
from scipy.signal import hilbert
from scipy.special import kv
from strip_ritz import Levy, Ritz

import spectral as sp

TAU = 2 * np.pi


def bare(tables, **more):
    """The plate alone, as the Ritz solutions read it."""
    return sp.Case(materials=tables["materials"], plate=tables["plate"], **more)


def rigidity_and_mass(tables):
    (material,), (panel,) = tables["materials"].values(), tables["plate"]["panels"]
    h = panel["thickness"]
    return material["E"] * h**3 / (12 * (1 - material["nu"] ** 2)), material["density"] * h


@bundled_case
def test_levy_plate_modes(tables, results):
    hertz, (D, mass) = results.pop("modes").frequency, rigidity_and_mass(tables)
    assert_allclose(hertz, Levy(bare(tables), 8, degree=22).frequencies(12), rtol=1e-9)
    # Leissa, "Vibration of Plates", NASA SP-160.
    published = [12.69, 33.06, 41.70, 63.01, 72.40, 90.61]
    assert_allclose(TAU * hertz[:6] * np.sqrt(mass / D), published, atol=0.01, rtol=0)


@bundled_case
def test_plate_rectangle(tables, results):
    frf, impact, (load,) = results.pop("frf"), results.pop("impact"), tables["loads"]
    plate = Levy(bare(tables), 300, [1.1], 20)
    products = np.array([plate.at(p["point"]) for p in tables["probes"]]) * plate.at(load["point"])
    products *= load["amplitude"]
    assert_near(frf.response, plate.summed(products, 1j * TAU * frf.frequency), 1e-5)
    expected = history(lambda s: plate.summed(products, s), impact.time, 30, 250, 0, load["signal"])
    assert_near(impact.response, expected, 1e-3)
    assert frf.reference_error.max() < 1e-6
    assert impact.reference_error.max() < 1e-3


@pytest.mark.slow
@bundled_case
def test_stepped_plate(tables, results):
    frf, impact, (load,) = results.pop("frf"), results.pop("impact"), tables["loads"]
    plate, material = Levy(bare(tables), 200, [0.28, 0.32], 20), tables["materials"]["aluminium"]
    points, nu = [probe["point"] for probe in tables["probes"]], material["nu"]
    rows = [plate.at(point) for point in points[:2]]
    for point, h in zip(points[2:], (0.01, 0.004), strict=True):
        curvature = plate.at(point, (0, 2)) + nu * plate.at(point, (2, 0))
        rows.append(-material["E"] / (1 - nu**2) * h / 2 * curvature)
    products = np.array(rows) * load["pressure"] * plate.over(load["patch"])

    def readings(s):
        lossy = np.outer([0, 0, 1, 1], material["loss_factor"] * (s != 0))
        return plate.summed(products, s) * (1 + 1j * lossy)

    assert_near(frf.response, readings(1j * TAU * frf.frequency), 1e-6)
    assert_near(impact.response, history(readings, impact.time, 16, 1200, 0, load["signal"]), 1e-3)


@bundled_case
def test_board_on_shaker(tables, results):
    (transformer, damper), (post, tuned) = tables["masses"], tables["springs"]
    points = [each["point"] for each in (transformer, post, tuned)]
    plate = Levy(bare(tables), 500, [y for _, y in points], 20)
    rows = np.array([*map(plate.at, points), -0.8e-3 * plate.at((0.06, 0), (0, 2))])
    # The edge is far from every point, so short waves add nothing there but the Ritz shapes' error.
    rows[3].reshape(len(plate.k), -1)[40:] = 0
    products = rows[:, None] * np.array([*rows[:3], -plate.weight()])

    def attached(s, damping):
        """The dynamic stiffness (s, 3) at each point, and the share of its motion that the damper
        follows."""
        spring = tuned["stiffness"] + damping * s
        follows = spring / (spring + damper["mass"] * s * s)
        parts = transformer["mass"] * s * s, post["stiffness"], damper["mass"] * s * s * follows
        return np.transpose(np.broadcast_arrays(*parts)), follows

    def readings(s):
        H = plate.summed(products, s).transpose(2, 0, 1)
        Z, follows = attached(s, tuned["damping"])
        inertia = -np.transpose([transformer["mass"] + 0 * s, 0 * s, damper["mass"] * follows])
        unrestrained = H[..., 3] + np.einsum("spq,sq->sp", H[..., :3], inertia)
        w = np.linalg.solve(np.eye(3) + H[:, :3, :3] * Z[:, None], unrestrained[:, :3, None])[
            ..., 0
        ]
        strain = unrestrained[:, 3] - (H[:, 3, :3] * Z * w).sum(axis=1)
        return np.array([1 + s * s * w[:, 0], follows * w[:, 2] - (1 - follows) / s**2, strain])

    def count_below(hertz):
        """By Sylvester's law of inertia, from the bare plate's modes and the held damper's."""
        s = 1j * TAU * hertz
        H, Z = plate.summed(products[:3, :3], s, False).real.T, attached(s, 0)[0].real
        added = np.linalg.eigvalsh(H + np.eye(3) / Z[:, None]) > 0
        apart = [*plate.frequencies(30), np.sqrt(tuned["stiffness"] / damper["mass"]) / TAU]
        return (apart < hertz[:, None]).sum(axis=1) + added.sum(axis=1) - (Z > 0).sum(axis=1)

    hertz = results.pop("modes").frequency
    assert count_below(hertz * (1 - 2e-5)).tolist() == [0, 1, 2, 3, 4, 5]
    assert count_below(hertz * (1 + 2e-5)).tolist() == [1, 2, 3, 4, 5, 6]
    found = results.pop("transmissibility")
    assert_near(found.response[0], readings(1j * TAU * found.frequency), 2e-4)
    psd = tables["analyses"]["random"]["psd"]["shaker"]
    assert_allclose(results.pop("random").rms, rms(readings, psd), rtol=2e-4)


def strip_terms(tables, s, y, terms):
    """Of the sines across a strip that a force at its centre drives: their wavenumbers (term, 1),
    their weights (term, s) at `y` over D, and the square of the free wavenumber (s,)."""
    (D, mass), (load,), width = rigidity_and_mass(tables), tables["loads"], 2.8
    D *= 1 + 1j * tables["materials"]["aluminium"]["loss_factor"] * (s != 0)
    q = np.arange(1, 2 * terms, 2)[:, None] * np.pi / width
    weights = load["amplitude"] * 2 / width * np.sin(q * load["point"][1]) * np.sin(q * y) / D
    return q, weights, np.sqrt(-mass * s * s / D)


def strip_deflection(tables, s, point, terms):
    """Each sine is an endless beam, with a wave and a near field."""
    q, weights, free = strip_terms(tables, np.where(s == 0, 1e-3, s), point[1], terms)
    a, b = np.sqrt(q * q - free), np.sqrt(q * q + free)
    fading = np.exp(-a * point[0]) / a - np.exp(-b * point[0]) / b
    lossless = np.where(s == 0, 1 + 1j * tables["materials"]["aluminium"]["loss_factor"], 1)
    return (weights * fading / (4 * free)).sum(axis=0) * lossless


@pytest.mark.slow
@bundled_case
def test_plate_strip(tables, results):
    def deflections(s, terms=40):
        return np.array([strip_deflection(tables, s, p["point"], terms) for p in tables["probes"]])

    frf, impact = results.pop("frf"), results.pop("impact")
    assert_near(frf.response[:, ::5], deflections(1j * TAU * frf.frequency[::5], 600), 1e-6)
    expected = history(deflections, impact.time, 64, 300, signal=tables["loads"][0]["signal"])
    assert_near(impact.response, expected, 1e-3)


@bundled_case
def test_wavenumber_sums(tables, results):
    converged = results.pop("converged")
    s = 1j * TAU * converged.frequency[::16]
    assert_near(converged.response[0, ::16], strip_deflection(tables, s, (0, 1.4), 600), 1e-6)
    q, weights, free = strip_terms(tables, s, 1.4, 400)
    for name in ("sum_of_128", "sum_of_16", "beam"):
        period, count = map(tables["analyses"][name]["wavenumbers"].get, ("period", "count"))
        every_k = TAU * np.fft.fftfreq(count, period / count)
        expected = sum(weights / ((k * k + q * q) ** 2 - free**2) for k in every_k).sum(axis=0)
        assert_near((found := results.pop(name).response)[0, ::16], expected / period, 1e-7)
    assert_allclose(found[0, 0], 100 * 2.8**3 / (48 * rigidity_and_mass(tables)[0]), rtol=1e-9)


@bundled_case
def test_strip_dispersion(tables, results):
    waves, (D, mass) = results.pop("waves"), rigidity_and_mass(tables)
    across = (np.arange(1, 7) * np.pi / 2.8) ** 2
    assert_allclose(waves.cut_on, across * np.sqrt(D / mass) / TAU, rtol=1e-9)
    squares = TAU * waves.frequency * np.sqrt(mass / D) - across[:, None]
    assert_allclose(waves.propagating, squares > 0)
    assert_allclose(waves.wavenumber[squares > 0] ** 2, squares[squares > 0], rtol=1e-7)
    speed = 2 * np.sqrt(D / mass * squares[squares > 0])
    assert_allclose(waves.group_speed[squares > 0], speed, rtol=1e-5)


@pytest.mark.slow
@bundled_case
def test_plate_wavefield(tables, results):
    steady, wave, (load,) = results.pop("steady"), results.pop("wave"), tables["loads"]
    # The load is at x[30], and the field is the same to both sides of it.
    i, j = np.array([(45, 15), (55, 25), (60, 40), (50, 50)]).T
    points = np.transpose([steady.x[i], steady.y[j]]).tolist()
    probes = [{"name": str(point), "point": point} for point in points]
    ritz = Ritz(bare(tables, loads=[load], probes=probes), degree=18)

    def deflections(s):
        return np.transpose([ritz(each) for each in s])

    in_time = history(deflections, wave.time, 0.015, 4000, 9, load["signal"])
    in_frequency = deflections(1j * TAU * steady.frequency)
    for side in (i, 60 - i):
        assert_near(steady.deflection[:, side, j], in_frequency.T, 1e-5)
        assert_near(wave.deflection[:, side, j].T, in_time, 1e-3, axis=None)


@bundled_case
def test_lamb_burst(tables, results):
    burst, (D, mass) = results.pop("burst"), rigidity_and_mass(tables)
    (E, nu, density), h, radii = (70e9, 0.33, 2700), 2e-3, np.array([0.1, 0.3])
    S = 5 / 6 * E / (2 + 2 * nu) * h

    def deflections(s):
        """Mindlin's receptance in k² has two poles, each of which is a cylindrical wave."""
        turning = S + mass * h * h / 12 * s * s
        half_sum = (mass * s * s / S + (turning - S) / D) / 2
        spread = np.sqrt(half_sum**2 - mass * s * s * turning / (S * D))
        return sum(
            (turning - D * z) / (TAU * S * D * (other - z)) * kv(0, np.outer(radii, np.sqrt(z)))
            for z, other in (half_sum + np.outer([1, -1], spread))[[[0, 1], [1, 0]]]
        )

    expected = history(deflections, burst.time, 8e-4, 2e6, 14, tables["loads"][0]["signal"])
    assert_near(burst.response, expected, 1e-3)

    shear = np.sqrt(E / (2 + 2 * nu) / density)
    dilatation = shear * np.sqrt((2 - 2 * nu) / (1 - 2 * nu))

    def lambs_a0(omega):
        def rayleigh_lamb(k):
            p, q = (np.sqrt(k * k - (omega / speed) ** 2) for speed in (dilatation, shear))
            return (k * k + q * q) ** 2 * np.tanh(p * h / 2) - 4 * k * k * p * q * np.tanh(
                q * h / 2
            )

        return brentq(rayleigh_lamb, 1.1 * omega / shear, 5 * omega / shear)

    slowness = (lambs_a0(TAU * 200.1e3) - lambs_a0(TAU * 199.9e3)) / (TAU * 200)
    arrival = burst.time[abs(hilbert(burst.response)).argmax(axis=1)] - 2.5 / 200e3
    assert_allclose(arrival, slowness * radii, rtol=0.03)


@bundled_case
def test_box_dispersion(tables, results):
    waves, strips = results.pop("waves"), FiniteStrips(tables, 12)
    cut_ons = strips.frequencies(0.0, endless=True)
    assert (cut_ons[:4] < 1).all()
    assert (waves.cut_on[:4] == 0).all()
    # A curve that first falls is two branches, which both start at its lowest point.
    for curve, hertz in enumerate(np.unique(waves.cut_on[4:]), 4):
        lowest = minimize_scalar(
            lambda k, n=curve: strips.frequencies(k, True)[n],
            bounds=(0, 9),
            options={"xatol": 1e-3},
        )
        assert_allclose(hertz, min(lowest.fun, cut_ons[curve]), rtol=1e-7)
    for column in (7, 40, 100):
        hertz, travelling = waves.frequency[column], waves.propagating[:, column] > 0
        for k in waves.wavenumber[travelling, column].real:
            assert abs(strips.frequencies(abs(k), endless=True) / hertz - 1).min() < 1e-6
        # Each curve that starts below this frequency crosses it once more upwards than downwards.
        forward = np.sign(waves.group_speed * waves.wavenumber.real)[travelling, column]
        assert forward.sum() == (cut_ons < hertz).sum()


@bundled_case
def test_stiffened_panel(tables, results):
    ends = {
        wall["name"]: "-".join(wall["nodes"]) for wall in tables["plate"]["walls"] if "name" in wall
    }
    for item in (*tables["loads"], *tables["probes"]):
        item |= {"wall": ends[item["wall"]]} if "wall" in item else {}
    strips, frf, field = FiniteStrips(tables, 12), results.pop("frf"), results.pop("shapes")
    assert_allclose(results.pop("modes").frequency, strips.modes(9, 6)[0], rtol=1e-7)
    expected = [strips.response(hertz, 40) for hertz in frf.frequency[::80]]
    assert_allclose(frf.response[:, ::80].T, expected, rtol=1e-4)
    # The tip of the tall blade, at x = 0.5 m.
    expected = [strips.response(hertz, 40)[0] for hertz in field.frequency]
    assert_allclose(field.read("displacement", dof="uy")[:, -1, 25, -1], expected, rtol=1e-3)
