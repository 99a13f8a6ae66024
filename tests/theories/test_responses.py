"""Frequency responses of frames that mix the theories, against a solution in 150 digits."""

import numpy as np
import precise_theories
import pytest
from mixed_frames import DAMPING, bed, frame, line, member, random_frame
from solving import solve


def assert_agrees(tables, frequencies, **options):
    """Each probe holds 1e-9 of itself, or the error that is stored with it."""
    found = solve(tables, "frequency_response", frequencies=frequencies)
    expected = np.array([precise_theories.response(tables, f, **options) for f in frequencies]).T
    allowed = np.maximum(1e-9, 3 * found["rounding_error"]) * abs(expected)
    # An endless member of the reference is very slightly damped, which leaves no exact zeros.
    allowed[found["response"] == 0] = 1e-14
    np.testing.assert_array_less(abs(found["response"] - expected), allowed)


@pytest.mark.sampled(3)
@pytest.mark.parametrize("seed", range(6))
def test_a_held_frame(seed):
    assert_agrees(random_frame(seed, damped=seed % 3 > 0), [0, 37.0, 4e5])


@pytest.mark.parametrize("seed", range(3))
def test_a_free_frame_down_to_very_low_frequencies(seed):
    assert_agrees(random_frame(seed, "free", damped=seed > 0), [1e-5, 2100.0])


@pytest.mark.sampled(2)
@pytest.mark.parametrize("seed", [0, 1, 2, 7])
def test_an_anechoic_end(seed):
    tables = random_frame(seed, "anechoic", damped=seed % 3 > 0)
    assert_agrees(tables, [0.01, 2100.0])
    assert_agrees(tables | {"loads": [q for q in tables["loads"] if "ground" not in q]}, [0])


@pytest.mark.sampled(3)
@pytest.mark.parametrize("section", ["bar", "angle", "blade"])
def test_an_endless_compressed_member_on_a_bed(section):
    more = {
        "loads": [{"node": "b", "dof": "uy"}],
        "probes": [{"node": node, "dof": "uy"} for node in "abz"],
    }
    supports = {"a": "anechoic", "z": "anechoic", "b": ["ux", "rx"]}
    keys = {"section": section, "warping": section == "angle", "axial_force": -1e3}
    assert_agrees(line(3, supports, [bed(), bed("uz")], tables=more, **keys), [0, 60.0])


def test_warping_passes_along_a_line_however_it_is_drawn_but_round_no_corner():
    tables = frame(
        {"a": [0, 0, 0], "b": [2, 0, 0], "c": [2, 0, 1.5], "d": [3.5, 0.05, 0]},
        [member(*ends, section="channel", warping=True) for ends in ("ab", "bc", "db")],
        probes=[{"member": name, "at": 0, "quantity": "bimoment"} for name in ("ab", "bc", "db")],
        supports={"a": "clamped", "b": ["uy"], "d": ["warp"]},
        loads=[{"node": "c", "dof": "rz"}, {"node": "d", "dof": "rx"}],
    )
    assert_agrees(tables, [0, 900.0])


@pytest.mark.parametrize("support", ["clamped", "anechoic"])
@pytest.mark.parametrize(
    ("theory", "field", "second"), [("layers", "slab", "bc"), ("double", "lower", "cb")]
)
def test_a_theory_of_ones_own(theory, field, second, support):
    keys = {"theory": theory, "axial_force": 3e4, "added_mass": 20.0}
    tables = frame(
        {"a": [0, 0], "b": [3, 0], "c": [5, 0]},
        [member("a", "b", **keys), member(*second, **keys)],
        DAMPING,
        [
            {"member": name, "at": 0.5, "dof": dof, "quantity": quantity}
            for name in ("ab", second)
            for dof in ("uy", field)
            for quantity in ("displacement", "force")
        ],
        dofs=["ux", "uy", "rz"][theory == "double" :],
        supports={"a": support, "c": ["uy"]},
        foundations=[bed(field, member="ab", shear=1e4, damping=10.0)],
        springs=[{"node": "b", "dof": field, "stiffness": 1e5}],
        loads=[
            {"member": second, "at": 0.7, "dof": field},
            {"member": "ab", "per_length": 0.3, "dof": field},
            {"node": "b", "dof": field},
            {"ground": "uy", "amplitude": 0.01},
        ],
    )
    assert_agrees(tables, [0.1, 900.0], signs={("cb", "lower"): -1})


