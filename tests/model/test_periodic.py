"""The pairs of a periodic model, the coordinates that they join, and what is refused."""

import numpy as np
import pytest

import spectral
from spectral.assembly.frame.meshing import Layout, mesh_frame
from spectral.assembly.periodic.pairing import pair_coordinates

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
