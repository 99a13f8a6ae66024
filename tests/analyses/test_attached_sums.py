"""The sums over k_x under things on a plate, where they are taken to their limits."""

import numpy as np
import pytest
from navier_board import B, board

from spectral.analyses.attachments.attached_sum import AttachedSum
from spectral.analyses.structure import loaded_structure
from spectral.analyses.transfers.fading import FadingFloor
from spectral.context import Context
from spectral.transforms.wavenumber.terms import Receivers, Sources, pair_up

pytestmark = pytest.mark.filterwarnings("error::spectral.SpectralWarning")


@pytest.mark.parametrize("length", [0.1, 0.2, 0.3, 0.7, 1.1])
def test_no_image_of_a_load_lies_beyond_twice_the_length(length):
    """Places are rounded. One that passed that limit would make the shortest waves overflow."""
    whole = Sources(*np.array([[0.0], [length], [1.0]]), np.zeros(1, int), np.zeros(1, int))
    probe = Receivers(np.array([0.37 * length]), np.zeros(1, int), np.zeros(1, bool))
    assert pair_up(whole, probe, (1, 1), length).far.max() <= 2 * length


def test_a_tail_ends_before_its_wavenumbers_overflow():
    """So fine an accuracy, with two probes so close, takes the path past 1e36 rad/m."""
    moment = {"quantity": "moment", "component": "yy"}
    probes = [moment | {"name": str(y), "point": (0, y)} for y in (B / 2, B / 2 + 1e-7)]
    loads = [{"patch": [[-5.0, 0], [5.0, B]], "pressure": 1.0}]
    case = board(length=None, loads=loads, probes=probes)
    transfer = loaded_structure(case, [[0]]).transfer(Context(threads=1), 1e-22)
    assert transfer(np.zeros(1))[:, 0, 0] == pytest.approx(B**2 / 8, rel=1e-9)


def test_a_footprint_is_not_refined_where_the_response_has_died_away():
    mass = {"point": (0.07, 0.06), "size": (0.02, 0.02), "mass": 0.03}
    probes = [{"name": "w", "point": (0.15, 0.1)}]
    case = board(masses=[mass], loads=[{"point": (0.04, 0.11)}], probes=probes)
    total = AttachedSum(case, [[0]], case.probes, 1e-4, Context(threads=1))
    values, sampling, rounding = total(np.array([1e3, 1e6]) + 0j, Context(threads=1))
    assert len(total._plates) == 1
    assert (sampling + rounding)[0, 0, 1] < 1e-12 * abs(values[0, 0, 0])


def test_values_on_the_frequency_axis_never_count_as_faded():
    floor, s = FadingFloor(), np.array([10, 1e3, 1e3j])
    floor.note(s, np.array([[[4.0, 1e-30, 1e-30]]]), np.zeros((1, 1, 3)))
    assert floor(s)[0, 0] == pytest.approx([0, 4e-6, 0], abs=0)


def test_a_history_spends_no_finer_rule_on_waves_that_none_can_follow():
    mass = {"point": (0.07, 0.06), "size": (0.04, 0.04), "mass": 0.03}
    probes = [{"name": "w", "point": mass["point"]}]
    case = board(masses=[mass], loads=[{"point": mass["point"]}], probes=probes)
    total = AttachedSum(case, [[0]], case.probes, 1e-4, Context(threads=1))
    values, sampling, _ = total(np.array([1e3 + 3e6j]), Context(threads=1))
    assert len(total._plates) == 1
    assert sampling > 1e-4 * abs(values)  # and the error is owned up to
