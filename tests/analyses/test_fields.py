"""Whole fields of frames and plates, against closed forms and against probes."""

import numpy as np
import plate_problems as plates
import pytest
from finite_models import DOFS, STEEL, cantilever
from integrated_member import integrate_cantilever
from numpy.testing import assert_allclose
from plate_problems import ENDLESS, MASS, SUPPORTED, D, plate_case
from scipy.integrate import quad_vec
from scipy.special import hankel2, kv, sici
from solving import solve
from strip_ritz import Ritz
from time_problems import miss

import spectral
from spectral import analytic
from spectral.analyses import field
from spectral.analyses.fields import field_history

EA, EI = STEEL["E"] * 0.05 * 0.08, STEEL["E"] * 0.05 * 0.08**3 / 12
PER_LENGTH = STEEL["density"] * 0.05 * 0.08


def hann(duration, **more):
    return {"shape": "hann", "duration": duration, **more}


def assert_holds(output, found, expected):
    """The error is within the tolerance, and is not hidden by the estimate."""
    assert not output.warnings
    error = abs(found - expected).max() / output["peak"].max()
    assert error <= max(output["error_estimate"], 0.05 * output.attrs["tolerance"])
    assert output["error_estimate"] <= output.attrs["tolerance"]


@pytest.mark.parametrize("loss", [0, 0.05])
def test_operating_shapes_of_a_cantilever(loss):
    tables = cantilever(theory="euler", damping={"loss_factor": loss})
    tables["loads"] = [{"member": "m", "at": 1.23, "dof": "uy", "amplitude": 3.0}]
    hertz = [0, 7, 430, 61_000]
    output = solve(tables, type="field", frequencies=hertz, points=9)
    beam = analytic.EulerBeam(EI, PER_LENGTH, 2.0, ("clamped", "free"), loss_factor=loss)
    assert list(output["dof"]) == ["ux", "uy", "rz"]
    for dof, quantity in ((1, "displacement"), (2, "rotation")):
        places = output["position"][0, 1:, 0]
        expected = np.transpose([3 * beam.receptance(hertz, x, 1.23, quantity) for x in places])
        assert_allclose(output["displacement"][:, 0, 1:, dof], expected, rtol=1e-8)
    assert not output.warnings


def test_a_skew_channel_under_a_spread_load_and_ground_motion():
    axes = np.linalg.qr(np.array([[2.0, 1, 0], [1, -1, 3], [2, 0.5, 1]]))[0].T
    axes[2] = np.cross(*axes[:2])
    straight = cantilever(space=True, section="channel")
    tables = cantilever(space=True, section="channel", orientation=list(axes[1]))
    tables["nodes"]["b"] = list(2 * axes[0])
    tables["loads"] = [{"member": "m", "dof": "uy", "per_length": 5.0}, {"ground": "uz"}]
    output = solve(tables, type="field", frequencies=[55], points=4)
    uniform, ground = (np.append(part, [0, 0, 0]) for part in (5 * axes[:, 1], axes[:, 2]))
    for point, at in enumerate(np.linspace(0, 2, 4)[1:-1], 1):
        local = np.ravel(integrate_cantilever(straight, 55, at, 0, uniform, ground))[:6]
        expected = (local.reshape(2, 3) @ axes).ravel()
        assert_allclose(output["displacement"][0, 0, point], expected, rtol=1e-6)
        assert_allclose(output["position"][0, point], at * axes[0])


def mixed_frame():
    """Exact, meshed, hinged, coupled and truss members in space, under two signals."""
    tables = cantilever(space=True, damping={"rayleigh": {"alpha": 3.0, "beta": 2e-5}})
    tables["nodes"] |= {"c": [2.0, 1.0, 0.5], "d": [0.5, 1.5, 1.0]}
    tables["members"] += [
        {"name": "n", "nodes": ["c", "b"], "section": "channel"},
        {"name": "o", "nodes": ["c", "d"], "section": "thin", "elements": 3, "hinges": ["end"]},
        {"name": "p", "nodes": ["a", "c"], "section": "thin", "theory": "truss"},
    ]
    tables["members"] = [member | {"material": "steel"} for member in tables["members"]]
    tables["supports"]["d"] = "clamped"
    tables["loads"] = [
        {"member": "o", "at": 0.7, "dof": "uz", "signal": hann(0.01)},
        {"member": "n", "dof": "ux", "per_length": 4.0, "signal": hann(0.02, delay=0.005)},
    ]
    tables["probes"] = []
    for member in tables["members"]:
        at = 0.75 * np.linalg.norm(np.subtract(*(tables["nodes"][n] for n in member["nodes"])))
        place = {"member": member["name"], "at": at}
        tables["probes"] += [place | {"name": member["name"] + u, "dof": u} for u in DOFS[:3]]
    return tables


