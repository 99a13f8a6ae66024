"""A shape with a `rotation`, against the same shape turned by its member's `orientation`."""

import warnings
from math import cos, radians, sin

import meshio
import numpy as np
import pytest

import spectral as sp
from spectral.cli.app import invoke

SIZES = {"width": 0.1, "height": 0.24}
FLANGES = SIZES | {"flange_thickness": 0.012, "web_thickness": 0.008}
SHAPES = {
    "channel": {"shape": "channel"} | FLANGES,
    "tee": {"shape": "tee"} | FLANGES,
    "angle": {"shape": "angle", "thickness": 0.01} | SIZES,
    "rectangle": {"shape": "rectangle", "mass_offset": [0.01, 0.02]} | SIZES,
    "rolled": {"designation": "IPE 240", "Iz": 4e-5, "shear_coefficient_y": 0.3},
}
STEEL = {"steel": {"E": 2.1e11, "nu": 0.3, "density": 7850, "loss_factor": 0.01}}


def frame(sections, nodes, members, **tables):
    members = [{"material": "steel", "section": "s"} | member for member in members]
    tables = {
        "supports": {"a": "clamped"},
        "analyses": {"a": {"type": "modes", "count": 1}},
    } | tables
    return sp.Case(materials=STEEL, sections=sections, nodes=nodes, members=members, **tables)


def quietly(case):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sp.SpectralWarning)
        return sp.run(case)["a"]


def cantilever(section, fibre, **member):
    stress = {"name": "stress", "member": "a-b", "at": 0.1, "quantity": "stress", "fibre": fibre}
    return frame(
        {"s": section},
        {"a": [0, 0, 0], "b": [3, 0, 0]},
        [{"nodes": ["a", "b"], "warping": True} | member],
        loads=[{"node": "b", "dof": dof} for dof in ("uy", "uz", "rx")],
        probes=[*({"name": dof, "node": "b", "dof": dof} for dof in ("uy", "uz", "rx")), stress],
        analyses={"a": {"type": "frequency_response", "frequencies": [0, 40, 300]}},
    )


@pytest.mark.parametrize("degrees", [90, 180, -90])
@pytest.mark.parametrize("name", SHAPES)
def test_a_rotation_does_what_an_orientation_does(name, degrees):
    c, s, (y, z) = cos(radians(degrees)), sin(radians(degrees)), (0.07, 0.03)
    turned = SHAPES[name] | {"rotation": f"{degrees} deg"}
    found = quietly(cantilever(turned, [c * y - s * z, s * y + c * z]))
    expected = quietly(cantilever(SHAPES[name], [y, z], orientation=[0, c, s]))
    np.testing.assert_allclose(found.response, expected.response, rtol=1e-8)


def quadrant(section, **tables):
    """A level quarter of a circle of radius 4 m, anticlockwise from above."""
    arc = {"nodes": ["a", "b"], "through": [8**0.5, 8**0.5, 0], "theory": "euler"}
    return frame({"s": section}, {"a": [4, 0, 0], "b": [0, 4, 0]}, [arc], **{"up": "z"} | tables)


def test_an_upright_shape_in_a_level_arc_sags_as_castigliano_says():
    section = {"shape": "rectangle", "rotation": "90 deg", "J": 6e-5} | SIZES
    tip = {"node": "b", "dof": "uz"}
    case = quadrant(
        section, loads=[tip], probes=[tip | {"name": "tip"}], analyses={"a": {"type": "static"}}
    )
    EI, GJ = 2.1e11 * 0.1 * 0.24**3 / 12, 2.1e11 / 2.6 * 6e-5
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        sag = sp.run(case)["a"].response[0]
    assert sag == pytest.approx(4**3 * (np.pi / 4 / EI + (3 * np.pi / 4 - 2) / GJ), rel=1e-10)


def turning_warnings(case):
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        sp.run(case)
    return [text for each in heard if "arc_turns_section" in (text := str(each.message))]


def test_a_shape_on_its_side_in_a_level_arc_is_warned_of():
    (said,) = turning_warnings(quadrant(SHAPES["tee"]))
    assert 'rotation = "90 deg"' in said
    assert turning_warnings(quadrant(SHAPES["rectangle"], up=None, loads=[{"gravity": [0, 0, -9]}]))
    assert not turning_warnings(quadrant(SHAPES["tee"], up="y"))
    assert not turning_warnings(quadrant(SHAPES["tee"] | {"rotation": 0}))
    assert not turning_warnings(quadrant({"shape": "circle", "diameter": 0.1}))


@pytest.mark.parametrize(
    ("section", "straight", "turn"),
    [
        ({"A": 0.01, "Iy": 1e-5, "Iz": 9e-5, "J": 1e-5}, {}, "90°"),
        ({"A": 0.01, "Iy": 1e-5, "Iz": 9e-5, "J": 1e-5}, {"orientation": [0, 1, 0]}, None),
        ({"A": 0.01, "Iy": 1e-5, "Iz": 1e-5, "J": 1e-5}, {}, None),
        (SHAPES["tee"] | {"rotation": 0}, {"orientation": [0, 1, 0]}, "180°"),
        (SHAPES["tee"] | {"rotation": 0}, {"orientation": [0, -1, 0]}, None),
    ],
)
def test_a_section_that_turns_where_an_arc_begins_is_warned_of(section, straight, turn):
    members = [
        {"nodes": ["a", "b"], "through": [8**0.5, 8**0.5, 0], "theory": "euler"},
        {"nodes": ["b", "c"], "theory": "euler"} | straight,
    ]
    nodes = {"a": [4, 0, 0], "b": [0, 4, 0], "c": [-2, 4, 0]}
    said = turning_warnings(frame({"s": section}, nodes, members, up="z"))
    assert [turn in text for text in said] == [True] * bool(turn)


@pytest.mark.parametrize(
    ("section", "cause"),
    [
        (SHAPES["tee"] | {"rotation": 90}, 'in radians: write "90 deg"'),
        (SHAPES["tee"] | {"rotation": "30 deg"}, "must be a multiple of 90°"),
        ({"A": 1, "Iz": 1, "rotation": "90 deg"}, "rotation"),
    ],
)
def test_a_rotation_that_cannot_be_made_is_refused(section, cause):
    with pytest.raises(sp.InputError, match=cause):
        sp.Section(**section)


def test_an_export_shows_the_turned_shape(tmp_path):
    sp.run(quadrant(SHAPES["tee"] | {"rotation": "90 deg"}), output=tmp_path / "arc.h5")
    assert invoke(["export", str(tmp_path / "arc.h5"), "--format", "vtk"]) == 0
    x, y, z = meshio.read(tmp_path / "arc.model.surface.vtu").points.T
    assert np.ptp(z) == pytest.approx(0.24, rel=1e-5)
    assert np.ptp(np.hypot(x, y)[z > z.max() - 1e-6]) == pytest.approx(0.1, rel=1e-4)


@pytest.mark.parametrize(("fibre", "outside"), [([0.05, 0.12], False), ([0.08, 0.05], True)])
def test_a_fibre_is_judged_against_the_turned_shape(fibre, outside):
    case = cantilever({"shape": "rectangle", "rotation": "90 deg"} | SIZES, fibre)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sp.SpectralWarning)
        said = sp.run(case).warnings
    assert any("lies outside the section" in text for text in said) == outside
