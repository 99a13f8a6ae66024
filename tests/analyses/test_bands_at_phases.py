"""Bands at phases and along paths, and all that is done with the results of bands."""

import csv

import numpy as np
import pytest
from periodic_cells import (
    MASS,
    SPAN,
    bands_of,
    beam_cell,
    beam_hertz,
    chain_cell,
    two_chains,
)

import spectral
from spectral.cli.app import invoke

TAU = 2 * np.pi
SQUARE = {"G": [0, 0], "X": ["=pi", 0], "M": ["180 deg", "=pi"]}


def spring_lattice(springs):
    """A unit mass that moves along x, with one of the `springs` to its neighbour each way."""
    ends = {name: np.eye(3)[i].tolist() for i, name in enumerate("xyz"[: len(springs)])}
    return {
        "dofs": ["ux"],
        "nodes": {"o": [0, 0, 0], **ends},
        "masses": [{"node": "o", "mass": 1}],
        "springs": [
            {"nodes": ["o", end], "dof": "ux", "stiffness": k}
            for end, k in zip(ends, springs, strict=True)
        ],
        "periodic": [{"pairs": [["o", end]]} for end in ends],
    }


def test_a_uniform_beam_has_its_folded_parabola_down_to_tiny_phases():
    phases = np.array([0, 1e-5, 1e-3, 1, np.pi, -2, 7])
    found = bands_of(beam_cell(), phases=phases, count=4, shapes=False)
    folded = np.sort(abs(phases[:, None] + TAU * np.arange(-3, 4)))[:, :4]
    np.testing.assert_allclose(found.frequency, beam_hertz(folded), rtol=1e-10)
    assert "shape" not in found


def test_phases_that_rounding_sets_beside_the_centre_are_the_centre():
    found = bands_of(beam_cell(), phases=[4e-16, -1e-8, 6.2831853, 1e-5], count=2)
    expected = beam_hertz(np.array([[0, TAU]] * 3 + [[1e-5, TAU - 1e-5]]))
    np.testing.assert_allclose(found.frequency, expected, rtol=1e-9)


@pytest.mark.parametrize(
    "keys",
    [
        {"phases": [0, 90, 180]},
        {"phases": {"start": 0, "stop": 180, "count": 3}},
        {"corners": {"G": [0], "X": [180]}, "path": ["G", "X"], "points": 2},
    ],
)
def test_bare_degrees_are_doubted(keys):
    with pytest.warns(spectral.SpectralWarning, match='write "180 deg"'):
        bands_of(beam_cell(), count=1, **keys)


def test_shapes_are_travelling_waves_of_unit_mass():
    found = bands_of(beam_cell(), phases=[1.0], count=2)
    x = found.position[0, :, 0] / SPAN
    for shape, phase in zip(found.shape[0, :, 0, :, 1], (1, 1 - TAU), strict=True):
        assert shape == pytest.approx(np.exp(-1j * phase * x) / np.sqrt(MASS * SPAN), abs=1e-9)
    assert found.node_shape[0, :, 1] == pytest.approx(np.exp(-1j) * found.node_shape[0, :, 0])


def test_waves_of_one_frequency_have_orthogonal_shapes():
    cell = chain_cell([2], [5]) | {"dofs": ["ux", "uy"]}
    cell["springs"].append(cell["springs"][0] | {"dof": "uy"})
    shapes = bands_of(cell, phases=[0, 0.7], count=2).node_shape[:, :, 0, :2]
    assert 2 * shapes @ shapes.conj().swapaxes(1, 2) == pytest.approx(np.array([np.eye(2)] * 2))


def test_three_directions_add_up_and_a_lack_of_modes_is_warned_of():
    springs, phases = np.array([1.0, 2.0, 5.0]), np.random.default_rng(0).uniform(-3, 3, (4, 3))
    with pytest.warns(spectral.SpectralWarning, match="only 1 of the 2"):
        found = bands_of(spring_lattice(springs), phases=phases, count=2)
    assert TAU * found.frequency[:, 0] == pytest.approx(np.sqrt((2 - 2 * np.cos(phases)) @ springs))


