"""Every analysis about a static state, against closed forms and other ways to the same force."""

import numpy as np
import pytest
from built_frames import built_frame
from loaded_columns import (
    EI,
    EULER,
    LENGTH,
    MASS,
    MAST,
    PINNED,
    WEIGHT,
    G,
    column,
    end_force,
    greenhill,
    in_space,
    pushed,
)
from scipy import special
from solving import solve

import spectral as sp
from spectral.errors import InputError, SpectralError
from spectral.warning_names import name_of

MIDDLE = [{"name": "middle", "member": "ab", "at": LENGTH / 2, "dof": "uy"}]
DASHPOT = [{"node": "b", "dof": "rz", "damping": 1e3}]
KNOCK = {"member": "ab", "at": 1.0, "dof": "uy", "signal": {"shape": "hann", "duration": 0.1}}
ANALYSES = [
    ("static", "response", {}),
    ("frequency_response", "response", {"frequencies": [0, 3, 50]}),
    ("time_response", "response", {"duration": 0.3, "step": 0.01, "tolerance": 1e-5}),
    ("field", "displacement", {"frequencies": [3, 50]}),
    ("modes", "frequency", {"below": 100}),
    ("damped_modes", "eigenvalue", {"count": 2}),
]


def knocked(*arguments, **keys):
    tables = column(*arguments, probes=MIDDLE, springs=DASHPOT, **keys)
    return tables | {"loads": [*tables["loads"], KNOCK]}


def difference(found, expected):
    return abs(found - expected).max() / abs(expected).max()


def pinned_hertz(force):
    k = np.pi / LENGTH
    return np.sqrt((EI * k**4 + force * k**2) / MASS) / (2 * np.pi)


def mast_at(share):
    return column(MAST, [{"gravity": [-G * greenhill(1)[0] * share, 0]}])


@pytest.mark.parametrize(
    ("kind", "name", "keys"), [*ANALYSES, ("dispersion", "wavenumber", {"frequencies": [10, 100]})]
)
def test_a_constant_preload_is_a_member_s_own_force(kind, name, keys):
    found = pushed(knocked(PINNED, end_force(-4e5)), kind, **keys)
    expected = solve(knocked(member={"axial_force": -4e5}), kind, **keys)
    assert difference(found[name], expected[name]) < 1e-10
    assert found["axial_force"] == pytest.approx([-4e5], rel=1e-12)


@pytest.mark.parametrize(("kind", "name", "keys"), ANALYSES)
def test_steps_agree_with_finite_elements_to_the_stated_error(kind, name, keys):
    heavy = [{"gravity": [-0.7 * G * greenhill(1)[0], 0]}]
    found, expected = (
        pushed(knocked(MAST, heavy, mesh), kind, **keys) for mesh in ({}, {"elements": 100})
    )
    assert difference(found[name], expected[name]) < found.attrs["preload_error"] < 1e-6


def test_an_anechoic_end_carries_the_force_on():
    force, hertz = 4e5, np.array([2.0, 100.0])
    ends = {"a": "anechoic", "b": "anechoic"}
    tables = column(ends, end_force(force) + end_force(-force, "a"), probes=MIDDLE)
    tables["loads"].append({"member": "ab", "at": LENGTH / 2, "dof": "uy"})
    root = np.sqrt(force**2 + 4 * EI * MASS * (2 * np.pi * hertz) ** 2)
    travelling, decaying = (np.sqrt((root + sign * force) / (2 * EI)) for sign in (-1, 1))
    found = pushed(tables, "frequency_response", frequencies=hertz.tolist())["response"][0]
    assert found == pytest.approx(-(1j / travelling + 1 / decaying) / (2 * root), rel=1e-9, abs=0)


def test_lanczos_with_links_and_a_preload():
    tables, frame = built_frame(2)
    assert tables["rigid_links"]
    beams = [m | ({} if m["theory"] == "truss" else {"elements": 60}) for m in tables["members"]]
    beams = [m | {"elements": m.get("elements", 1)} for m in beams]
    loads = [{"gravity": [0, -3e3], "load_case": "dead"}]
    frame.tables = tables | {"loads": loads}
    squares = frame.lowest(frame.K + frame.geometric("dead"), frame.M, 2)[0]
    assert abs(squares / frame.lowest(frame.K, frame.M, 2)[0] - 1).max() > 0.01
    found = solve(frame.tables | {"members": beams}, preload="dead", count=2, method="lanczos")
    assert found["frequency"] == pytest.approx(np.sqrt(squares) / (2 * np.pi), rel=1e-4)


BOB = {
    "nodes": {"a": [0, 0], "b": [LENGTH, 0]},
    "members": [],
    "masses": [{"node": "b", "mass": 2}],
}