def test_a_mixed_frame_agrees_with_its_probes():
    tables, hertz = mixed_frame(), {"frequencies": [0, 33, 900]}
    steady = solve(tables, type="field", points=5, **hertz)["displacement"][:, :, 3, :3]
    probes = solve(tables, type="frequency_response", **hertz)["response"]
    assert_allclose(steady.reshape(3, -1).T, probes, rtol=1e-7)
    times = {"duration": 0.04, "step": 1e-3}
    output = solve(tables, threads=2, type="field", points=5, **times)
    probes = solve(tables, type="time_response", tolerance=1e-6, **times)["response"]
    assert_holds(output, output["displacement"][:, :, 3, :3].reshape(41, -1).T, probes)


@pytest.mark.parametrize("shape", ["hann", "step"])
def test_echoes_in_an_undamped_rod_do_not_wrap_round(shape):
    signal = hann(2e-4) if shape == "hann" else {"shape": "step"}
    tables = cantilever() | {
        "dofs": ["ux"],
        "loads": [{"node": "b", "dof": "ux", "signal": signal}],
    }
    output = solve(tables, type="field", duration=3e-3, step=2e-5, points=11)
    speed, x, time = (EA / PER_LENGTH) ** 0.5, np.linspace(0, 2, 11), output["time"][:, None]

    def impulse(t):
        acting = t.clip(0, 2e-4 if shape == "hann" else None)
        return (
            acting if shape == "step" else acting / 2 - np.sin(np.pi * 1e4 * acting) / np.pi / 2e4
        )

    echoes = sum(
        (-1) ** n * side * impulse(time - (2 + 4 * n - side * x) / speed)
        for n in range(5)
        for side in (1, -1)
    )
    assert_holds(output, output["displacement"][:, 0, :, 0], speed / EA * echoes)


@pytest.mark.parametrize(
    ("ends", "loss"), [(("clamped", "free"), 0), (("clamped", "free"), 0.1), (("free", "free"), 0)]
)
def test_a_struck_beam(ends, loss):
    tables = cantilever(theory="euler", damping={"loss_factor": loss})
    tables["supports"] = {"a": "clamped"} if "clamped" in ends else {}
    tables["loads"] = [{"member": "m", "at": 1.3, "dof": "uy", "signal": hann(2e-3, delay=1e-3)}]
    output = solve(tables, type="field", duration=0.03, step=3e-4, points=5, tolerance=1e-4)
    beam = analytic.EulerBeam(EI, PER_LENGTH, 2.0, ends, loss_factor=loss)
    pulse = analytic.Pulse.hann(2e-3, delay=1e-3)
    expected = [beam.response(output["time"], pulse, x, 1.3).values for x in (0.5, 1, 1.5, 2)]
    assert_holds(output, output["displacement"][:, 0, 1:, 1].T, expected)


def test_a_free_beam_has_no_static_field():
    tables = cantilever() | {"supports": {}, "loads": [{"node": "b", "dof": "uy"}]}
    output = solve(tables, type="field", frequencies=[0, 10], points=3)
    assert np.isnan(output["displacement"][0]).all() and np.isnan(output["error_estimate"][0])
    assert np.isfinite(output["displacement"][1]).all()
    assert "0 Hz" in output.warnings[0]


def test_a_field_that_cannot_converge_says_so(monkeypatch):
    """An impulse sends a jump along a rod."""
    monkeypatch.setattr(field_history, "_EFFORT", 0.02)
    load = {"node": "b", "dof": "ux", "signal": {"shape": "impulse"}}
    tables = cantilever() | {"dofs": ["ux"], "loads": [load]}
    trip = 2 / (EA / PER_LENGTH) ** 0.5
    output = solve(tables, type="field", duration=2 * trip, step=trip / 10.00001, points=3)
    assert output["error_estimate"] > 1e-3
    assert "not met" in output.warnings[0]


def plate_field(edges, panels, loads, x, y, length=None, material=None, **keys):
    keys |= {"type": "field", "x": list(x), "y": list(y)}
    return plates.solve(plate_case(edges, panels, loads, [], length, material, **keys))


@pytest.mark.parametrize("loss", [0, 0.05])
def test_rings_in_an_endless_plate_are_outgoing_far_away(loss):
    x, y, hertz = np.array([-40, -0.3, 0.1, 0.11, 7]), np.array([0, 0.4, 0.77, 1]), [3, 800]
    material = {"loss_factor": loss}
    output = plate_field(ENDLESS, 1.0, [(0.1, 0.4)], x, y, None, material, frequencies=hertz)
    rigidity, r = D * (1 + 1j * loss), np.hypot(x[:, None] - 0.1, y - 0.4) + 1e-12
    for found, frequency in zip(output["deflection"], hertz, strict=True):
        k = (MASS * (2 * np.pi * frequency) ** 2 / rigidity) ** 0.25
        expected = (-1j * hankel2(0, k * r) - 2 / np.pi * kv(0, k * r)) / (8 * rigidity * k**2)
        assert miss(found, expected) < 1e-5
    assert not output.warnings


