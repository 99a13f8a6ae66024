"""The bundled waves in rods and beams, against closed forms and the waves of their equations."""

import numpy as np
import precise_energies
import wave_oracle as wave
from bundled import assert_near, bundled_case
from case_oracle import Frame, spelled_out
from fourier_oracle import history
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar
from textbook_sections import by_stiffness

TAU = 2 * np.pi


@bundled_case
def test_rod_echoes(tables, results):
    found = results.pop("pulse")
    # Each passage is a wave to the wall and its reflection, which the free end inverts.
    displacement = tension = 0
    for passage in range(6):
        for side in (-1, 1):
            share = (found.time - 2e-5 - (2 * passage + 1 + 0.3 * side) / 5000) / 1e-4
            phase, size = TAU * share.clip(0, 1), 50 * (-1) ** passage
            tension += size * (1 - np.cos(phase))
            displacement -= side * size * 5000 / 2e7 * 1e-4 * (phase - np.sin(phase)) / TAU
    assert_near(found.response, [displacement, tension], 1e-4)
    assert_near(found.reference, [displacement, tension], 1e-9)


@bundled_case
def test_beam_step_reflection(tables, results):
    def deflections(s):
        """At the source, halfway to the step, at the step, and beyond."""
        thin, thick = (wave.bending(tables, member, s) for member in tables["members"])
        parts = [([0, 1], wave.endless(thin, -1)), ([6, 7], wave.endless(thick, 1))]
        for first, A, length in (0, thin, 0.5), (2, thin, 0.5), (4, thick, 1.0):
            parts.append((range(first, first + 4), wave.piece(A, length)))
        return 10 * np.linalg.inv(wave.assembled(8, *parts))[:, ::2, 0].T

    echo, field = results.pop("echo"), results.pop("wave").displacement[..., 0]
    expected = history(deflections, echo.time, 0.016, 4e4, 14, tables["loads"][0]["signal"])
    assert_near(echo.response, expected[[0, 3]], 1e-3)
    assert_near(field[:, [0, 0, 1, 1], [0, 100, 0, 200]].T, expected, 1e-3)


@bundled_case
def test_cracked_beam(tables, results):
    def reflected(tables, hertz):
        """The shares of power (2, frequency) that come back and that go on."""
        member = tables["members"][0]
        states = wave.waves(A := wave.bending(tables, member, TAU * hertz * (1j + 1e-11)))[1]
        travelling = abs(wave.waves(A)[0].real).argsort()[:, :2]
        assert (np.sort(travelling) == [1, 2]).all()
        kink = np.eye(4)
        kink[1, 3] = 1 / member["releases"]["end"]["rz"]
        unknown = np.concatenate([states[..., :2], -kink @ states[..., 2:]], axis=2)
        amplitudes = np.linalg.solve(unknown, kink @ states[..., 1:2])[..., 0]
        deflections = abs(amplitudes * states[:, 0] / states[:, 0, 1:2])
        return deflections[:, [2, 1]].T ** 2

    crack, growth = results.pop("crack"), results.pop("growth")
    ports = [list(crack.outgoing).index(f"{side}: bending y") for side in ("left", "right")]
    assert crack.incident[0] == "left: bending y"
    assert_allclose(crack.power[0, ports, 1:], reflected(tables, crack.frequency[1:]), rtol=1e-7)
    expected = [reflected(tables.at(length=each), growth.frequency[1:]) for each in growth.length]
    assert_allclose(growth.power[:, 0, ports, 1:], expected, rtol=1e-7)
    # The case's closed form leaves out shear, so it holds for long waves.
    b = (12 * 2700 * (TAU * crack.frequency[1]) ** 2 / 70e9 / 0.01**2) ** 0.25 * 0.02 / 4
    assert_allclose(crack.power[0, ports[0], 1], b**2 / (b**2 + (1 + b) ** 2), rtol=2e-3)


