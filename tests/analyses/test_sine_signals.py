"""Sines and swept sines as a case gives them, against modal series."""

import numpy as np
import pytest
import time_problems as problems
from mode_models import DENSITY, EI, MASS, E, beam, plate
from valid_cases import PLATE, faults

import spectral as sp
from spectral.analyses.run import run_analysis
from spectral.context import Context

SWEEP = {"shape": "swept_sine", "frequencies": ["0.01 kHz", 200], "duration": "100 ms"}
SIGNALS = [
    ({"shape": "sine", "frequency": 45.0}, problems.sine(45.0)),
    (
        {"shape": "sine", "frequency": 45, "cycles": 2.3, "delay": 0.01},
        problems.sine(45, 2.3, 0.01),
    ),
    (SWEEP, problems.swept_sine(10, 200, 0.1)),
    (SWEEP | {"spacing": "log", "delay": 0.02}, problems.swept_sine(10, 200, 0.1, True, 0.02)),
]
TIMES = {"duration": 0.1, "step": 0.002}


def solve(tables, **analysis):
    case = sp.Case(**tables, analyses={"it": {"type": "time_response"} | TIMES | analysis})
    return run_analysis(case, "it", Context(threads=1))


def pinned(signals):
    tables = beam(a=["uy"], b=["uy"])
    place = {"member": "a-b", "at": 0.5, "dof": "uy"}
    loads = [place | {"signal": signal} for signal in signals]
    return tables | {"loads": loads, "probes": [place | {"name": "w"}]}


def series(weights, omega, static, forcing, times):
    """Some modes, and the rest of the `static` flexibility as a spring."""
    modes = problems.Modes([(w, each, 0) for w, each in zip(weights, omega, strict=True)])
    rest = static - np.sum(weights / omega**2)
    return modes.response(forcing, times) + rest * forcing.values(times)


def middle_of_beam(forcing, times):
    omega = (np.pi * np.arange(1, 32, 2)) ** 2 * np.sqrt(EI / MASS)
    return series(np.full(16, 2 / MASS), omega, 1 / (48 * EI), forcing, times)


@pytest.mark.parametrize("chosen", [[0], [1], [2], [3], [0, 1, 2, 3]])
def test_a_beam_and_its_field(chosen):
    tables = pinned(SIGNALS[number][0] for number in chosen)
    output = solve(tables, tolerance=1e-4)
    expected = sum(middle_of_beam(SIGNALS[number][1], output["time"]) for number in chosen)
    assert problems.miss(output["response"][0], expected) < 1e-4
    assert output["error_estimate"][0] <= 1e-4
    field = solve(tables, type="field", points=3)
    assert problems.miss(field["displacement"][:, 0, 1, 0], expected) < 1e-3


@pytest.mark.parametrize(("signal", "forcing"), SIGNALS[::3])
def test_a_plate(signal, forcing):
    loads, probes = [{"point": [0.5, 0.5], "signal": signal}], [{"name": "w", "point": [0.5, 0.5]}]
    output = solve(plate(1.0) | {"loads": loads, "probes": probes})
    odd, mass = np.arange(1, 2000, 2) ** 2, DENSITY * 0.01
    omega = np.pi**2 * np.sqrt(E * 1e-6 / 10.92 / mass) * (odd[:, None] + odd)
    static, lowest = np.sum(4 / mass / omega**2), omega[:8, :8].ravel()
    expected = series(np.full(64, 4 / mass), lowest, static, forcing, output["time"])
    assert problems.miss(output["response"][0], expected) < 1e-3


@pytest.mark.parametrize("signal", [SIGNALS[1][0], SWEEP])
def test_a_closed_form_refuses_them_by_name(signal):
    with pytest.raises(sp.InputError, match=f'no signal of shape "{signal["shape"]}"'):
        solve(pinned([signal]), reference="euler_beam")


@pytest.mark.parametrize(
    ("signal", "words"),
    [
        ({"shape": "sine"}, "frequency: is missing"),
        ({"shape": "sine", "frequency": 1, "duration": 1}, "duration: does not belong"),
        (SWEEP | {"frequencies": [0, 5], "spacing": "log"}, "greater than 0"),
        (SWEEP | {"frequencies": [0, 0]}, "both 0"),
        (SWEEP | {"frequencies": [1, 2, 3]}, "frequencies"),
        (SWEEP | {"frequencies": [1, 1e12]}, "at most 10,000,000"),
    ],
)
def test_faults(signal, words):
    (fault,) = faults(PLATE, {"loads.0.signal": signal})
    assert words in fault
