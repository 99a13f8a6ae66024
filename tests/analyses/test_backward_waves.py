"""Plates whose sections carry backward waves, against sums that know nothing of poles."""

import numpy as np
import pytest
import wall_sections
from finite_strips import FiniteStrips
from numpy.testing import assert_allclose
from plate_problems import plate_case, solve
from strip_ritz import Ritz

from spectral.analyses.transfers.plate_transfer import PlateTransfer
from spectral.analyses.transfers.wall_sum import WallTransfer
from spectral.context import Context
from spectral.model import Case

# It has a backward wave at 5.379 Hz, and none at 5.3 or 5.4 Hz.
EDGES = ("clamped", "guided")
PANELS = [
    (0.34, 0.003, {"nu": 0.49, "density": 1410}),
    (0.19, 0.017, {"nu": -0.5, "density": 17220}),
]


def stepped(loss, length=None, anechoic=False, **analysis):
    """If `anechoic`, a thick plate that goes on for ever stands in for the clamp."""
    x, y = (length or 0) / 2, 0.1 * anechoic
    edges, panels = EDGES, PANELS
    if anechoic:
        # Its own waves are long, and need this loss to die before the ends of the long plate.
        edges, panels = ("anechoic", "guided"), [(y, 2.0, {"loss_factor": 0.2}), *PANELS]
    loads, probes = [(x, y + 0.4)], [(x + 3, y + 0.45), (x + 40, y + 0.2)]
    return plate_case(edges, panels, loads, probes, length, {"loss_factor": loss}, **analysis)


@pytest.mark.parametrize("anechoic", [False, True])
def test_an_endless_strip_with_a_backward_wave_agrees_with_a_long_one(anechoic):
    keys = {"frequencies": [5.37, 5.379], "tolerance": 1e-7}
    endless, long = (solve(stepped(2e-4, each, anechoic, **keys)) for each in (None, 10_000.0))
    assert_allclose(endless["response"], long["response"], rtol=2e-7)
    assert not endless.warnings


def test_no_damping_is_the_limit_of_little_damping():
    keys = {"frequencies": [5.379], "tolerance": 1e-6}
    little, less = (Ritz(stepped(loss, **keys)).response() for loss in (2e-7, 1e-7))
    assert_allclose(solve(stepped(0, **keys))["response"], 2 * less - little, rtol=1e-5)


@pytest.mark.slow
def test_the_line_of_a_time_response_holds_through_a_backward_band():
    case, s = stepped(0, frequencies=[1]), 0.004 + 2j * np.pi * np.linspace(5.35, 5.4, 61)
    values = PlateTransfer(case, [[0]], Context(threads=1), 1e-7).with_error(s)[0][:, 0]
    ritz = Ritz(case, 12, 1)
    exact = np.array([ritz(each) for each in s[::5]]).T
    assert (abs(values[:, ::5] - exact) < 1e-6 * abs(exact).max(axis=0)).all()


def test_a_frequency_of_zero_group_velocity_is_reported_and_its_neighbours_are_solved():
    # The least frequency of the first branch, and its cut-on, by Ritz's method of degree 16.
    least, cut_on = 5.376869641693374, 5.37999246366858
    hertz = [least, least * (1 - 1e-6), least * (1 + 1e-6), *cut_on * (1 + np.array([-1e-7, 1e-7]))]
    output = solve(stepped(0, frequencies=hertz))
    estimate, (_, below, above, before, after) = output["error_estimate"][0], output["response"][0]
    assert estimate[0] == 1 and (estimate[1:] < 1e-4).all()
    assert "told apart" in output.warnings[0]
    # The response goes as the inverse square root of the distance from either frequency.
    assert_allclose([above / below, after / before], -1j, atol=0.02)


def stiffened(loss=0.0, length=None):
    """A panel with one blade. It has a backward wave from about 7,130 to 7,490 Hz."""
    nodes = {"a": [0, 0], "b": [0.15, 0], "c": [0.35, 0], "B": [0.15, 0.03]}
    walls = [("a", "b", 0.002), ("b", "c", 0.002), ("b", "B", 0.006)]
    tables = wall_sections.section(nodes, walls, length, {"a": ["uz"], "c": ["uz"]}, loss)
    x = (length or 0) / 2
    places = [(x + 0.5, "ux"), (x - 3, "ux"), (x + 0.5, "uy"), (x + 3, "uy")]
    probes = [{"name": f"{at} {dof}", "node": "c", "x": at, "dof": dof} for at, dof in places]
    return tables | {"loads": [{"node": "b", "x": x, "dof": "uy"}], "probes": probes}


def test_the_stiffened_panel_has_a_branch_that_falls_through_7300_hz():
    strips = FiniteStrips(stiffened())
    below = [(strips.frequencies(k, True, 60) < 7300).sum() for k in (0.5, 2.5)]
    assert below[1] == below[0] + 1


def test_an_endless_stiffened_panel_agrees_with_a_long_damped_one():
    keys = {"frequencies": [7100, 7300], "tolerance": 1e-7}
    meant = {"accept": ["implausible_value"]}  # the length
    endless, long = (
        wall_sections.solve(stiffened(0.01, length) | meant, "frequency_response", **keys)
        for length in (None, 400.0)
    )
    assert_allclose(endless.response, long.response, rtol=1e-7)
    assert not endless.warnings

    grid = {"x": [-3.0, 0.5, 3.0], "points": 3}
    field = wall_sections.solve(stiffened(0.01), "field", **keys, **grid)
    at_c = np.asarray(field.displacement)[:, 1, :, -1]
    assert_allclose(at_c[:, [1, 0, 1, 2], [0, 0, 1, 1]].T, long.response, rtol=1e-6)


def test_an_undamped_panel_is_still_until_a_burst_in_its_backward_band_begins():
    # The inverse Laplace transform is taken here, since a time response would set this to zero.
    case = Case(**stiffened(), analyses={"it": {"type": "frequency_response", "frequencies": [1]}})
    width, centre = 8e-4, 2j * np.pi * 7300
    s = 200 + centre + 2j * np.pi * np.arange(-1100, 1101, 20)
    transfer = WallTransfer(case, [[0]], Context(threads=1), 1e-5)
    spectrum = transfer(s)[:, 0] * np.exp(((s - centre) * width) ** 2 / 2)
    t = np.linspace(-0.02, 0.01, 301)
    envelope = abs(spectrum @ np.exp(np.outer(s, t)))
    # What wraps round from 50 ms later is exp(−10) of the ringing then.
    assert (envelope[:, t < -5 * width].max(axis=1) < 5e-5 * envelope.max(axis=1)).all()
    assert not transfer.warnings
