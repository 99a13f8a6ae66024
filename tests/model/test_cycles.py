"""Warnings where cycles and radians could be confused, and silence where they cannot."""

import warnings
from math import pi

import pytest

import spectral as sp
from spectral.model.case import unit_warnings

PARAMETERS = {"n": "1500 rpm", "w": "100 rad/s", "f": "25 Hz", "k": "4 kN/m", "m": "1 kg"}


def rotor(force=1, frequency=1, duration=1, sweep=None, damping=None, accept=(), **parameters):
    signal = {"shape": "hann", "duration": duration}
    return sp.Case(
        dofs=["ux"],
        accept=accept,
        parameters=PARAMETERS | parameters,
        materials={"unused": {"rayleigh": damping}},
        nodes={"a": (0, 0)},
        masses=[{"node": "a", "mass": "=m"}],
        springs=[{"node": "a", "dof": "ux", "stiffness": "=k"}],
        loads=[{"node": "a", "dof": "ux", "amplitude": force, "signal": signal}],
        probes=[{"name": "x", "node": "a", "dof": "ux"}],
        analyses={"frf": sp.FrequencyResponse(frequencies=[frequency], sweep=sweep or {})},
    )


@pytest.mark.parametrize(
    ("keys", "place"),
    [
        ({"force": "=0.01 * f**2"}, "loads[1].amplitude"),
        ({"force": "=0.01 * n**2", "n": "1500 1/min"}, "loads[1].amplitude"),
        ({"force": "=0.01 * (2 * pi * n)**2"}, "loads[1].amplitude"),
        ({"force": "=0.01 * (n * pi / 30)**2"}, "loads[1].amplitude"),
        ({"frequency": "=sqrt(k / m)"}, "analyses.frf.frequencies[1]"),
        ({"frequency": "=sqrt(k / m)", "m": 1}, "analyses.frf.frequencies[1]"),
        ({"frequency": "=r", "r": "=(k/m)**0.5", "k": 4e3, "m": 1}, "analyses.frf.frequencies[1]"),
        ({"duration": "=60 / n"}, "loads[1].signal.duration"),
        ({"damping": {"alpha": "=0.04 * f"}}, "materials.unused.rayleigh.alpha"),
        ({"damping": {"beta": "=0.04 / f"}}, "materials.unused.rayleigh.beta"),
        ({"force": "=0.01 * n**2", "sweep": {"n": ["25 Hz"]}}, "analyses.frf.sweep.n"),
        ({"frequency": "=n", "sweep": {"n": [1000, 2000]}}, "analyses.frf.sweep.n"),
        (
            {"force": "=0.01 * n**2", "sweep": {"n": {"start": "9 rpm", "stop": 900, "count": 3}}},
            "analyses.frf.sweep.n",
        ),
        ({"force": "=0.01 * n**2", "n": 100, "sweep": {"n": ["25 Hz"]}}, "analyses.frf.sweep.n"),
    ],
)
def test_a_doubt_names_its_place(keys, place):
    (warning,) = unit_warnings(rotor(**keys))
    assert warning.startswith(f"{place}: ") and warning.endswith("[cycles_or_radians]")


@pytest.mark.parametrize(
    "keys",
    [
        {"force": "=0.01 * n**2", "frequency": "=2 * n", "duration": "=2 * pi / n"},
        {"force": "=0.01 * (2 * pi * f)**2", "frequency": "=f", "duration": "=10 / f"},
        {"force": "=39.478 * f**2", "frequency": "=sqrt(k / m) / (4 * pi)"},
        {"force": "=100 * (f / 50)**2", "frequency": "=sqrt(f * f)", "duration": "=5 / (0.02 * w)"},
        {"frequency": "=25 * sqrt(2 / m)", "m": 1},
        {"frequency": "=sqrt(k / m) / 4 / pi", "k": 4e3, "m": 1},
        {"frequency": "=sqrt(20 * 30)"},
        {"force": "=7850 * pi * 0.01**3 * n**2"},
        {"damping": {"alpha": "=0.04 * w", "beta": "=0.04 / (2 * pi * f + 2 * pi * 9 * f)"}},
        {"force": "=0.01 * n**2", "sweep": {"n": ["900 rpm", "100 rad/s", 0]}},
        {"force": "=0.01 * w**2", "sweep": {"w": [100, 200]}},
        {"frequency": "=n", "sweep": {"n": ["25 Hz"]}},
        {"frequency": "=f", "sweep": {"f": ["900 rpm", 30]}},
    ],
)
def test_sound_formulas_raise_no_alarm(keys):
    case = rotor(**keys)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        results = sp.run(case)
    assert list(results) == list(case.analyses) and not results.warnings


def test_hertz_for_a_speed_in_rpm_is_converted_with_a_warning():
    case = rotor(force="=0.01 * n**2")
    with pytest.warns(sp.SpectralWarning, match=r"157\.08 rad/s.*cycles_or_radians"):
        changed = case.with_parameters(n="25 Hz")
    assert changed.loads[0].amplitude == pytest.approx(0.01 * (50 * pi) ** 2)
    with pytest.warns(sp.SpectralWarning, match="bare number 900 is read as rad/s"):
        case.with_parameters(n=900)
    case.parameters["n"] = "25 Hz"
    with pytest.warns(sp.SpectralWarning, match="cycles_or_radians"):
        assert sp.run(case).case.loads[0].amplitude == changed.loads[0].amplitude


def test_a_run_gives_the_warning_unless_it_is_accepted():
    with pytest.warns(sp.SpectralWarning, match="cycles_or_radians"):
        sp.run(rotor(force="=0.01 * f**2"))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        sp.run(rotor(force="=0.01 * f**2 + 1", accept=["cycles_or_radians"]).with_parameters(n=900))
