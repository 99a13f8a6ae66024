"""The pairs of a periodic model, the coordinates that they join, and what is refused."""

import numpy as np
import pytest
from endless_models import random_girder, spring_lattice
from periodic_cells import beam_cell, chain_cell

import spectral
from spectral.analyses.doubts.review import Review
from spectral.assembly.frame.meshing import Layout, mesh_frame
from spectral.assembly.periodic.pairing import pair_coordinates
from spectral.warning_names import name_of

BAR = {"section": "s", "theory": "euler"}
LADDER = {
    "sections": {"s": {"EA": 1e6, "EIz": 1e3, "mass": 1.0}},
    "nodes": {"a": [0, 0], "b": [2, 0], "c": [0, 1], "d": [2, 1], "e": [1, 0.5]},
    "members": [{"nodes": list(ends)} | BAR for ends in ("ab", "cd", "ac")],
    "periodic": [{"pairs": [["a", "b"], ["c", "d"]]}],
}
SLOPE = {"held": ["uy"], "x": [2, 1]}
PROBE = {"name": "p", "node": "a", "dof": "uy"}


def pairs(*tables):
    return {"periodic": [{"pairs": [list(pair) for pair in table.split()]} for table in tables]}


def pairing_of(**changes):
    case = spectral.Case(**LADDER | changes)
    mesh = mesh_frame(case, Layout())
    return mesh, pair_coordinates(case, mesh)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (pairs("ab ce"), "must be the same translation apart"),
        (pairs("ab dc"), "runs the other way"),
        (pairs("ab ac"), 'names "a" twice'),
        (pairs("aa"), "with itself"),
        (pairs("az"), 'unknown node "z"'),
        (pairs(""), "is empty"),
        (pairs("ab", "cd"), "is parallel to that of periodic"),
        (pairs("ab", "ac", "ae"), "at most 2 directions"),
        (pairs("ab cd", "bc"), "two cells further on"),
        ({"periodic": [{"pairs": ["a", "b"]}]}, "a list of pairs"),
        ({"supports": {"a": ["uy"]}}, '"b" is held in nothing'),
        ({"supports": {"a": SLOPE, "b": ["uy"]}}, "different axes"),
        ({"supports": {"b": "anechoic"}}, "cannot be anechoic"),
        ({"analyses": {"m": {"type": "modes", "count": 3}}}, '"modes" is not offered'),
        ({"damping": {"ratio": 0.02}}, "cannot go with periodic"),
        ({"probes": [PROBE | {"cell": [1, 2]}]}, "one number for each"),
        ({"probes": [PROBE | {"cell": 0.5}]}, "cell"),
        ({"probes": [PROBE | {"cell": 1}], "periodic": []}, "needs a model with"),
        ({"rigid_links": [{"nodes": ["a", "c"]}]}, "not tied alike"),
        ({"rigid_links": [{"nodes": ["a", "b"]}]}, "not tied alike"),
    ],
)
def test_mistakes_are_refused_by_name(changes, words):
    with pytest.raises(spectral.InputError, match=words):
        pairing_of(**changes)


def test_corners_chain_through_both_directions():
    mesh, pairing = pairing_of(**pairs("ab cd", "ac bd"))
    np.testing.assert_array_equal(pairing.translations, [[2, 0, 0], [0, 1, 0]])
    corners = mesh.node_dofs[:4]
    np.testing.assert_array_equal(pairing.home[corners], np.tile(corners[0], (4, 1)))
    np.testing.assert_array_equal(pairing.shift[corners[:, 1]], [[0, 0], [1, 0], [0, 1], [1, 1]])
    assert pairing.paired.sum() == corners.size


@pytest.mark.parametrize(
    "changes",
    [
        {"supports": {"a": SLOPE, "b": SLOPE}},
        {"supports": {"a": "pinned", "b": ["ux", "uy"]}},
        {"rigid_links": [{"nodes": ["e", "b"]}]},
        {"rigid_links": [{"nodes": ["e", "a", "c"]}, {"nodes": ["b", "d"]}]},
    ],
)
def test_constraints_leave_both_faces_the_same_coordinates(changes):
    mesh, pairing = pairing_of(**changes)
    np.testing.assert_array_equal(mesh.free, mesh.free[pairing.home])
    assert mesh.free[mesh.node_dofs[1]].any()


def doubts_of(tables):
    return [name_of(warning) for warning in Review(spectral.Case(**tables)).of_model()]


@pytest.mark.parametrize(
    ("changes", "name"),
    [
        ({"members": [*LADDER["members"], {"nodes": ["d", "b"]} | BAR]}, "counted_twice"),
        ({"masses": [{"node": node, "mass": 2} for node in "ab"]}, "counted_twice"),
        ({"springs": [{"node": n, "dof": "uy", "stiffness": 1} for n in "cd"]}, "counted_twice"),
        (pairs("ab"), "unpaired_nodes"),
        ({"members": [{"nodes": list(ends)} | BAR for ends in ("ae", "ec")]}, "separate_cells"),
    ],
)
def test_doubtful_cells_are_warned_of(changes, name):
    assert doubts_of(LADDER | changes) == [name]


CRACKED = beam_cell() | {
    "nodes": {"a": [0, 0], "b": [0.6, 0], "c": [0.6, 0]},
    "bushes": [{"nodes": ["b", "c"], "stiffness": {"uy": 1e9, "rz": 1e6}}],
    "periodic": [{"pairs": [["a", "c"]]}],
}
# Its post meets the beam only through the pair.
POST = (
    LADDER | pairs("ab") | {"members": [{"nodes": list(ends)} | BAR for ends in ("ae", "eb", "bd")]}
)


@pytest.mark.parametrize(
    "cell",
    [
        LADDER,
        POST,
        CRACKED,
        beam_cell(pinned=True),
        beam_cell(releases={"end": {"uy": 0}}),
        chain_cell([1, 2], [3, 4]),
        spring_lattice(3),
        random_girder(0, alpha=1),
    ],
)
def test_sound_cells_raise_no_doubt(cell):
    assert doubts_of(cell) == []
