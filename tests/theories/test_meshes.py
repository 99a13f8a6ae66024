"""Finite elements and tapers of every theory, against uniform exact members."""

import numpy as np
import pytest
from mixed_frames import bed, line, member, meshed, random_frame
from solving import solve

HELD = {"a": "clamped"}
MODELS = {
    "space": random_frame(1, damped=False, loaded=False),
    "grillage": random_frame(2, damped=False, loaded=False),
    "tension": line(3, section="angle", warping=True, axial_force=1e4),
    "layers": line(2, HELD, theory="layers"),
}


def frequencies(tables, **keys):
    return solve(tables, "modes", count=8, shapes=False, **keys)["frequency"]


def assert_second_order(tables, **keys):
    exact = frequencies(tables)
    coarse, fine = (abs(frequencies(meshed(tables, n, **keys)) - exact).max() for n in (16, 64))
    assert fine < min(coarse / 10, 2e-3 * exact.max())


@pytest.mark.parametrize("name", MODELS)
def test_finite_elements_converge(name):
    assert_second_order(MODELS[name])


@pytest.mark.parametrize("rod", ["love", "mindlin-herrmann"])
def test_lumped_mass_keeps_the_lateral_inertia(rod):
    tables = line(2, HELD, length=1.0, tables={"dofs": ["ux"]}, rod=rod)
    assert_second_order(tables, mass_matrix="lumped")


@pytest.mark.parametrize("name", MODELS)
def test_lanczos_with_substructures_and_an_exact_fill(name):
    tables = meshed(MODELS[name], 32)
    for number, each in enumerate(tables["members"]):
        each["substructure"] = "AB"[number % 2]
    found = solve(tables, "modes", count=8, method="lanczos", fill="exact")
    assert found["frequency"] == pytest.approx(frequencies(tables, method="count"), rel=1e-9)
    exact, mode = solve(MODELS[name], "modes", count=8), found.attrs["rigid_modes"]
    shape, expected = (abs(x["shape"][mode, :, x["shape"].shape[2] // 4]) for x in (found, exact))
    assert shape == pytest.approx(expected, abs=2e-3 * expected.max())


def tapered(steps, curved, beds, **keys):
    """A channel that tapers, as one member, or as so many uniform `steps`."""

    def section(x):
        walls = {"flange_thickness": 0.008, "web_thickness": 0.005}
        return {"shape": "channel", "width": 0.1 - 0.04 * x, "height": 0.2 - 0.1 * x} | walls

    def place(x):
        return [2 * np.sin(x), 2 - 2 * np.cos(x), 0] if curved else [2 * x, 0, 0]

    count = steps or 1
    middles = ((np.arange(count) + 0.5) / count).tolist()
    members = [
        member(f"n{i}", f"n{i + 1}", section=f"s{i}" if steps else ["s0", "s1"], **keys)
        | ({"through": place(x)} if curved else {})
        for i, x in enumerate(middles)
    ]
    return {
        "materials": {"m": {"E": 2e11, "nu": 0.3, "density": 7800}},
        "sections": {f"s{i}": section(x) for i, x in enumerate(middles if steps else (0, 1))},
        "nodes": {f"n{i}": place(i / count) for i in range(count + 1)},
        "members": members,
        "supports": {"n0": "clamped"},
        "foundations": [one | {"member": each["name"]} for one in beds for each in members],
    }


@pytest.mark.parametrize(
    ("curved", "beds", "keys"),
    [
        (False, [bed(shear=1e4)], {"warping": True, "axial_force": -2e4, "added_mass": 5.0}),
        (True, [bed("uz")], {"warping": True, "rod": "love"}),
    ],
)
def test_a_taper_is_the_limit_of_steps(curved, beds, keys):
    taper, *stepped = (frequencies(tapered(n, curved, beds, **keys)) for n in (0, 24, 48, 96))
    assert taper == pytest.approx(np.array([1, -20, 64]) @ stepped / 45, rel=1e-6)
