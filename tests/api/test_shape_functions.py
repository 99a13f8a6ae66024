"""The public shape functions, against closed forms."""

import numpy as np
import pytest
from finite_models import STEEL, cantilever

import spectral

X = np.linspace(0, 2, 9)
SPEED = (STEEL["E"] / STEEL["density"]) ** 0.5


def shapes(s, x=X, **member):
    return spectral.shape_functions(spectral.Case(**cantilever(space=True, **member)), "m", x, s)


def test_static_shapes_are_hermite_cubics():
    t, found = X / 2, shapes(0, theory="euler")
    cubics = np.array(
        [1 - 3 * t**2 + 2 * t**3, X * (1 - t) ** 2, 3 * t**2 - 2 * t**3, X * t * (t - 1)]
    )
    np.testing.assert_allclose(found[:, 1, [1, 5, 7, 11]], cubics.T, atol=1e-13)
    np.testing.assert_allclose(found[:, 2, [2, 4, 8, 10]], cubics.T * [1, -1, 1, -1], atol=1e-13)


@pytest.mark.parametrize("s", [30j, 9000j, -400 + 2e4j, 1e5])
def test_exact_shapes(s):
    found, root = shapes(s, theory="euler", elements=3), s / SPEED
    np.testing.assert_allclose(found[:, 0, 6], np.sinh(root * X) / np.sinh(2 * root), atol=1e-12)
    roots = (-12 * root**2 / 0.08**2 + 0j) ** 0.25 * 1j ** np.arange(4)
    waves = np.exp(roots * (X[:, None] - 2 * (roots.real > 0)))
    at_ends = [waves[0], roots * waves[0], waves[-1], roots * waves[-1]]
    np.testing.assert_allclose(
        found[:, 1, [1, 5, 7, 11]], waves @ np.linalg.inv(at_ends), atol=1e-10
    )


def test_an_offset_centroid_twists_a_moving_member_alone():
    assert abs(shapes(0, 1.0, section="channel")[3, 1]) < 1e-12
    assert abs(shapes(300j, 1.0, section="channel")[3, 1]) > 1


def test_a_truss_bar_stays_straight():
    np.testing.assert_allclose(shapes(5e3j, theory="truss")[:, 1, 7], X / 2, atol=1e-14)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"x": [2.1]}, "between 0 and 2"),
        ({"x": [np.nan]}, "between"),
        ({"section": ["bar", "thin"]}, "tapers"),
        ({"releases": {"end": {"rz": 0}}}, "has releases"),
        ({"offsets": [[0, 1, 0], [0, 1, 0]]}, "has offsets"),
        ({"name": "n"}, "unknown member"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(spectral.InputError, match=cause):
        shapes(0, **arguments)
