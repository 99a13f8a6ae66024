"""Forces that travel along members, and loads that vary along them."""

import numpy as np
import pytest

import spectral as sp
from spectral.analyses.structure import loaded_structure
from spectral.context import Context, Resolution
from spectral.model.geometry import member_axes

pytestmark = pytest.mark.filterwarnings("error::spectral.SpectralWarning")

SPAN, EI, MASS, ALPHA, BETA = 24.0, 9e9, 4000.0, 0.5, 1e-4
TIMES = {"type": "time_response", "duration": 2.0, "step": 0.01}


def bridge(loads, reverse=(), analysis=TIMES, **member):
    """A simply supported span in three members, of which some are drawn from right to left."""
    nodes = {"a": [0, 0], "b": [7, 0], "c": [15, 0], "d": [SPAN, 0]}
    members = [
        {"name": name, "nodes": list(name[:: -1 if name in reverse else 1])}
        | {"section": "s", "material": "m", "theory": "euler"}
        | member
        for name in ("ab", "bc", "cd")
    ]
    place = {"member": "bc", "at": 4.0}
    return sp.Case(
        dofs=["uy", "rz"],
        accept=["theory_range"],
        parameters={"v": 40.0},
        materials={"m": {"rayleigh": {"alpha": ALPHA, "beta": BETA}}},
        sections={"s": {"EIz": EI, "mass": MASS}},
        nodes=nodes,
        members=members,
        supports={"a": ["uy"], "d": ["uy"]},
        loads=loads,
        probes=[
            {"name": "w", "dof": "uy"} | place,
            {"name": "a", "dof": "uy", "quantity": "acceleration"} | place,
        ],
        analyses={"run": analysis},
    )


def crossing(time, speed, hertz=None, until=np.inf):
    """Deflection and acceleration at x = 11 m under a unit force, by the series of sine modes.

    Each mode is an oscillator under a sum of exponentials, which stop when the force leaves.
    """
    n = np.arange(1, 150)[:, None]
    omega, passing = (n * np.pi / SPAN) ** 2 * np.sqrt(EI / MASS), n * np.pi * speed / SPAN
    damping = ALPHA + BETA * omega**2
    roots = (
        -damping / 2 + np.sqrt(damping**2 / 4 - omega**2 + 0j) * np.array([1, -1])[:, None, None]
    )
    tones = [(1, 0)] if hertz is None else [(k / 2j, 2j * np.pi * hertz * k) for k in (1, -1)]
    terms = [(c * k / 2j, rate + 1j * k * passing) for c, rate in tones for k in (1, -1)]
    end, total = min(SPAN / speed, until), np.zeros((2, len(time)))
    for start, sign in ((0.0, 1), (end, -1)):
        t = np.maximum(time - start, 0)
        for weight, rate in terms:
            poles = [rate, *roots]
            for i, pole in enumerate(poles):
                residue = 1 / np.prod(
                    [pole - other for other in poles[:i] + poles[i + 1 :]], axis=0
                )
                part = sign * weight * np.exp(rate * start) * residue * np.exp(pole * t) * (t > 0)
                part *= 2 / (MASS * SPAN) * np.sin(n * np.pi * 11 / SPAN)
                total += [part.sum(axis=0).real, (part * pole**2).sum(axis=0).real]
    return total


def assert_honest(result, expected, tolerance=1e-3):
    error = abs(result["response"] - expected).max(axis=1) / abs(expected).max(axis=1)
    assert (error < tolerance).all()
    assert (error < 1.5 * result["error_estimate"] + 1e-6).all()


@pytest.mark.parametrize("reverse", [(), ("ab",), ("bc", "cd"), ("ab", "bc", "cd")])
def test_a_force_crosses_members_however_they_are_drawn(reverse):
    load = {"path": ["ab", "bc", "cd"], "speed": "144 km/h", "dof": "uy", "amplitude": "-90 kN"}
    result = sp.run(bridge([load], reverse))["run"]
    assert_honest(result, -9e4 * crossing(result["time"], 40.0))


@pytest.mark.parametrize("cycles", [None, 9.25])
def test_a_walker_has_a_weight_and_a_harmonic(cycles):
    way = {"path": ["ab", "bc", "cd"], "speed": 1.6, "dof": "uy"}
    step = {"shape": "sine", "frequency": 2.05, "cycles": cycles, "delay": 0.5}
    loads = [way | {"amplitude": -700.0}, way | {"amplitude": 280.0, "signal": step}]
    times = TIMES | {"duration": 18.0, "step": 0.02}
    case = bridge(loads, ["bc"], times)
    case = case.model_copy(update={"probes": case.probes[: 2 if cycles is None else 1]})
    result = sp.run(case)["run"]
    time = result["time"]
    expected = 280 * crossing(time - 0.5, 1.6, 2.05, (cycles or np.inf) / 2.05)
    assert_honest(result, (expected - 700 * crossing(time, 1.6))[: len(case.probes)])


