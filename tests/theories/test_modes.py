"""Modes of every theory, against a count and a response in 150 digits, and closed forms."""

import numpy as np
import precise_theories
import pytest
from enrolled_elements import BAR
from mixed_frames import DAMPING, bed, frame, line, member, random_frame
from solving import solve

from spectral.errors import InputError

SIMPLE = {"a": ["ux", "uy"], "z": ["uy"]}
LOVE = line(2, {"a": "clamped"}, tables={"dofs": ["ux"]}, rod="love")
LATERAL_INERTIA = 0.33**2 * BAR["polar_inertia"]
ACCUMULATION = (BAR["EA"] / LATERAL_INERTIA) ** 0.5 / (2 * np.pi)


def counted_modes(tables, count):
    """The modes, once the first elastic one and the last have their right numbers, to 1e-9."""
    found = solve(tables, "modes", count=count)
    assert not found.warnings
    for mode in (found.attrs["rigid_modes"], count - 1):
        around = found["frequency"][mode] * np.array([1 - 1e-9, 1 + 1e-9])
        below, above = (precise_theories.count_below(tables, hertz) for hertz in around)
        assert below <= mode < above
    return found


def pole(tables, load, probe, s):
    """Near s, the root of 1/response and the residue there, from a secant."""
    loaded, step = tables | {"loads": [load], "probes": [probe]}, 1e-7 * s
    a, b = (1 / precise_theories.Frame(loaded, s + d).readings()[0] for d in (-step, step))
    return s - step * (a + b) / (b - a), 2 * step / (b - a)


def cylinder():
    """The axisymmetric motion of a shell. Its radial translation strains it, and stretches it."""
    shell = {
        "fields": ["ux", "uy", "rz"],
        "strains": [{"ux'": 1}, {"uy": 2}, {"rz'": 1}],
        "constraints": [{"uy'": 1, "rz": -1}],
        "stiffness": [[1e9, 3e8, 0], [3e8, 1e9, 0], [0, 0, 1e7]],
        "mass": np.diag([40.0, 40.0, 0.0]).tolist(),
    }
    members = [{"name": x, "nodes": [*x], "theory": "shell", "material": "m"} for x in ("ab", "bc")]
    nodes, more = {"a": [0, 0], "b": [1, 0], "c": [3, 0]}, {"dofs": shell["fields"]}
    return frame(nodes, members, supports={"a": "clamped"}, theories={"shell": shell}, **more)


@pytest.mark.sampled(2)
@pytest.mark.parametrize(
    "tables", [*(random_frame(seed, damped=False, loaded=False) for seed in range(4)), cylinder()]
)
def test_frequencies_shapes_and_effective_masses(tables):
    found, axis = counted_modes(tables, 12), 1 if "ux" in tables["dofs"] else 2
    mode = found["effective_mass"][:, axis].argmax()
    s, place = 2j * np.pi * found["frequency"][mode], {"node": "c", "dof": "u" + "xyz"[axis]}
    pushed, shaken = (
        2 * s * pole(tables, load, place, s)[1] for load in (place, {"ground": place["dof"]})
    )
    assert found["node_shape"][mode, 2, axis] ** 2 == pytest.approx(pushed, rel=1e-7)
    assert found["effective_mass"][mode, axis] == pytest.approx(shaken**2 / pushed, rel=1e-7)


def prestressed(theory):
    """A square whose sides are pulled by its diagonals."""
    sides = [member(*ends, axial_force=1e4, theory=theory) for ends in ("ab", "bc", "cd", "da")]
    struts = [member(*ends, axial_force=-1e4 * 2**0.5, theory=theory) for ends in ("ac", "bd")]
    return frame({"a": [0, 0, 0], "b": [1, 0, 0], "c": [1, 1, 0], "d": [0, 1, 0]}, sides + struts)


def ring():
    places = [[np.cos(angle), np.sin(angle), 0] for angle in np.arange(6) * np.pi / 3]
    arcs = zip(("ab", "bc", "ca"), places[1::2], strict=True)
    members = [member(*ends, through=through, warping=True) for ends, through in arcs]
    return frame(dict(zip("abc", places[::2], strict=True)), members)


#: Frames that can translate along x, and how many rigid motions each has.
FREE = {
    "random": (random_frame(1, "free", damped=False, loaded=False), 6),
    "ring": (ring(), 6),
    "bed": (line(3, beds=[bed()], section="blade"), 4),
    "shear-layer": (line(2, beds=[{"dof": "uy", "shear": 1e4}]), 2),
    "tension": (line(3, section="angle", warping=True, axial_force=1e4), 4),
    "prestress": (prestressed("timoshenko"), 6),
    "prestressed-truss": (prestressed("truss"), 6),
    "layers": (line(2, theory="layers", added_mass=7.0), 3),
}


