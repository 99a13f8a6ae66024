"""The bundled moving loads, against sums over the sine modes of a span on pins."""

import numpy as np
import pytest
from bundled import assert_near, bundled_case
from fourier_oracle import history
from numpy.testing import assert_allclose
from scipy import signal
from textbook_sections import for_theory

TAU = 2 * np.pi


def sine_modes(tables, count):
    """k, ω and the modal mass of the modes with 1 to `count` half-waves, of Timoshenko's lower
    spectrum. The upper one hardly deflects a slender span."""
    (span,), length = tables["members"], tables["nodes"]["east"][0]
    section, k = for_theory(tables, span), np.arange(1, count + 1) * np.pi / length
    EI, mass, rotary = (section[key] for key in ("EIz", "mass", "rotary_inertia_z"))
    mass, shear = mass + span.get("added_mass", 0), 1 / section["kGAy"]
    middle = mass * (1 + EI * shear * k**2) + rotary * k**2
    square = 2 * EI * k**4 / (middle + np.sqrt(middle**2 - 4 * mass * rotary * shear * EI * k**4))
    rotation = k - mass * shear * square / k
    return k, np.sqrt(square), (mass + rotary * rotation**2) * length / 2


def crossing(tables, time, band):
    """The deflection and the filtered acceleration (2, time) at midspan."""
    (k, omega, mass), length = (
        np.array(sine_modes(tables, 25))[..., None],
        tables["nodes"]["east"][0],
    )
    _, poles, gain = signal.butter(8, TAU * tables["probes"][1]["low_pass"], "low", True, "zpk")

    def passage(s, speed):
        """The transform of sin(k·speed·t) while the force is on the span."""
        return (
            k
            * speed
            * (1 - np.cos(k * length) * np.exp(-s * length / speed))
            / (s * s + (k * speed) ** 2)
        )

    def spectrum(s):
        force = 0
        for load in tables["loads"]:
            speed = load["speed"]
            if "signal" in load:
                shift = 1j * TAU * load["signal"]["frequency"]
                shape = (passage(s - shift, speed) - passage(s + shift, speed)) / 2j
            else:
                shape = passage(s, speed)
            axles = load.get("axles") or [(0, load["amplitude"])]
            force += shape * sum(size * np.exp(-s * behind / speed) for behind, size in axles)
        stiffness = mass * (s * s + 2 * tables["damping"]["ratio"] * omega * s + omega**2)
        deflection = (np.sin(k * length / 2) * force / stiffness).sum(axis=0)
        return np.array([deflection, deflection * s * s * gain / (s - poles[:, None]).prod(axis=0)])

    return history(spectrum, time, 3 * time[-1], band, 14)


@pytest.mark.slow
@bundled_case
def test_footbridge(tables, results):
    assert_allclose(results.pop("modes").frequency, sine_modes(tables, 3)[1] / TAU, rtol=1e-9)
    found, swept = results.pop("crossing"), results.pop("paces")
    assert_near(found.response, crossing(tables, found.time, 40), 1e-3)
    expected = [crossing(tables.at(pace=pace), swept.time, 40) for pace in swept.pace]
    assert_near(swept.response, expected, 1e-3)


@bundled_case
def test_rail_bridge(tables, results):
    found, swept = results.pop("crossing"), results.pop("speeds")
    assert_near(found.response, crossing(tables, found.time, 250), 1e-3)
    expected = [crossing(tables.at(speed=speed), swept.time, 250) for speed in swept.speed]
    assert_near(swept.response, expected, 1e-2)
    assert_allclose(swept.true_peak, abs(np.array(expected)).max(axis=2), rtol=2e-2)
