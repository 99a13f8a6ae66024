"""The refusal of a buckled frame, and its critical factor, against closed forms."""

import numpy as np
import pytest
from enrolled_elements import BAR
from mixed_frames import bed, line, member, meshed
from solving import solve

from spectral.errors import InputError

EI, SHEAR, BED = BAR["EIz"], BAR["kGAy"], 1e6
EULER_LOAD = np.pi**2 * EI / 9
SIMPLE, ENDLESS = {"a": ["ux", "uy"], "z": ["uy"]}, {"a": "anechoic", "z": "anechoic"}
EULER = {"theory": "euler"}
#: The critical force, and the keys of the member.
COLUMNS = {
    "euler": (EULER_LOAD, {"supports": SIMPLE} | EULER),
    "sliding": (EULER_LOAD, {"supports": {"a": ["uy"], "z": ["uy"]}} | EULER),
    "engesser": (EULER_LOAD / (1 + EULER_LOAD / SHEAR), {"supports": SIMPLE}),
    "endless": (2 * (BED * EI) ** 0.5, {"supports": ENDLESS, "beds": [bed()]} | EULER),
    "free-end": ((BED * EI) ** 0.5, {"supports": {"z": "anechoic"}, "beds": [bed()]} | EULER),
    "rigid-on-a-bed": (9 / 12, {"beds": [bed(stiffness=1.0)]}),
    "wagner": (
        BAR["GJ"] * BAR["mass"] / BAR["polar_inertia"],
        {"axes": 3, "supports": ENDLESS, "beds": [bed("uy", 1e12), bed("uz", 1e12)]},
    ),
}


def respond(tables):
    probe = {"node": "b", "dof": "uy"}
    loaded = tables | {"loads": [probe], "probes": [probe | {"name": "it"}]}
    return solve(loaded, "frequency_response", frequencies=[1.0])


@pytest.mark.parametrize("name", COLUMNS)
def test_the_critical_force(name):
    critical, keys = COLUMNS[name]
    assert not respond(line(axial_force=-0.999 * critical, **keys)).warnings
    with pytest.raises(InputError, match=r"buckles at 0\.8 times"):
        respond(line(axial_force=-1.25 * critical, **keys))


@pytest.mark.parametrize("elements", [1, 5000])
def test_no_mesh_hides_it(elements):
    column = line(2, SIMPLE, axial_force=-1.002 * EULER_LOAD, **EULER)
    with pytest.raises(InputError, match=r"buckles at 0\.998 times"):
        respond(meshed(column, elements))


@pytest.mark.parametrize("supports", [{}, {"a": "pinned"}, ENDLESS])
@pytest.mark.parametrize("force", [1e-4, 1.0, 1e4])
def test_a_member_that_nothing_holds_buckles_under_any_force(supports, force):
    with pytest.raises(InputError, match="under any share"):
        respond(line(2, supports, axial_force=-force))


def test_rounding_that_hides_it_is_warned_of():
    column = line(2, SIMPLE, axial_force=-1.1 * EULER_LOAD, **EULER)
    column["nodes"]["c"] = [column["nodes"]["b"][0] + 1e-5, 0]
    column["members"][1]["nodes"] = ["c", "z"]
    column["members"].append(member("b", "c", **EULER))
    assert any("[stability_unknown]" in warning for warning in respond(column).warnings)
