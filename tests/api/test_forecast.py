"""Long or large work is announced, once, and that changes no result."""

import numpy as np
import pytest

import spectral
from spectral import forecast
from spectral.api.runner import Observer, run_source
from spectral.api.sources import source_of
from spectral.forecast import Forecast, Pace

FREQUENCIES = {"start": 1.0, "stop": 50.0, "count": 40}
ANALYSES = {
    "frf": {"type": "frequency_response", "frequencies": FREQUENCIES},
    "history": {"type": "time_response", "duration": 0.1, "step": 0.01},
    "field": {"type": "field", "frequencies": FREQUENCIES, "points": 3},
    "modes": {"type": "modes", "count": 2},
    "damped": {"type": "damped_modes", "count": 2},
    "static": {"type": "static"},
    "sweep": {"type": "modes", "count": 2, "sweep": {"L": [1.0, 2.0]}},
}


def cantilever(name):
    return spectral.Case(
        parameters={"L": 2.0},
        materials={"steel": {"E": 2e11, "nu": 0.3, "density": 8000.0, "rayleigh": {"alpha": 2.0}}},
        sections={"bar": {"shape": "rectangle", "width": 0.05, "height": 0.02}},
        nodes={"a": [0, 0], "b": ["=L", 0]},
        members=[{"nodes": ["a", "b"], "section": "bar", "material": "steel"}],
        supports={"a": "clamped"},
        loads=[{"node": "b", "dof": "uy", "signal": {"shape": "hann", "duration": 0.05}}],
        probes=[{"name": "tip", "node": "b", "dof": "uy"}],
        analyses={name: ANALYSES[name]},
    )


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


class Listener(Observer):
    def __init__(self):
        self.heard, self.solves = [], 0

    def forecast(self, text):
        self.heard.append(text)

    def solved(self, count):
        self.solves += count


def test_the_pace_leaves_out_the_start_and_begins_anew_with_each_stage():
    clock, left = Clock(), []
    pace = Pace(left.append, clock)
    reports = [(0, 0, 100), (30, 1, 100), (31, 2, 100), (34, 3, 100), (35, 1, 10), (39, 2, 10)]
    for clock.now, done, total in [*reports, (50, 5, None)]:
        pace(done, total)
    assert left == [2 * 97, 4 * 8]


def test_a_forecast_is_given_again_only_if_it_was_far_too_low():
    clock, heard = Clock(), []
    told = Forecast(heard.append, clock)
    for clock.now, seconds in [(0, 50), (1, 300), (100, 500), (200, 3 * 3600), (300, 4e5)]:
        told.time(seconds)
    for size in (5e8, 2.5e9, 3e9):
        told.memory(size)
    assert heard == [
        "expect about 5 minutes more.",
        "expect about 3 hours more.",
        "expect about 5 days more.",
        "expect to need at least 2.5 GB of memory.",
    ]


@pytest.mark.parametrize("name", ANALYSES)
def test_every_analysis_forecasts_and_counts_its_solves(name, monkeypatch):
    source, short, long = source_of(cantilever(name)), Listener(), Listener()
    usual = run_source(source, None, 1, short).outputs[name]
    monkeypatch.setattr(forecast, "LONG", 0.0)
    announced = run_source(source, None, 1, long).outputs[name]
    assert short.heard == []
    assert long.heard[0].startswith(f"{name}: expect about")
    assert short.solves == long.solves > 0
    for key in usual.variables:
        np.testing.assert_array_equal(usual[key], announced[key])


def test_python_logs_the_size_of_results_and_raises_no_warning(monkeypatch, caplog, recwarn):
    monkeypatch.setattr(forecast, "LARGE", 40 * 16)
    spectral.run(cantilever("frf"))
    assert caplog.messages[0].startswith("frf: expect to need at least")
    assert not recwarn.list