@pytest.mark.slow
def test_a_train_is_its_axles_and_a_sweep_gives_the_peak_against_speed():
    axles = [[0, "-170 kN"], ["3 m", -170e3], [18, -120e3], [21, -120e3]]
    load = {"path": ["ab", "bc", "cd"], "speed": "=v", "dof": "uy", "axles": axles}
    result = sp.run(bridge([load], analysis=TIMES | {"sweep": {"v": [30.0, 73.0]}}))["run"]
    fine = np.linspace(0, 2, 4001)
    for speed, peak in zip((30.0, 73.0), result["true_peak"], strict=True):
        forces = zip((0, 3, 18, 21), (170e3, 170e3, 120e3, 120e3), strict=True)
        history = sum(force * crossing(fine - behind / speed, speed) for behind, force in forces)
        assert peak == pytest.approx(abs(history).max(axis=1), rel=2e-3)


def test_finite_elements_take_a_moving_force():
    load = {"path": ["ab", "bc", "cd"], "speed": 40.0, "dof": "uy"}
    result = sp.run(bridge([load], ["cd"], elements=12))["run"]
    expected = crossing(result["time"], 40.0)
    assert abs(result["response"] - expected).max(axis=1) / abs(expected).max(
        axis=1
    ) == pytest.approx([0, 0], abs=2e-3)


def curved_frame(loads, **member):
    """A straight member and an arc in space, with a probe of every motion and force in the arc."""
    probes = [
        {"name": f"{quantity} {dof}", "member": "arc", "at": 2.3, "dof": dof, "quantity": quantity}
        for quantity in ("displacement", "force")
        for dof in ("ux", "uy", "uz", "rx", "ry", "rz")
    ]
    return sp.Case(
        materials={"m": {"E": 2e11, "nu": 0.3, "density": 7800, "loss_factor": 0.01}},
        sections={
            "s": {"shape": "rectangle", "width": 0.2, "height": 0.3},
            "t": {"shape": "rectangle", "width": 0.15, "height": 0.4},
        },
        nodes={"a": [0, 0, 0], "b": [4, 0, 0], "c": [7, 1, 3]},
        members=[
            {"name": "line", "nodes": ["a", "b"], "section": "s", "material": "m"},
            {"name": "arc", "nodes": ["c", "b"], "through": [6.2, 0.3, 0.9], "section": "s"}
            | {"material": "m"}
            | member,
        ],
        supports={"a": "clamped", "c": "pinned"},
        loads=loads,
        probes=[*probes, {"name": "foot", "node": "c", "dof": "uy", "quantity": "reaction"}],
    )


def transfer(case, groups, s):
    context = Context(1, resolution=Resolution(reach=400.0, level=1))
    return loaded_structure(case, groups).transfer(context, 1e-10)(np.array(s))


def point_loads(stretches, **keys):
    """Gauss points and weights on some stretches of members, and a unit load at each."""
    share, weight = np.polynomial.legendre.leggauss(14)
    found = [
        (name, start + (stop - start) * (1 + t) / 2, (stop - start) * w / 2)
        for name, start, stop in stretches
        for t, w in zip(share, weight, strict=True)
    ]
    loads = [{"member": name, "at": at} | keys for name, at, _ in found]
    return np.array([at for _, at, _ in found]), np.array([w for *_, w in found]), loads


def arc_length():
    return float(member_axes(curved_frame([]))[0][1])


def assert_alike(found, expected, tolerance):
    scale = abs(expected).reshape(-1, expected.shape[-1])
    scale = np.concatenate([np.tile(scale[k : k + 3].max(axis=0), (3, 1)) for k in range(0, 13, 3)])
    assert (abs(found - expected) < tolerance * scale[:13]).all()


FORMS = [({}, 1e-8), ({"elements": 1}, 1e-8), ({"section": ["s", "t"]}, 1e-6)]


@pytest.mark.sampled(5)
@pytest.mark.parametrize("axes", ["global", "local"])
@pytest.mark.parametrize(("form", "tolerance"), FORMS)
def test_a_force_on_an_arc_is_the_sum_of_delayed_point_loads(axes, form, tolerance):
    length, speed, keys = arc_length(), 35.0, {"dof": "uy", "axes": axes}
    signal = {"shape": "sine", "frequency": 3.0}
    moving = {"path": ["line", "arc"], "speed": speed, "signal": signal} | keys
    at, weight, loads = point_loads([("line", 0, 4), ("arc", 0, 2.3), ("arc", 2.3, length)], **keys)
    s = np.array([2 + 5j, 3 + 90j])
    delay = np.append(at[:14], 4 + length - at[14:]) / speed
    weights = (weight / speed * np.sin(6 * np.pi * delay))[:, None] * np.exp(-np.outer(delay, s))
    each = transfer(curved_frame(loads, **form), [[n] for n in range(len(loads))], s)
    expected = np.einsum("pls,ls->ps", each, weights)
    assert_alike(transfer(curved_frame([moving], **form), [[0]], s)[:, 0], expected, tolerance)


