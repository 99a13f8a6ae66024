"""Members as solids: their sections, where these lie, and how they move."""

import numpy as np
import pytest
from shown_models import SHAPES, cantilevers

import spectral
from spectral.scene.frame import STAND_IN
from spectral.scene.states import stations_at_rest


def skin(section, **member):
    tables = cantilevers({"s": section}, **member)
    (layer,) = stations_at_rest(spectral.Case(**tables)).surfaces()
    return layer


def integrals(layer):
    """The volume, the centroid and the second moments about it, by the divergence theorem."""
    corners = layer.places[layer.cells]
    volumes, sums = np.linalg.det(corners) / 6, corners.sum(axis=1)
    volume = volumes.sum()
    centroid = volumes @ sums / 4 / volume
    products = np.einsum("tki,tkj->tij", corners, corners) + sums[:, :, None] * sums[:, None]
    second = np.tensordot(volumes, products, 1) / 20
    return volume, centroid, second - volume * np.outer(centroid, centroid)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_solid_has_the_properties_that_are_solved(shape):
    section = {"shape": shape, **SHAPES[shape]}
    solved = spectral.section_properties(spectral.Section(**section))
    volume, centroid, second = integrals(skin(section))
    # A regular polygon of 24 sides, beside the circle round it.
    angle = 2 * np.pi / 24
    area = np.sinc(angle / np.pi) if "diameter" in section else 1
    moment = area * (2 + np.cos(angle)) / 3 if "diameter" in section else 1
    assert volume == pytest.approx(2 * area * solved["A"])
    assert centroid == pytest.approx([1, solved["offset_y"], solved["offset_z"]])
    expected = moment * np.array([[solved["Iz"], solved["Iyz"]], [solved["Iyz"], solved["Iy"]]])
    assert second[1:, 1:] / 2 == pytest.approx(expected, abs=1e-12)


def test_flanges_point_as_the_manual_says():
    channel, tee, angle = (
        skin({"shape": k, **SHAPES[k]}).places for k in ("channel", "tee", "angle")
    )
    b, h = 0.19, 0.27
    behind = 3 * b * b * 0.03 / (6 * b * 0.03 + h * 0.02)
    assert channel[:, 2].min() == pytest.approx(behind - 0.01)
    assert tee[:, 1].max() == pytest.approx(0.015)
    assert angle[:, 1:].min(axis=0) == pytest.approx([-0.01, -0.01])


def test_a_rolled_beam_on_its_side_is_seen_so():
    upright = skin({"designation": "IPE 300"})
    lying = skin({"designation": "IPE 300"}, orientation=[0, 0, 1])
    assert np.ptp(upright.places, axis=0) == pytest.approx([2, 0.3, 0.15])
    assert np.ptp(lying.places, axis=0) == pytest.approx([2, 0.15, 0.3])


def test_a_taper_is_a_frustum_and_starts_at_its_offset():
    square = {"shape": "rectangle", "width": 0.4, "height": 0.4}
    tables = cantilevers({"s": square}, offsets=[[0.5, 0.1, 0], [0, 0.1, 0]], section=["s", "tip"])
    tables["sections"]["tip"] = square | {"width": 0.1, "height": 0.1}
    (layer,) = stations_at_rest(spectral.Case(**tables)).surfaces()
    assert integrals(layer)[0] == pytest.approx(1.5 / 3 * (0.16 + 0.04 + 0.01))
    assert layer.places.min(axis=0) == pytest.approx([0.5, -0.1, -0.2])


def test_an_arc_keeps_its_section_across_its_axis():
    places = skin({"shape": "rectangle", **SHAPES["rectangle"]}, through=[1, 1, 0]).places
    radii = np.hypot(places[:, 0] - 1, places[:, 1])
    assert abs(radii - 1) == pytest.approx(0.15)


def test_numbers_get_a_stand_in_with_the_rectangles_depth_and_width():
    numbers = {"A": 0.03, "Iz": 0.1 * 0.3**3 / 12, "Iy": 0.3 * 0.1**3 / 12, "J": 1e-4}
    layer = skin(numbers, theory="euler")
    assert layer.name == STAND_IN
    assert np.ptp(layer.places, axis=0) == pytest.approx([2, 0.3, 0.1])


def test_a_rigid_beam_gets_no_stand_in():
    tables = cantilevers({"s": {"A": 0.01, "Iz": 1e3, "Iy": 1e3, "J": 1e3}}, theory="euler")
    assert stations_at_rest(spectral.Case(**tables)).surfaces() == []