def stretching(tables, member, s):
    """The state matrices (s, 2n, 2n) of a rod, whose energies are quadratic in s."""
    fields = ["ux", "lateral"] if "rod" in member else ["ux"]
    parts = member, by_stiffness(tables, member), tables["materials"][member["material"]]
    nodes, n = np.array([1.0, 2.0, 3.0]), len(fields)
    hessians = [precise_energies.energies(fields, 1e6 * x, *parts)[0].tolist() for x in nodes]
    series = np.linalg.solve(np.vander(nodes), np.array(hessians, complex).reshape(3, -1))
    H = (np.vander(s / 1e6, 3) @ series).reshape(-1, 2 * n, 2 * n)
    K0, K1, flexible = H[:, :n, :n], H[:, n:, :n], np.linalg.inv(H[:, n:, n:])
    return np.block([[-flexible @ K1, flexible], [K0 - K1.mT @ flexible @ K1, K1.mT @ flexible]])


@bundled_case
def test_hopkinson_bar(tables, results):
    def strains(s):
        bar, specimen = (stretching(tables, member, s) for member in tables["members"][1:3])
        striker = wave.piece(bar, 0.3)
        parts = [(range(4), striker), (range(2, 6), wave.piece(bar, 1.5))]
        parts += [([4, 6], wave.piece(specimen, 0.01)), (range(6, 10), wave.piece(bar, 0.99))]
        D = wave.assembled(10, *parts, ([8, 9], wave.endless(bar, 1)))
        # Left alone, the striker would fly on. Its nodes carry the forces that would stop that.
        load = np.zeros((len(s), 10, 1), complex)
        load[:, :4] = striker @ np.outer(12 / s**2, [1, 0, 1, 0])[..., None]
        moved = np.linalg.solve(D, load)
        gauges = (1.5, 0.75, moved[:, 2:6]), (0.99, 0.5, moved[:, 6:])
        return np.array([(bar @ wave.along(bar, L, x) @ ends)[:, 0, 0] for L, x, ends in gauges])

    gauges, field = results.pop("gauges"), results.pop("waves")
    expected = history(strains, gauges.time, 1.5e-3, 1.5e6, 11)
    assert_near(gauges.response, expected, 1e-3)
    assert_near(field.strain[:, 1, 30].ravel(), expected[0, ::10], 1e-2)
    plateau = (gauges.time > 0.18e-3) & (gauges.time < 0.25e-3)
    assert_allclose(gauges.response[0, plateau].mean(), -6 / np.sqrt(190e9 / 8000), rtol=0.01)


@bundled_case
def test_timoshenko_dispersion(tables, results):
    waves, bar = results.pop("waves"), by_stiffness(tables, tables["members"][0])
    square = (TAU * waves.frequency[1:]) ** 2
    expected = [bar["mass"] / bar["EA"] * square, bar["polar_inertia"] / bar["GJ"] * square]
    cut_ons = [0.0] * 4
    for EI, kGA, rotary in ("EIz", "kGAy", "rotary_inertia_z"), ("EIy", "kGAz", "rotary_inertia_y"):
        shear, turn = bar["mass"] / bar[kGA] * square, bar[rotary] / bar[EI] * square
        spread = np.sqrt((shear - turn) ** 2 / 4 + bar["mass"] / bar[EI] * square)
        expected += [(shear + turn) / 2 + spread, (shear + turn) / 2 - spread]
        cut_ons.append(np.sqrt(bar[kGA] / bar[rotary]) / TAU)
    found = waves.wavenumber[:, 1:] ** 2
    assert_allclose(np.sort(found, axis=0), np.sort(expected, axis=0), rtol=1e-9)
    assert_allclose(np.sort(waves.cut_on), cut_ons, rtol=1e-9)