@pytest.mark.sampled(2)
@pytest.mark.parametrize("name", FREE)
def test_rigid_modes_carry_all_the_mass(name):
    tables, rigid = FREE[name]
    found = counted_modes(tables, 10)
    assert found.attrs["rigid_modes"] == rigid
    assert found["effective_mass"][:rigid, 0].sum() == pytest.approx(
        found.attrs["total_mass"], 1e-9
    )


def test_the_total_mass_of_a_theory_of_ones_own_has_the_fields_that_are_carried_along():
    found = solve(FREE["layers"][0], "modes", count=1)
    assert found.attrs["total_mass"] == pytest.approx(3 * (42 + 240 + 7))


def test_modes_in_which_no_node_moves():
    counted_modes(line(3, dict.fromkeys("abz", "clamped"), section="angle", warping=True), 10)


def test_on_a_bed_under_compression_the_lowest_mode_has_several_half_waves():
    keys = {"theory": "euler", "axial_force": -1.1e8, "tables": {"dofs": ["uy", "rz"]}}
    tables = line(2, {"a": ["uy"], "z": ["uy"]}, [bed(stiffness=4e9)], **keys)
    k = np.arange(1, 40) * np.pi / 3
    expected = np.sort(np.sqrt((BAR["EIz"] * k**4 - 1.1e8 * k**2 + 4e9) / BAR["mass"]))[:15]
    found = solve(tables, "modes", count=15, shapes=False)["frequency"]
    assert 2 * np.pi * found == pytest.approx(expected, rel=1e-10)


def test_a_love_rod_up_to_its_accumulation_frequency_and_not_beyond():
    k = (np.arange(5000) + 0.5) * np.pi / 3
    expected = k * np.sqrt(BAR["EA"] / (BAR["mass"] + LATERAL_INERTIA * k**2)) / (2 * np.pi)
    found = solve(LOVE, "modes", below=0.999 * ACCUMULATION, shapes=False)["frequency"]
    assert found == pytest.approx(expected[expected < 0.999 * ACCUMULATION], rel=1e-10)
    with pytest.raises(InputError, match="infinitely many modes lie below 32152"):
        solve(LOVE, "modes", below=1.1 * ACCUMULATION)


@pytest.mark.parametrize(
    "tables",
    [
        random_frame(0, loaded=False),
        random_frame(3, loaded=False),
        line(3, beds=[{"dof": "uy", "damping": 30.0}], section="blade"),
        line(2, SIMPLE, [bed(stiffness=1e8, loss_factor=0.5)], damping=DAMPING, rod="love"),
    ],
)
def test_damped_modes_are_the_poles_of_the_response(tables):
    found = solve(tables, "damped_modes", count=6, shapes=False)
    undamped = solve(tables, "modes", count=6 + found.attrs["rigid_modes"], shapes=False)
    assert abs(found["eigenvalue"]) == pytest.approx(
        2 * np.pi * undamped["frequency"][-6:], rel=0.1
    )
    place, s = {"node": "b", "dof": "uy"}, found["eigenvalue"][-1]
    assert pole(tables, place, place, s)[0] == pytest.approx(s, rel=1e-9)


def test_a_mode_trapped_below_a_foundations_cut_off_has_unit_mass_beside_longer_waves():
    """A mass on an endless beam moves it by exp(−β|x|)(cos βx + sin β|x|), whose square has the
    integral 3/2β. The next mode lies just above the cut-off, with far longer waves."""
    EI, mass, stiffness, carried = 6e6, 60.0, 5e7, 500.0
    tables = {
        "dofs": ["uy", "rz"],
        "sections": {"s": {"EIz": EI, "mass": mass}},
        "nodes": {"a": [-30, 0], "m": [0, 0], "b": [30, 0]},
        "members": [
            {"name": x, "nodes": [*x], "section": "s", "theory": "euler"} for x in ("am", "mb")
        ],
        "foundations": [bed(stiffness=stiffness, member=x) for x in ("am", "mb")],
        "supports": {"a": ["uy"], "b": ["uy"]},
        "masses": [{"node": "m", "mass": carried}],
    }
    found = solve(tables, "modes", count=2)
    beta = ((stiffness - mass * (2 * np.pi * found["frequency"][0]) ** 2) / (4 * EI)) ** 0.25
    expected = (carried + 1.5 * mass / beta) ** -0.5
    assert abs(found["shape"][0]).max() == pytest.approx(expected, rel=1e-9)
