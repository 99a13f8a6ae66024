"""Time responses of whole cases, against closed forms."""

import numpy as np
import pytest
import time_problems as problems
from time_problems import Modes, Rod, miss

from spectral.analyses.time_response import time_response
from spectral.analyses.transfers.history_inputs import sample_times
from spectral.context import Context
from spectral.errors import InputError
from spectral.model import Case, Record

HANN = {"shape": "hann", "duration": 0.02}
STEP = {"shape": "step"}


def run(model, duration, step, **options):
    analysis = {"type": "time_response", "duration": duration, "step": step, **options}
    case = Case(**model, analyses={"history": analysis})
    return time_response(case, case.analyses["history"], Context(threads=1))


def oscillator(*signals):
    """ω = 40 rad/s and ζ = 0.05, with unit mass."""
    return {
        "dofs": ["ux"],
        "nodes": {"m": [0, 0]},
        "masses": [{"node": "m", "mass": 1}],
        "springs": [{"node": "m", "dof": "ux", "stiffness": 1600, "damping": 4}],
        "loads": [{"node": "m", "dof": "ux", "signal": signal} for signal in signals],
        "probes": [
            {"name": quantity, "node": "m", "dof": "ux", "quantity": quantity}
            for quantity in ("displacement", "velocity", "acceleration")
        ],
    }


def bar(supports, load, probes, **damping):
    """1 m long, with EA = 2e7 N, 0.8 kg/m and a wave speed of 5000 m/s."""
    member = {"name": "bar", "nodes": ["a", "b"], "section": "square", "material": "steel"}
    return {
        "materials": {"steel": {"E": 2e11, "nu": 0.3, "density": 8000, **damping}},
        "sections": {"square": {"shape": "rectangle", "width": 0.01, "height": 0.01}},
        "nodes": {"a": [0, 0], "b": [1, 0]},
        "members": [member | {"theory": "euler"}],
        "supports": supports,
        "loads": [load],
        "probes": [{"name": name, "member": "bar", **probe} for name, probe in probes.items()],
    }


def pulled(signal):
    return {"node": "b", "dof": "ux", "signal": signal}


@pytest.mark.parametrize(
    ("duration", "step", "count"),
    [(1.99218648, 0.007812496, 256), (0.3, 0.1, 4), (1, 0.3333334, 4), (1, 0.4, 3)],
)
def test_the_last_sample_survives_rounding(duration, step, count):
    assert len(sample_times(duration, step)) == count


def test_every_kind_of_signal_acts_together():
    knots, heights = np.array([0, 0.013, 0.2, 0.31]), np.array([1, -2, 0.5, 1.0])
    pairs = [
        (STEP | {"delay": 0.4}, problems.step(0.4)),
        (HANN, problems.hann(0.02)),
        (HANN, problems.hann(0.02)),
        ({"shape": "half_sine", "duration": 0.1, "delay": 0.05}, problems.half_sine(0.1, 0.05)),
        ({"shape": "tone_burst", "frequency": 33, "cycles": 4.5}, problems.tone_burst(33, 4.5)),
        ({"record": Record(knots, heights), "delay": 0.25}, problems.record(knots, heights, 0.25)),
    ]
    output = run(oscillator(*(signal for signal, _ in pairs)), 1, 0.004, tolerance=1e-4)
    assert output["unit"].tolist() == ["m", "m/s", "m/s^2"]
    assert not output.warnings
    for derivative, history in enumerate(output["response"]):
        system = Modes([(1, 40, 0.05)], derivative)
        expected = sum(system.response(forcing, output["time"]) for _, forcing in pairs)
        assert miss(history, expected) <= output["error_estimate"][derivative] <= 1e-4


def test_an_impulse_that_passes_straight_through_is_reported():
    (warning,) = run(oscillator({"shape": "impulse"}), 1, 0.01).warnings
    assert '"acceleration"' in warning
    assert '"velocity"' not in warning


def test_a_step_echoes_in_an_undamped_rod():
    probes = {"N": {"at": 0.33, "dof": "ux", "quantity": "force"}}
    probes["end"] = probes["N"] | {"at": 1}
    output = run(bar({"a": "clamped"}, pulled(STEP), probes), 2e-3, 2e-5)
    expected = Rod(0.67 / 5000, 0.33 / 5000).response(problems.step(), output["time"])
    assert miss(output["response"][0], expected) <= output["error_estimate"][0] <= 1e-3
    np.testing.assert_allclose(output["response"][1], 1, atol=1e-6)
    assert not output.warnings


@pytest.mark.parametrize("damping", [{}, {"loss_factor": 0.02}])
def test_a_free_bar_drifts_under_a_load_that_stays_on(damping):
    output = run(bar({}, pulled(STEP), {"u": {"at": 0.5, "dof": "ux"}}, **damping), 1, 0.01)
    assert miss(output["response"][0], output["time"] ** 2 / 1.6) < 1e-4


def test_a_loss_factor_under_a_step_is_reported():
    model = bar({"a": "clamped"}, pulled(STEP), {"u": {"at": 1, "dof": "ux"}}, loss_factor=0.02)
    output = run(model, 0.002, 1e-5)
    (warning,) = output.warnings
    assert "measured from its value when that load starts" in warning
    assert abs(output["response"][0, 0]) < 1e-3 * output["response"].max()


def test_a_probe_that_symmetry_keeps_still_is_zero():
    load = {"member": "bar", "dof": "uy", "per_length": 1, "signal": HANN}
    probes = {"sag": {"at": 0.5, "dof": "uy"}, "slope": {"at": 0.5, "dof": "rz"}}
    output = run(bar({"a": "pinned", "b": "pinned"}, load, probes), 0.5, 0.002)
    first = np.pi**2 * np.sqrt(2e11 * 1e-8 / 12 / 0.8)
    modes = [(5 / (np.pi * n) * (-1) ** (n // 2), first * n * n, 0) for n in range(1, 60, 2)]
    expected = Modes(modes).response(problems.hann(0.02), output["time"])
    assert miss(output["response"][0], expected) <= output["error_estimate"][0] <= 1e-3
    assert not output["response"][1].any()
    assert output.attrs["points"] < 2000


def test_what_cannot_converge_is_band_limited_and_says_so():
    load = {"node": "b", "dof": "uy", "signal": {"shape": "impulse"}}
    probes = {"shake": {"at": 0.4, "dof": "uy", "quantity": "acceleration"}}
    output = run(bar({"a": "clamped"}, load, probes), 0.1, 0.001, max_frequency=5000)
    (warning,) = output.warnings
    assert '5000 Hz for "shake"' in warning
    assert output["error_estimate"][0] > 0.1
    assert np.isfinite(output["response"]).all()


def test_a_limit_below_one_cycle_is_refused():
    with pytest.raises(InputError, match="max_frequency"):
        run(oscillator(HANN), 1, 0.01, max_frequency=0.5)