@pytest.mark.sampled(4)
@pytest.mark.parametrize(("axes", "dof"), [("global", "uz"), ("local", "uy"), ("global", "rx")])
@pytest.mark.parametrize(("form", "tolerance"), FORMS)
def test_a_ramp_over_part_of_an_arc_is_the_sum_of_point_loads(axes, dof, form, tolerance):
    keys, s = {"dof": dof, "axes": axes}, [0j, 310j]
    ramp = {"member": "arc", "per_length": [200.0, -500.0], "span": [1.0, 3.5]} | keys
    at, weight, loads = point_loads([("arc", 1.0, 2.3), ("arc", 2.3, 3.5)], **keys)
    each = transfer(curved_frame(loads, **form), [[n] for n in range(len(loads))], s)
    expected = np.einsum("pls,l->ps", each, weight * np.interp(at, [1, 3.5], [200, -500]))
    assert_alike(transfer(curved_frame([ramp], **form), [[0]], s)[:, 0], expected, tolerance)


def test_a_ramp_is_right_at_the_frequency_of_its_member_between_clamps():
    """At a clamped mode the element's own loads have a pole, and the pinned beam has none."""
    hertz = (4.730040744862704 / SPAN) ** 2 * np.sqrt(EI / MASS) / (2 * np.pi)
    case = sp.Case(
        dofs=["uy", "rz"],
        sections={"s": {"EIz": EI, "mass": MASS}},
        nodes={"a": [0, 0], "b": [SPAN, 0]},
        members=[{"nodes": ["a", "b"], "section": "s", "theory": "euler"}],
        supports={"a": ["uy"], "b": ["uy"]},
        loads=[{"member": "a-b", "dof": "uy", "per_length": [0, "1 kN/m"]}],
        probes=[{"name": "w", "member": "a-b", "at": 0.5, "dof": "uy"}],
        analyses={"f": {"type": "frequency_response", "frequencies": [hertz]}},
    )
    k = np.arange(1, 20_000) * np.pi / SPAN
    series = -2e3 * np.cos(k * SPAN) / (k * SPAN) / (EI * k**4 - MASS * (2 * np.pi * hertz) ** 2)
    assert sp.run(case)["f"]["response"][0, 0] == pytest.approx(series @ np.sin(0.5 * k), rel=1e-9)


@pytest.mark.parametrize(
    ("change", "analysis", "words"),
    [
        ({"path": ["ab", "cd"]}, TIMES, '"cd" does not begin where the force leaves "ab"'),
        ({"signal": {"shape": "hann", "duration": 1}}, TIMES, "constant"),
        ({"axles": [[0, 1.0]], "amplitude": 2.0}, TIMES, "takes the place of amplitude"),
        ({}, {"type": "frequency_response", "frequencies": [1]}, "needs an analysis in time"),
        ({}, {"type": "static"}, "needs an analysis in time"),
    ],
)
def test_a_moving_force_is_refused_by_name(change, analysis, words):
    load = {"path": ["ab"], "speed": 1.0, "dof": "uy"} | change
    with pytest.raises(sp.InputError, match=words):
        bridge([load], analysis=analysis)


def test_the_field_of_a_force_that_is_slow_beside_the_waves():
    speed, s = 1.5, np.array([0.2 + 1j, 0.2 + 5j])
    analysis = {"type": "field", "duration": 20.0, "step": 0.5, "points": 8}
    case = bridge([{"path": ["ab", "bc", "cd"], "speed": speed, "dof": "uy"}], analysis=analysis)
    places = loaded_structure(case, [[0]]).places(case.analyses["run"], Context())
    found = places.reader(np.arange(2, 16, 2), 1e-10).solve(s)[0][:, 0]
    k = np.arange(1, 20_000)[:, None] * np.pi / SPAN
    forces = (
        k * speed * (1 - np.cos(k * SPAN) * np.exp(-s * SPAN / speed)) / (s**2 + (k * speed) ** 2)
    )
    modes = forces / (MASS * s * (s + ALPHA) + EI * k**4 * (1 + BETA * s)) * 2 / SPAN
    assert found == pytest.approx(np.sin(np.arange(1, 8) * k).T @ modes, 1e-9, 0)
