"""Closed forms fitted to cases: they agree with the solver, and refuse what they do not cover."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spectral.analyses.reference import add_reference, check_reference
from spectral.analyses.run import run_analysis
from spectral.context import Context
from spectral.errors import InputError
from spectral.model import Case, Member
from spectral.model.values import DOFS
from spectral.output import Output

STEEL = {"E": 2e11, "nu": 0.3, "density": 8000, "loss_factor": 0.01}
BAR = {"shape": "rectangle", "width": 0.05, "height": 0.03}
HANN = {"shape": "hann", "duration": 0.01}
FRF = {"type": "frequency_response", "frequencies": [0.3, 17, 410, 9000]}
HISTORY = {"type": "time_response", "duration": 0.05, "step": 0.001}
MODES = {"type": "modes", "count": 3}
STRAIN = {"name": "gauge", "member": "a-b", "at": 1, "quantity": "strain", "fibre": [0.01, 0]}
TIP = {"name": "tip", "node": "b", "dof": "uy"}


def member(nodes="ab", **more):
    return {"nodes": list(nodes), "section": "bar", "material": "steel", "theory": "euler"} | more


def beam(reference, analysis=FRF, **changes):
    tables = {
        "materials": {"steel": STEEL},
        "sections": {"bar": BAR, "thin": BAR | {"height": 0.02}},
        "nodes": {"a": [0, 0], "b": [2, 0]},
        "members": [member()],
        "supports": {"a": "clamped"},
        "loads": [{"node": "b", "dof": "uy", "signal": HANN}],
        "probes": [TIP],
        "analyses": {"it": analysis | {"reference": reference}},
    }
    return Case(**tables | changes)


def plate(reference, analysis=FRF, edge="simply-supported", length=None, loss=0.01, **changes):
    panels = [{"width": width, "thickness": 0.01, "material": "steel"} for width in (0.3, 0.6)]
    tables = {
        "materials": {"steel": STEEL | {"loss_factor": loss}},
        "plate": {"edges": [edge, edge], "panels": panels, "length": length},
        "loads": [{"point": [0.2, 0.4], "amplitude": -3, "signal": HANN}],
        "probes": [{"name": "p", "point": [0.5, 0.7], "quantity": "velocity"}],
        "analyses": {"it": analysis | {"reference": reference}},
    }
    return Case(**tables | changes)


def errors(case):
    return run_analysis(case, "it", Context())["reference_error"]


@pytest.mark.parametrize(("axis", "sense"), list(product(range(3), (1, -1))))
def test_every_motion_of_a_split_beam_in_space(axis, sense):
    along, across = np.eye(3)[axis] * sense, np.eye(3)[axis - 1]
    case = beam(
        "Euler_Beam",
        nodes={name: list(1 + x * along) for name, x in zip("acb", (0, 0.8, 2), strict=True)},
        members=[
            member("ac", name="one", orientation=list(across)),
            member("bc", name="two", orientation=list(-across)),
        ],
        supports={"a": "clamped", "b": ["uy", "rx"]},
        loads=[
            {"member": "two", "at": 0.5, "dof": dof, "amplitude": n - 2.5}
            for n, dof in enumerate(DOFS)
        ],
        probes=[
            {"name": f"{name} {quantity} {dof}", "member": name, "at": 0.3}
            | {"dof": dof, "quantity": quantity}
            for name, quantity, dof in product(("one", "two"), ("velocity", "force"), DOFS)
        ]
        + [
            {"name": node + dof, "node": node, "dof": dof, "quantity": "reaction"}
            for node, dof in [*product("a", DOFS), ("b", "uy"), ("b", "rx")]
        ],
    )
    assert errors(case).max() < 1e-9


SIMPLE = {"a": "pinned", "b": ["uy"]}
INSIDE = {
    "loads": [{"member": "a-b", "at": 0.7, "dof": "uy", "signal": HANN}],
    "probes": [{"name": dof, "member": "a-b", "at": 1.2, "dof": dof} for dof in ("uy", "rz")],
}
UNDAMPED = {"materials": {"steel": STEEL | {"loss_factor": 0}}}
AXIAL = {"loads": [{"node": "b", "dof": "ux", "signal": HANN}], "probes": [TIP | {"dof": "ux"}]}
FITTING = {
    "cantilever": ("euler_beam", {}),
    "free": ("euler_beam", {"supports": {}}),
    "rod": ("rod", AXIAL),
    "absorbed": ("rod", AXIAL | UNDAMPED | {"supports": {"a": "anechoic"}}),
    "endless": ("endless_beam", INSIDE | UNDAMPED | {"supports": dict.fromkeys("ab", "anechoic")}),
    **{
        theory: (
            "timoshenko_beam",
            INSIDE | {"supports": SIMPLE, "members": [member(theory=theory)]},
        )
        for theory in ("timoshenko", "rayleigh")
    },
}


@pytest.mark.parametrize(("analysis", "tolerance"), [(FRF, 1e-9), (HISTORY, 1e-3)])
@pytest.mark.parametrize("model", FITTING)
def test_members_agree_with_the_solver(model, analysis, tolerance):
    name, changes = FITTING[model]
    assert errors(beam(name, analysis, **changes)).max() < tolerance


@pytest.mark.parametrize(("analysis", "tolerance"), [(FRF, 1e-4), (HISTORY, 1e-3)])
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("simply_supported_strip", {}),
        ("simply_supported_plate", {"length": 1.3}),
        ("endless_plate", {"edge": "anechoic", "loss": 0}),
    ],
)
def test_plates_agree_with_the_solver(name, changes, analysis, tolerance):
    assert errors(plate(name, analysis, **changes)).max() < tolerance


def test_a_coarse_mesh_shows_its_error():
    assert 1e-5 < errors(beam("euler_beam", MODES, members=[member(elements=3)])).max() < 0.1


def test_modes_include_stretching_and_rigid_bodies():
    case = beam("euler_beam", {"type": "modes", "below": 2000}, supports={})
    output = Output("modes")
    output.add("frequency", np.zeros(12), ("mode",), "Hz")
    add_reference(case, case.analyses["it"], output)
    first = 4.730040744863**2 / 4 * 5000 * 0.03 / np.sqrt(12) / (2 * np.pi)
    assert_allclose(output["reference"][[0, 1, 2, 3, 11]], [0, 0, 0, first, 1250])
    assert_allclose(output["reference_error"], np.arange(12) > 2)
    assert output.attrs["reference"] == "euler_beam"
    assert "further mode" in output.warnings[0]


def test_the_error_is_over_the_peak_and_skips_a_singular_frequency():
    case = beam("rod", supports={}, **AXIAL | UNDAMPED)
    output, frequency = Output("frequency_response"), np.array([0.0, 100, 300])
    k = 2 * np.pi * frequency[1:] / 5000
    exact = -1 / (2e11 * 0.0015 * k * np.tan(2 * k))
    output.add_axis("frequency", frequency, "Hz")
    output.add("response", [[np.nan, exact[0], exact[1] + exact[0] / 50]], ("probe", "frequency"))
    add_reference(case, case.analyses["it"], output)
    assert_allclose(output["reference_error"], [0.02])


SPLIT = {"nodes": {"a": [0, 0], "c": [1, 0], "b": [2, 0]}, "members": [member("ac"), member("cb")]}


def struck(signal):
    return {"analysis": HISTORY, "loads": [{"node": "b", "dof": "uy", "signal": signal}]}


@pytest.mark.parametrize(
    ("name", "changes", "reason"),
    [
        ("eulre_beam", {}, 'Did you mean "euler_beam"'),
        ("rod", {}, "bend the members"),
        ("rod", {"analysis": MODES}, "bend the members"),
        ("endless_beam", {}, "both must be anechoic"),
        ("endless_plate", {}, "no plate"),
        ("timoshenko_beam", {}, 'theory = "euler"'),
        ("timoshenko_beam", {"members": [member(theory="timoshenko")]}, "must be pinned"),
        ("euler_beam", {"masses": [{"node": "b", "mass": 1}]}, "masses"),
        ("euler_beam", {"springs": [{"node": "b", "dof": "uy", "stiffness": 1}]}, "springs"),
        ("euler_beam", {"members": [member(hinges=["end"])]}, "hinge"),
        ("euler_beam", {"members": [member(section=["bar", "thin"])]}, "tapers"),
        ("euler_beam", {"members": [member(name="1"), member(name="2")]}, "end to end"),
        ("euler_beam", {"nodes": {"a": [0, 0], "b": [2, 1]}}, "one global axis"),
        ("euler_beam", {"dofs": ["uy"]}, "keep both uy and rz"),
        ("euler_beam", {"supports": {"a": "anechoic"}}, "anechoic"),
        ("euler_beam", SPLIT | {"supports": {"a": "pinned", "c": "pinned"}}, "between the ends"),
        ("euler_beam", SPLIT | {"members": [member("ac"), member("cb", section="thin")]}, "EIz"),
        ("euler_beam", {"materials": {"steel": STEEL | {"rayleigh": {"beta": 1}}}}, "Rayleigh"),
        ("euler_beam", {"loads": [{"member": "a-b", "dof": "uy", "per_length": 1}]}, "point loads"),
        ("euler_beam", {"loads": [{"ground": "uy"}]}, "point loads"),
        ("euler_beam", {"probes": [STRAIN]}, "no strain"),
        ("euler_beam", struck({"shape": "step"}), "diverges"),
        (
            "euler_beam",
            struck({"shape": "impulse"}) | {"probes": [TIP | {"quantity": "velocity"}]},
            "unbounded",
        ),
    ],
)
def test_a_frame_that_does_not_fit_is_refused(name, changes, reason):
    case = beam(name, **changes)
    with pytest.raises(InputError, match=rf"analyses\.it\.reference: .*{reason}"):
        check_reference(case, case.analyses["it"])


@pytest.mark.parametrize(
    ("name", "changes", "reason"),
    [
        ("rod", {}, "no members"),
        ("simply_supported_plate", {}, "no length"),
        ("simply_supported_strip", {"length": 2}, "must be endless"),
        ("simply_supported_strip", {"edge": "clamped"}, "edges are clamped"),
        ("endless_plate", {"edge": "anechoic", "analysis": HISTORY}, "with a loss factor"),
        (
            "simply_supported_strip",
            {"loads": [{"patch": [[0, 0], [0.1, 0.1]], "pressure": 1}]},
            "point loads",
        ),
    ],
)
def test_a_plate_that_does_not_fit_is_refused(name, changes, reason):
    case = plate(name, **changes)
    with pytest.raises(InputError, match=reason):
        check_reference(case, case.analyses["it"])


PUSH = {"node": "b", "dof": "uy", "signal": HANN}
DEAD = {"node": "b", "dof": "ux", "load_case": "dead"}
MOVING = {"path": ["a-b"], "speed": 9, "dof": "uy", "signal": {"shape": "step"}}
THROWN = [{"members": ["a-b"], "dof": "uy", "velocity": 1}]


@pytest.mark.parametrize(
    ("key", "analysis", "changes"),
    [
        ("releases", MODES, {"members": [member(releases={"start": {"rz": 1e5}})]}),
        ("offsets", MODES, {"members": [member(offsets=[[0, 0.1], [0, 0.1]])]}),
        ("rigid_links", MODES, {"rigid_links": [{"nodes": ["a", "b"], "dofs": ["ux"]}]}),
        ("bushes", MODES, {"bushes": [{"node": "b", "stiffness": {"uy": 1}}]}),
        (
            "springs",
            FRF,
            {"springs": [{"node": "b", "dof": "uy", "stiffness": 1, "loss_factor": 1}]},
        ),
        ("turned", MODES, {"supports": {"a": "clamped", "b": {"held": ["uy"], "x": [1, 1]}}}),
        ("preload", MODES | {"preload": "dead"}, {"loads": [DEAD]}),
        ("load_cases", FRF | {"load_cases": ["dead"]}, {"loads": [DEAD]}),
        ("gravity", FRF, {"loads": [{"gravity": [0, -9.81]}]}),
        ("span", FRF, {"loads": [{"member": "a-b", "dof": "uy", "per_length": 1, "span": [0, 1]}]}),
        ("axes", FRF, {"loads": [{"member": "a-b", "at": 1, "dof": "uy", "axes": "local"}]}),
        ("support", FRF, {"loads": [{"support": "a", "dof": "uy", "motion": "velocity"}]}),
        ("path", HISTORY, {"loads": [MOVING]}),
        ("Rayleigh", FRF, {"damping": {"rayleigh": {"alpha": 1}}}),
        ("initial", HISTORY, {"initial": THROWN}),
    ],
)
def test_a_key_that_no_closed_form_covers_is_refused_by_name(key, analysis, changes):
    case = beam("euler_beam", analysis, **changes)
    with pytest.raises(InputError, match=rf"does not fit this model: .* has \W*{key}"):
        check_reference(case, case.analyses["it"])


def test_a_key_that_is_added_later_is_refused():
    class Later(Member):
        cracked: bool = False

    case = beam("euler_beam")
    sound, cracked = (
        case.model_copy(update={"members": (Later(**member(cracked=flag)),)})
        for flag in (False, True)
    )
    check_reference(sound, sound.analyses["it"])
    with pytest.raises(InputError, match="member a-b has cracked"):
        check_reference(cracked, cracked.analyses["it"])


def test_phase_unbalance_and_the_loads_of_other_cases():
    loads = [PUSH | {"phase": 0.7}, {"member": "a-b", "at": 1, "dof": "uy", "unbalance": 1e-4}]
    loads += [PUSH | {"load_case": "other"}, {"gravity": [0, -9.81], "load_case": "other"}]
    same = {"supports": {"a": {"held": ["ux", "uy", "rz"]}}, "probes": [TIP | {"absolute": True}]}
    assert errors(beam("euler_beam", loads=loads, initial=THROWN, **same)).max() < 1e-9
    spinning = [{"point": [0.2, 0.4], "unbalance": 1e-3, "phase": -2}]
    assert errors(plate("simply_supported_plate", length=1.3, loads=spinning)).max() < 1e-3