@pytest.mark.sampled(3)
@pytest.mark.parametrize("loss", [0, 0.03])
@pytest.mark.parametrize("length", [None, 4.0])
def test_supported_strips_and_rectangles(length, loss):
    x, y, load, material = [0.3, 1.5, 3.9], [0.2, 1.1, 2.0], (1.5, 1.1), {"loss_factor": loss}
    plate = analytic.SimplySupportedStrip(D, MASS, 2.8, loss_factor=loss)
    if length:
        plate = analytic.SimplySupportedPlate(D, MASS, length, 2.8, loss_factor=loss)
    hertz, model = [0, 9, 250], (SUPPORTED, 2.8, [{"point": load, "signal": hann(0.02)}], x, y)
    output = plate_field(*model, length, material, frequencies=hertz, tolerance=1e-7)
    expected = np.array([[plate.receptance(hertz, (a, b), load) for b in y] for a in x])
    assert_allclose(output["deflection"], np.moveaxis(expected, 2, 0), rtol=1e-6)
    assert_allclose(output["peak"], abs(expected).max(axis=(0, 1)), rtol=1e-6)

    output = plate_field(*model, length, material, duration=0.2, step=0.004)
    pulse, places = analytic.Pulse.hann(0.02), zip(x, y, strict=True)
    expected = [plate.response(output["time"], pulse, at, load, tolerance=1e-5) for at in places]
    found = output["deflection"].diagonal(axis1=1, axis2=2).T
    assert_holds(output, found, [each.values for each in expected])


def test_a_pulse_spreads_in_an_undamped_endless_plate():
    """An impulse leaves (π/2 − Si(r²/4ct))/4π√(Dm), with c = √(D/m)."""
    x, y = np.array([0, 0.5, -2, 30]), np.array([0.5, 1])
    load = {"point": (0, 0.5), "signal": hann(0.01)}
    output = plate_field(ENDLESS, 1.0, [load], x, y, duration=0.05, step=0.005)
    square = x[:, None] ** 2 + (y - 0.5) ** 2

    def acting(t, since):
        pushed = np.sin(np.pi * (t - since) / 0.01) ** 2
        return pushed * (np.pi / 2 - sici(square / (4 * (D / MASS) ** 0.5 * since))[0])

    expected = [
        quad_vec(lambda since, t=t: acting(t, since), max(t - 0.01, 0), t, epsrel=1e-6, limit=400)[
            0
        ]
        for t in output["time"][1:]
    ]
    scale = 4 * np.pi * (D * MASS) ** 0.5
    assert_holds(output, output["deflection"][1:], np.array(expected) / scale)


@pytest.mark.sampled(2)
@pytest.mark.parametrize("length", [None, 1.5])
def test_a_stepped_plate_under_a_patch_against_a_ritz_solution(length):
    model = (("clamped", "free"), [(0.6, 0.004), (0.4, 0.008)])
    loads = [{"patch": ((0.1, 0.5), (0.3, 0.7)), "pressure": 40.0}, (0.2, 0.2)]
    x, y = [1.3, 0.8], [1.0, 0.33, 0.6]
    output = plate_field(*model, loads, x, y, length, frequencies=[40, 300], tolerance=1e-6)
    probes = [(a, b) for a in x for b in y]
    expected = Ritz(plate_case(*model, loads, probes, length, frequencies=[40, 300])).response()
    assert_allclose(output["deflection"].reshape(2, -1).T, expected, rtol=1e-5)


@pytest.mark.parametrize("keys", [{"frequencies": [5, 60, 300]}, {"duration": 0.02, "step": 0.002}])
def test_blocks_and_chunks_leave_no_seam(keys, tmp_path, monkeypatch):
    grid = {"x": {"start": 0, "stop": 2, "count": 7}, "y": {"start": 0, "stop": 1, "count": 5}}
    load = {"point": (0.4, 0.3), "signal": hann(0.01)}
    keys = keys | grid | {"type": "field"}
    case = plate_case(("clamped", "free"), 1.0, [load], [], 2.0, **keys)
    whole = plates.solve(case)
    monkeypatch.setattr(field, "_BLOCK", 4)
    monkeypatch.setattr(field, "ROOM", 8)
    monkeypatch.setattr(field_history, "ROOM", 500)
    parts = spectral.run(case, output=tmp_path / "parts.h5", threads=1)["it"]
    assert miss(parts.deflection, whole["deflection"]) < 1e-3
    assert miss(parts.peak, whole["peak"]) < 1e-3