def test_a_path_passes_through_its_corners_in_even_steps():
    cell = spring_lattice([1, 1])
    cell["springs"].append({"node": "o", "dof": "ux", "stiffness": 4})
    found = bands_of(cell, corners=SQUARE, path=list("GXMG"), points=11, count=1)
    assert found.corner.tolist() == ["G", "", "", "X", "", "", "M", "", "", "", "G"]
    assert found.distance[[3, 6, 10]] == pytest.approx(np.pi * np.array([1, 2, 2 + 2**0.5]))
    assert found.phase[8] == pytest.approx([np.pi / 2] * 2)
    assert TAU * found.path_gap == pytest.approx(np.array([[0, 2]]))
    assert "those of the path's points" in repr(found)
    assert [label.get_text() for label in found.plot().axes[0].get_xticklabels()] == list("GXMG")


def test_bands_that_cross_between_a_paths_points_leave_no_gap():
    keys = {"corners": {"G": 0, "X": "=pi"}, "path": ["G", "X"], "points": 12, "count": 2}
    found = bands_of(two_chains(0.0), **keys, shapes=False)
    assert found.frequency[:, 0].max() < 0.99 * found.frequency[:, 1].min()
    assert not len(found.path_gap)


@pytest.mark.parametrize(
    ("cell", "keys", "message"),
    [
        (beam_cell() | {"periodic": []}, {"frequencies": [1]}, r"add \[\[periodic\]\]"),
        (beam_cell(), {"count": 2}, "exactly one of frequencies, phases and path"),
        (beam_cell(), {"frequencies": [1], "count": 2}, "count: is for phases"),
        (beam_cell(), {"phases": [1]}, "count: is missing"),
        (beam_cell(), {"phases": ["1 m"], "count": 1}, "phases"),
        (beam_cell(), {"phases": [1], "count": 1, "points": 5}, "points: applies only to a path"),
        (spring_lattice([1, 1]), {"frequencies": [1]}, "for one direction"),
        (spring_lattice([1, 1]), {"phases": [0, 1], "count": 1}, "every point needs one phase"),
        (spring_lattice([1, 1]), {"path": ["G", "X"], "count": 1}, "corners: is missing"),
        (beam_cell(), {"path": ["G", "K"], "corners": SQUARE, "count": 1}, 'unknown corner "K"'),
        (beam_cell(), {"path": ["G", "G"], "corners": SQUARE, "count": 1}, "corners that differ"),
        (beam_cell(), {"path": ["G", "X"], "corners": SQUARE, "count": 1}, '"G" needs one phase'),
        (
            beam_cell() | {"supports": dict.fromkeys("ab", "clamped")},
            {"frequencies": [1]},
            "nothing joins",
        ),
    ],
)
def test_mistakes_are_refused_by_name(cell, keys, message):
    with pytest.raises(spectral.InputError, match=message):
        bands_of(cell, **keys)


def test_a_sweep_stacks_a_varying_number_of_gaps_and_exports_them(tmp_path):
    cell = chain_cell([1, 1], [50, 50]) | {"parameters": {"heavy": 2}}
    cell["masses"][1]["mass"] = "=heavy"
    sweep = {"type": "bands", "sweep": {"heavy": [1, 2, 4]}}
    analyses = {
        "gaps": sweep | {"frequencies": [1, 1.7]},
        "modes": sweep | {"phases": [1], "count": 2},
    }
    results = spectral.run(spectral.Case(**cell, analyses=analyses), output=tmp_path / "chain.h5")
    edges = np.sqrt([[np.nan, np.nan], [50, 100], [25, 100]]) / TAU
    np.testing.assert_allclose(results["gaps"].gap[:, 0], edges, rtol=1e-10)
    assert "gap 1 from (Hz)" in repr(results["gaps"])
    assert "mode 2 to (Hz)" in repr(results["modes"])
    assert len(results["gaps"].plot().axes) == 1
    assert len(results["gaps"].plot(heavy=1).axes) == 2
    assert invoke(["export", str(tmp_path / "chain.h5"), "-o", str(tmp_path)]) == 0
    (table,) = tmp_path.glob("*gaps.gap.csv")
    rows = list(csv.DictReader(table.read_text("utf-8-sig").splitlines()))
    assert float(rows[2]["gap lower (Hz)"]) == pytest.approx(5 / TAU)
