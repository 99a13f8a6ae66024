"""Figures and exported shapes of a cross-section of walls."""

import numpy as np
import pytest
from PIL import Image
from wall_sections import box

import spectral as sp
from spectral.analyses.eigen.wall_shapes import add_wall_axes
from spectral.api.correlation.sensors import _on_walls
from spectral.model.wall_geometry import WallGeometry
from spectral.output import Output
from spectral.plots.fields.animation import Animation
from spectral.plots.fields.painters import WallFieldPainter
from spectral.plots.figures import model_figure

LOADS = [
    {"wall": "c-d", "x": [0.2, 0.4], "pressure": 1.0},
    {"node": "a", "x": [0.1, 0.3], "dof": "rx", "per_length": 1.0},
    {"gravity": [0, 0, -9.81]},
]
CASE = sp.Case(**box(0.2, 0.1, 0.004, length=1.0, supports={"a": ["uz"]}), loads=LOADS)
SECTION = WallGeometry(CASE.plate)


def sampled(kind):
    output = Output(kind)
    add_wall_axes(output, SECTION, 7, np.linspace(0, 1, 9))
    return output


def test_the_model_names_its_supports_and_loads():
    entries = {text.get_text() for text in model_figure(CASE).legends[0].get_texts()}
    assert entries >= {"holds uz", "pressure", "line moment", "gravity"}


def test_a_stress_is_animated_in_its_own_colours(tmp_path):
    output, time = sampled("field"), np.arange(3.0)
    stress = np.multiply.outer(time - 1, np.ones((4, 9, 7)))
    output.add("stress", stress, ("time", "wall", "x", "point"), "Pa")
    output.add("peak", abs(time - 1), ("time",), "Pa")
    output.attrs = {"quantity": "stress", "component": "xx"}
    Animation("", WallFieldPainter(output), time, output["peak"]).write_gif(tmp_path / "a.gif", "")
    with Image.open(tmp_path / "a.gif") as movie:
        redness = []
        for frame in (0, 2):
            movie.seek(frame)
            redness.append((np.asarray(movie.convert("RGB"), float) @ [1, 0, -1]).mean())
    assert redness[0] < -3 < 3 < redness[1]


def test_sensors_read_a_rigid_motion_from_the_nearest_wall():
    output, shift, turn = sampled("modes"), np.array([1.0, 2, 3]), np.array([0.5, -0.7, 0.9])
    shape = shift + np.cross(turn, output["position"])
    output.add("shape", shape[None], ("mode", "wall", "x", "point", "dof"), "1")
    feet, arms = np.array([[0.3, 0.07, 0.1], [0.9, 0.2, 0.04]]), [[0, 0, 0.01], [0, 0.02, 0]]
    motions, found = _on_walls(SECTION, output, feet + arms)
    assert found == pytest.approx(np.array(arms))
    assert motions[0] == pytest.approx(np.hstack([shift + np.cross(turn, feet), [turn, turn]]))
