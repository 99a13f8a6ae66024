"""What is refused, and what is doubted, in a cross-section of walls."""

import pytest
from wall_sections import box, section

import spectral as sp
from spectral.analyses.doubts.review import Review
from spectral.warning_names import name_of

NODES = {"a": [0, 0], "b": [0.2, 0], "c": [0.5, 0], "B": [0.2, 0.04]}
WALLS = [("a", "b", 0.002), ("b", "c", 0.002), ("b", "B", 0.003)]
FORCE, SEEN = {"node": "b", "x": 0.3, "dof": "uz"}, {"name": "p", "x": 0.3}
STRESS = SEEN | {"wall": "b-c", "at": 0, "quantity": "stress", "component": "xx"}
FIELD = {"type": "field", "frequencies": [1], "x": [0.1, 0.3]}


def panel(plate=(), **more):
    tables = section(NODES, WALLS, 1.0)
    return tables | {"plate": tables["plate"] | dict(plate)} | more


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (panel({"theory": "mindlin"}), 'plate.theory: "mindlin" is for a flat row of panels'),
        (panel({"edges": ["free", "free"]}), "plate.edges: are for panels"),
        (panel({"supports": {"z": "pinned"}}), 'plate.supports.z: unknown node "z"'),
        (panel({"supports": {"a": "guided"}}), "list what the plane of symmetry holds"),
        (panel({"supports": {"a": ["ry"]}}), "plate.supports.a"),
        (panel({"nodes": NODES | {"B": [0.2, 0]}}), "has no width"),
        (panel(supports={"a": "pinned"}), "go under [plate]"),
        (panel(initial=[{"nodes": ["b"], "dof": "uz", "velocity": 1}]), "takes a release"),
        (panel(loads=[{"point": [0.1, 0.1]}]), "a place is a node and x"),
        (panel(loads=[{"node": "b", "dof": "uz"}]), "loads[1].x: is missing"),
        (panel(loads=[FORCE | {"x": 300}]), "300 m is outside the plate"),
        (panel(loads=[FORCE | {"dof": "ry"}]), "ry is not a motion of a wall"),
        (panel(loads=[FORCE | {"x": [0.1, 0.2]}]), "loads[1].per_length: is missing"),
        (panel(loads=[{"wall": "b-a", "pressure": 1}]), 'unknown wall "b-a"'),
        (panel({"length": None}, loads=[{"wall": "a-b", "pressure": 1}]), "x: is missing"),
        (panel({"length": None}, loads=[{"ground": "uz"}]), "Give the plate a length"),
        (panel(probes=[STRESS | {"at": 0.4}]), "outside the wall, which is 0.3 m wide"),
        (panel(loads=[FORCE], probes=[FORCE | SEEN]), "in a wall's plane is unbounded"),
        (panel(loads=[FORCE], probes=[STRESS]), "the stress is unbounded"),
        (panel(loads=[FORCE | {"x": [0, 1], "per_length": 1}], probes=[STRESS]), "no single value"),
        (panel(loads=[FORCE | {"dof": "rx"}], probes=[FORCE | SEEN | {"dof": "rx"}]), "rotation"),
        (panel(loads=[FORCE], analyses={"f": FIELD}), "Shift the grid"),
    ],
)
def test_refusals(tables, message):
    with pytest.raises(sp.InputError) as error:
        sp.Case(**tables)
    assert message in str(error.value)


@pytest.mark.parametrize(
    "tables",
    [
        panel(loads=[FORCE | {"node": "c"}], probes=[FORCE | SEEN | {"node": "c"}]),
        panel(loads=[FORCE | {"x": [0.29, 0.31], "per_length": 1}], probes=[FORCE | SEEN]),
        box(0.2, 0.1, 0.02),
    ],
)
def test_what_is_sound_raises_no_doubt(tables):
    assert Review(sp.Case(**tables)).of_model() == []


IN_MM = {name: [1000 * y, 1000 * z] for name, (y, z) in NODES.items()}


@pytest.mark.parametrize(
    ("nodes", "walls", "name"),
    [
        (NODES, [("a", "c", 0.002), WALLS[2]], "unjoined_node"),
        (NODES | {"b": [0.2, 0.001]}, [("a", "c", 0.002), WALLS[2]], "unjoined_node"),
        (NODES | {"e": [0.2, 0]}, [*WALLS[:2], ("e", "B", 0.002)], "coincident_nodes"),
        (NODES, [*WALLS, ("b", "a", 0.001)], "overlapping_walls"),
        (NODES | {"e": [0.3, -0.04]}, [*WALLS, ("B", "e", 0.002)], "overlapping_walls"),
        (NODES | {"e": [0.3, 0.04]}, [*WALLS[:2], ("B", "e", 0.002)], "loose_part"),
        (NODES, WALLS[:2], "loose_part"),
        (IN_MM, WALLS, "implausible_value"),
        (NODES | {"B": [0.2, 40]}, WALLS, "implausible_value"),
        (NODES, [*WALLS[:2], ("b", "B", 3)], "implausible_value"),
        (NODES, [*WALLS[:2], ("b", "B", 0.02)], "narrow_panel"),
    ],
)
def test_doubts(nodes, walls, name):
    assert set(map(name_of, Review(sp.Case(**section(nodes, walls))).of_model())) == {name}


def test_a_length_in_mm_is_doubted():
    (warning,) = Review(sp.Case(**panel({"length": 800}))).of_model()
    assert warning.startswith("plate.length") and name_of(warning) == "implausible_value"