@bundled_case
def test_resonator_beam(tables, results):
    bands, shapes, sizing = (results.pop(name) for name in ("bands", "shapes", "sizing"))
    regular = ~np.isin(bands.frequency, [0, 400])
    s = 1j * TAU * bands.frequency[regular]
    jump = np.tile(np.eye(4, dtype=complex), (len(s), 1, 1))
    jump[:, 2, 0] = 0.03 * s * s / (1 + (s / (TAU * 400)) ** 2)
    cell = wave.carried(wave.bending(tables, tables["members"][0], s), 0.1) @ jump
    # The cell's eigenvalues are exp(±μ) for two waves, so two traces give both.
    for power in (1, 2):
        found = 2 * np.cosh(power * bands.propagation_constant[:, regular]).sum(axis=0)
        expected = np.trace(np.linalg.matrix_power(cell, power), axis1=1, axis2=2)
        assert_allclose(found, expected, rtol=1e-8, atol=1e-8)

    frame = Frame(tables)
    expected = [frame.bloch_frequencies(phase, 3) for phase in shapes.phase[1:]]
    assert_allclose(shapes.frequency[1:], expected, rtol=1e-7)

    def gaps(tables):
        frame = Frame(tables, 10)
        first, second, third = frame.bloch_frequencies([np.pi], 3)
        # Rotary inertia makes the second band dip a little before it rises.
        dip = minimize_scalar(lambda phase: frame.bloch_frequencies([phase], 2)[1], bounds=(0, 1))
        return [[first, dip.fun], [second, third]]

    assert_allclose(bands.gap, gaps(tables), rtol=1e-7)
    expected = [gaps(tables.at(mass=mass)) for mass in sizing.mass[::9]]
    assert_allclose(sizing.gap[::9], expected, rtol=1e-7)


@bundled_case
def test_railway_track(tables, results):
    pad, ballast = tables["springs"]

    def deflections(s):
        """(load, probe, s), for a unit force at midspan and above a sleeper."""
        soft, firm = (spring["stiffness"] + s * spring["damping"] for spring in (pad, ballast))
        seat = np.tile(np.eye(4, dtype=complex), (len(s), 1, 1))
        seat[:, 2, 0] = 1 / (1 / soft + 1 / (firm + 150 * s * s))
        half = wave.carried(wave.bending(tables, tables["members"][0], s), 0.3)
        # Bloch's waves at midspan. Those that shrink from bay to bay go right.
        growth, states = np.linalg.eig(half @ seat @ half)
        order = np.argsort(abs(growth))
        growth = np.take_along_axis(growth, order, 1)[:, :2]
        states = np.take_along_axis(states, order[:, None], 2)
        jumps = -np.stack([np.tile(np.eye(4)[2], (len(s), 1)), half[..., 2]], axis=2)
        amplitudes = np.linalg.solve(states, jumps)[:, :2]
        middle = states[..., :2] @ amplitudes
        far = states[..., :2] * growth[:, None] ** 10 @ amplitudes
        # The seat lies behind a force at midspan, where the state is that before its jump.
        above = np.linalg.solve(half, middle - jumps * [1, 0])
        return np.array([middle[:, 0], above[:, 0], far[:, 0]]).transpose(2, 0, 1)

    found, blow = results.pop("receptance"), results.pop("blow")
    assert_near(found.response, deflections(1j * TAU * found.frequency), 1e-8)
    signal = tables["loads"][2]["signal"]
    expected = history(lambda s: -1e4 * deflections(s)[0], blow.time, 0.4, 1e4, signal=signal)
    assert_near(blow.response[0], expected, 1e-3)
    # The peak at midspan is the mode of one bay on pins.
    bay = spelled_out(tables)["sections"]["rail"]
    EI, kGA, mass, rotary = (bay[key] for key in ("EIz", "kGAy", "mass", "rotary_inertia_z"))
    k = np.pi / 0.6
    middle = mass * (EI * k**2 + kGA) + rotary * kGA * k**2
    pinned = np.roots([mass * rotary, -middle, EI * kGA * k**4]).min() ** 0.5 / TAU
    near = abs(found.frequency - pinned) < 200
    assert_allclose(found.frequency[near][abs(found.response[0, 0, near]).argmax()], pinned, 0.01)