@pytest.mark.parametrize("rod", ["love", "mindlin-herrmann"])
def test_the_stress_in_a_rod_that_contracts_is_its_force_over_its_area(rod):
    place = {"member": "ab", "at": 0.3}
    probes = [place | {"quantity": "stress"}, place | {"quantity": "force", "dof": "ux"}]
    more = {"loads": [{"node": "z", "dof": "ux"}], "probes": probes}
    tables = line(2, {"a": "clamped"}, tables=more, rod=rod)
    tables["materials"]["m"] |= DAMPING | {"E": 2e11, "density": 7800}
    tables["sections"] = {"bar": {"shape": "rectangle", "width": 0.1, "height": 0.2}}
    stress, force = solve(tables, "frequency_response", frequencies=[0, 9e3])["response"]
    assert stress == pytest.approx(force / 0.02, rel=1e-10)


def test_a_floating_pile_under_a_ramp_whose_end_forces_are_exactly_zero():
    """EA·u'' = k·u − q with free ends gives N = EA·(q'/k)·(1 − cosh λ(x − L/2)/cosh λL/2)."""
    EA, k, x = 1e9, 1e3, np.array([0.06, 0.7, 1.9])
    tables = {
        "dofs": ["ux"],
        "sections": {"s": {"EA": EA, "mass": 30}},
        "nodes": {"a": [0, 0], "b": [2, 0]},
        "members": [{"name": "ab", "nodes": ["a", "b"], "section": "s"}],
        "foundations": [{"member": "ab", "dof": "ux", "stiffness": k}],
        "loads": [{"member": "ab", "dof": "ux", "per_length": [1000, 3000]}],
    }
    root = np.sqrt(k / EA)
    expected = EA * 1000 / k * (1 - np.cosh(root * (x - 1)) / np.cosh(root))
    for at, force in zip(x, expected, strict=True):
        probe = {"name": "N", "member": "ab", "at": at, "dof": "ux", "quantity": "force"}
        found = solve(tables | {"probes": [probe]}, "static")["response"]
        assert found == pytest.approx([force], rel=1e-7)


@pytest.mark.parametrize("loss_factor", [0, 0.02])
def test_a_massless_endless_channel_acts_as_a_long_one(loss_factor):
    channel = {"shape": "channel", "width": 0.05, "height": 0.1}
    channel |= {"flange_thickness": 0.008, "web_thickness": 0.005}
    tables = {
        "materials": {"m": {"E": 2.1e11, "nu": 0.3, "density": 0, "loss_factor": loss_factor}},
        "sections": {"s": channel},
        "nodes": {"a": [0, 0, 0], "b": [1, 0, 0]},
        "members": [{"nodes": ["a", "b"], "section": "s", "material": "m", "axial_force": 1e3}],
        "masses": [{"node": "b", "mass": 3}],
        "loads": [{"node": "b", "dof": "uy"}],
        "probes": [{"name": "tip", "node": "b", "dof": "uy"}],
    }
    long = tables | {"supports": {"a": "clamped"}, "nodes": tables["nodes"] | {"c": [400, 0, 0]}}
    # Under this tension, bending dies out within √(EI/P) = 19 m.
    long["members"] = [tables["members"][0] | {"nodes": list(ends)} for ends in ("ab", "bc")]
    endless = tables | {"supports": {"a": "clamped", "b": "anechoic"}}
    found, expected = (
        solve(each, "frequency_response", frequencies=[5])["response"] for each in (endless, long)
    )
    assert found == pytest.approx(expected, rel=1e-8, abs=0)