@pytest.mark.parametrize(
    ("tables", "length"),
    [
        ({"member": {"theory": "truss"}}, 2 / 3 * LENGTH),
        (BOB | {"rigid_links": [{"nodes": ["a", "b"]}]}, LENGTH),
        (BOB | {"rigid_links": [{"nodes": ["b", "a"]}]}, LENGTH),
        (BOB | {"nodes": {"a": [0, 0]}, "masses": [{"node": "a", "mass": 2, "offset": [3, 0]}]}, 3),
    ],
    ids=["bar", "link", "link led by its bob", "eccentric mass"],
)
def test_pendulums(tables, length):
    output = pushed(column({"a": "pinned"}, [{"gravity": [G, 0]}], **tables), "modes", count=1)
    assert output["frequency"] == pytest.approx([np.sqrt(G / length) / (2 * np.pi)], rel=1e-10)


def test_a_hanging_chain_states_the_error_that_it_is_left_with():
    tables = column({"a": "pinned"}, [{"gravity": [G, 0]}], section={"EIz": 1e-4})
    output = pushed(tables, "modes", count=2, shapes=False)
    expected = special.jn_zeros(0, 2) * np.sqrt(G / LENGTH) / (4 * np.pi)
    assert abs(output["frequency"] / expected - 1).max() < output.attrs["preload_error"] < 1e-4
    assert list(map(name_of, output.warnings)) == ["preload_unresolved"]


def test_tension_gives_a_free_bar_s_rotation_a_frequency():
    output = pushed(column({}, end_force(1) + end_force(-1, "a")), "modes", count=3)
    expected = np.sqrt(12 / MASS) / LENGTH / (2 * np.pi)
    assert output["frequency"] == pytest.approx([0, 0, expected], rel=1e-6, abs=0)


def test_a_preload_may_pull_on_what_an_own_force_would_buckle():
    tables = column(PINNED, end_force(5e5), {"axial_force": -1e6})
    assert pushed(tables, "modes", count=1)["frequency"] == pytest.approx(
        [pinned_hertz(-5e5)], rel=1e-10
    )


def test_links_whose_forces_are_not_determined_are_warned_of():
    tables = column({"a": "pinned", "b": ["ux"]}, [{"gravity": [0, -G]}], **BOB)
    tables["rigid_links"] = [{"nodes": ["a", "b"]}]
    tables["springs"] = [{"node": "b", "dof": "uy", "stiffness": 1e4}]
    assert "undetermined_reaction" in map(name_of, pushed(tables, "modes", count=1).warnings)


def test_very_near_buckling():
    force = -EULER * (1 - 1e-6)
    found = pushed(column(PINNED, end_force(force)), "modes", count=1)["frequency"]
    assert found == pytest.approx([pinned_hertz(force)], rel=1e-8)


def test_steps_stop_where_rounding_would_hide_the_stiffness_that_is_left():
    # So near buckling, the square of the frequency is in proportion to the margin.
    far, near = (
        pushed(mast_at(1 - margin), "modes", count=1, shapes=False) for margin in (1e-2, 1e-6)
    )
    assert abs(100 * near["frequency"][0] / far["frequency"][0] - 1) < near.attrs["preload_error"]
    assert "preload_unresolved" in map(name_of, near.warnings)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (column(PINNED, end_force(-2 * EULER)), 'load case "push". It buckles at 0.5 times'),
        (column(PINNED, end_force(-2 * EULER), {"elements": 1}), "at 0.5 times"),
        (mast_at(1.0001), "within 0.1 % of those loads"),
        (in_space(MAST, [{"gravity": [-G, 0, 0]}], GJ=0.0095 * MASS * G * LENGTH), "at 0.95 times"),
        (column({}, WEIGHT), 'no static answer, since node "a" in ux is free to move'),
    ],
)
def test_a_state_that_cannot_stand_is_refused(tables, words):
    with pytest.raises(InputError, match=words):
        pushed(tables, "modes", count=1)


def test_a_failure_at_the_buckling_load_names_it(monkeypatch):
    def failing(*arguments):
        raise SpectralError("Rounding hides the modes.")

    monkeypatch.setattr("spectral.analyses.modes.modes", failing)
    with pytest.raises(SpectralError, match="may be at its buckling load"):
        pushed(column(PINNED, end_force(-EULER)), "modes", count=1)


def test_a_sweep_of_the_preload():
    forces, sweep = np.array([-7e5, 0, 3e5]), {"sweep": {"force": [-7e5, 0, 3e5]}}
    tables = column(PINNED, end_force("=force"), parameters={"force": -1.0})
    analyses = {
        kind: {"type": kind, "preload": "push", "count": 1} | sweep
        for kind in ("modes", "buckling")
    }
    with pytest.warns(sp.SpectralWarning, match="No multiple"):
        results = sp.run(sp.Case(**tables, analyses=analyses))
    assert results["modes"]["frequency"][:, 0] == pytest.approx(pinned_hertz(forces), rel=1e-10)
    assert results["modes"]["axial_force"][:, 0] == pytest.approx(forces)
    assert results["buckling"]["load_factor"][:, 0] == pytest.approx(
        [EULER / 7e5, np.nan, np.nan], nan_ok=True
    )
