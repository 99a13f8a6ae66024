"""SubDyn files in each layout, against closed forms."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from written_decks import RHO, E, G, deflections, frequencies, subdyn

import spectral
from spectral import InputError

pytestmark = [
    pytest.mark.filterwarnings("error::spectral.SpectralWarning"),
    pytest.mark.usefixtures("in_own_folder"),
]
L, AREA, MOMENT = 10.0, np.pi * (0.1**2 - 0.09**2), np.pi / 4 * (0.1**4 - 0.09**4)
RIGID = " 1 0 0 0 0"
MAST = ["1 0 0 0" + RIGID, "2 0 0 10" + RIGID]
TUBE, BASE = ["1 1 2 1 1 1 -1"], ['1 1 1 1 1 1 1 ""']
DOFS = ["ux", "uy", "uz", "rx", "ry", "rz"]


def load(*tables, keys=None, **more):
    Path("SubDyn.dat").write_text(subdyn(*tables, **more))
    return spectral.load("SubDyn.dat", **keys or {})


def flexibility(case, node="2"):
    """A node's motions (load, dof) under a unit load on each of its dofs."""
    loads = [spectral.Load(node=node, dof=dof, load_case=dof) for dof in DOFS]
    analyses = {"static": spectral.Static(load_cases=DOFS)}
    return deflections(case.model_copy(update={"loads": loads, "analyses": analyses}))[node]


def test_all_layouts_give_one_case():
    old = load(
        ["1 0 0 0", "2 0.0, 0.0, 1D1"],
        ["1 1 2 1 1 7"],
        ["1 1 1 1 1 1 1"],
        layout="old",
        masses=["2 50 1 2 3"],
    )
    masses = ["2 50 1 2 3 0 0 0 0 0 0 ! a remark"]
    assert load(MAST, TUBE, BASE, layout="middle", masses=masses) == old
    assert load(MAST, ["1 1 2 1 1 1c 0"], BASE, masses=masses) == old
    assert (old.up, old.sections["circular_1"].shape) == ("z", "tube")
    assert old.analyses["modes"].count == 10


def test_a_tube_has_subdyns_shear_coefficient_or_none():
    bent = L**3 / 3 / E / MOMENT
    assert flexibility(load(MAST, TUBE, BASE, model=1))[0, 0] == pytest.approx(bent)
    # For a thin wall the coefficient tends to 1/2, where Cowper's is above that.
    thin = load(MAST, TUBE, BASE, circular=["1 2e11 8e10 8000 0.2 1e-5"])
    assert thin.sections["circular_1"].shear_coefficient == pytest.approx(0.5, 1e-6)


@pytest.mark.parametrize(
    ("layout", "member", "turned"),
    [
        ("new", "1r 0", False),
        ("new", "1r 90", True),
        ("new", "4 0", False),
        ("middle", "4 -1", False),
        ("middle", "4 1", True),
    ],
)
def test_side_a_lies_along_x_unless_it_is_turned(layout, member, turned):
    about_x, about_y = 0.3 * 0.1**3 / 12, 0.1 * 0.3**3 / 12
    case = load(
        MAST,
        [f"1 1 2 1 1 {member}"],
        BASE,
        layout=layout,
        model=1,
        rectangular=["1 2e11 8e10 8000 0.3 0.1 0"],
        arbitrary=[f"1 2e11 8e10 8000 0.03 0.02 0.02 {about_x} {about_y} 3e-4"],
        cosines=["1 0 1 0 -1 0 0 0 0 1"],
    )
    expected = L / E / np.array([about_x, about_y])
    assert_allclose(flexibility(case).diagonal()[3:5], expected[:: -1 if turned else 1])


def test_a_spin_turns_a_level_member_by_the_right_hand_rule():
    joints, sets = ["1 0 0 0" + RIGID, "2 5 0 0" + RIGID], ["1 2e11 8e10 8000 0.3 0.1 0.01"]
    case = load(joints, ["1 1 2 1 1 1r 30"], BASE, rectangular=sets)
    assert_allclose(case.members[0].orientation, [0, 0.5, -(0.75**0.5)])


@pytest.mark.parametrize(
    ("joint", "added"),
    [("3 0 2 0 1e5", [0, 1e-5, 0]), ("4 0 0 0 1e5", [1e-5, 1e-5, 1e-5]), ("1 0 0 0 0", [0, 0, 0])],
)
def test_pin_and_ball_joints_with_their_stiffness(joint, added):
    case = load([*MAST, f"3 0 0 4 {joint}"], ["1 1 3 1 1 1", "2 3 2 1 1 1"], BASE)
    whole = L / MOMENT / np.array([E, E, 2 * G])
    assert_allclose(flexibility(case).diagonal()[3:], whole + added)


def test_a_universal_joint_passes_torque_and_no_moment():
    joints = [*MAST, "3 0 0 20 2 0 0 0 0", "4 0 0 30" + RIGID]
    members = ["1 1 2 1 1 1", "2 2 3 1 1 1", "3 4 3 1 1 1"]
    found = flexibility(load(joints, members, [*BASE, "4 1 1 1 1 1 1"], model=1), "3")
    assert found[5, 5] == pytest.approx(L / (2 * G * MOMENT) / 1.5)
    assert found[0, 0] == pytest.approx(L**3 / 3 / E / MOMENT / (1 + 1 / 8))


def test_cables_rigid_links_springs_and_masses():
    joints = [*MAST, "3 0 0 20" + RIGID]
    cables = load(
        joints,
        ["1 1 2 1 1 2", "2 2 3 1 1 2"],
        [*BASE, "3 1 1 1 1 1 1"],
        cables=["1 1e6 0 500 0"],
        masses=["2 4 0 0 0"],
    )
    assert_allclose(frequencies(cables, 3) ** 2, [25, 25, 2 * (1e6 + 500) / L / 4])
    springs = ["1 1e9 0 0 0 0 0 1e9 0 0 0 0 1e9 0 0 0 7e3 0 0 1e9 0 1e9"]
    tables = {"springs": springs, "rigid": ["1 3"], "cosines": ["1 0 1 0 0 0 1 1 0 0"]}
    joints = [*MAST, "3 0 0 0" + RIGID]
    members, masses = ["1 1 3 1 1 5 1", "2 3 2 1 1 3 0"], ["2 2 0 5 0 0 0 0 0 0 1"]
    pendulum = load(joints, members, BASE, masses=masses, **tables)
    assert_allclose(frequencies(pendulum, 1) ** 2, 7e3 / (3 * L**3 / 3 + 2 * 11**2 + 5), rtol=1e-6)


def test_soil():
    Path("soil.txt").write_text("! pile\n1e6 Kxx\n-2e6 Kxty\n9e6 Ktyty\n5e9 Kzz\n40 Mxx\n")
    case = load(MAST, TUBE, ['1 0 1 1 1 0 1 "soil.txt"'])
    expected = np.linalg.inv([[1e6, -2e6], [-2e6, 9e6]])
    assert_allclose(flexibility(case, "1")[np.ix_([0, 4], [0, 4])], expected)
    assert case.matrices[0].M[0, 0] == 40
    with pytest.raises(InputError, match=r"soil\.txt lacks Kyy"):
        load(MAST, TUBE, ['1 0 0 1 1 0 1 "soil.txt"'])


def test_the_interface_is_free_rigid_or_fixed():
    joints = [*MAST, "3 1 0 0" + RIGID, "4 1 0 10" + RIGID]
    tables = (joints, [*TUBE, "2 3 4 1 1 1"], [*BASE, "3 1 1 1 1 1 1"])
    interface = ["2 1 1 1 1 1 1 1", "4 1 1 1 1 1 1 1"]
    free, rigid, fixed = (
        load(*tables, interface=interface, keys={"interface": word})
        for word in ("free", "rigid", "fixed")
    )
    assert (len(free.supports), free.rigid_links, len(fixed.supports)) == (2, (), 4)
    assert rigid.rigid_links[0].nodes == ("2", "4")
    assert frequencies(free, 1) == pytest.approx(
        3.516 * (E * MOMENT / RHO / AREA) ** 0.5 / L**2, 2e-3
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1 1 2 1 1 1 -1", "1 1 2 1 1 6 -1", r'line \d+: MType "6" is not read'),
        ("1 1 2 1 1 1 -1", "1 1 9 1 1 1 -1", "MJointID2 names the joint 9"),
        ("2  NJoints", "3  NJoints", "NJoints is 3, and the table has 2 rows"),
        ("0 0 10 1 0 0 0 0", "0 0 10 2 0 0 0 5", "JointStiff"),
        ("0 0 10 1 0 0 0 0", "0 0 1O 1 0 0 0 0", 'and then "1O"'),
        ("3 FEMMod", "2 FEMMod", "FEMMod must be 1 or 3"),
        (
            "--- OUTPUT ---",
            "---\n1 NDampers\nID c\n(-) (-)\n1 5",
            r"NDampers \(1 in all\) is not read",
        ),
        ("NCmass", "", "masses is missing"),
    ],
)
def test_faults_name_their_line(old, new, message):
    Path("SubDyn.dat").write_text(subdyn(MAST, TUBE, BASE).replace(old, new))
    with pytest.raises(InputError, match=message):
        spectral.load("SubDyn.dat")


def test_whole_numbers_that_a_script_wrote_as_reals():
    members, base = ["1.0 1.0e+00 2.0e+00 1.0 1.0 1.0 -1.0"], ["1.0" + " 1.0" * 6]
    case = load(MAST, members, base, layout="middle", interface=["2 1 1 1 1 1 1 1"])
    assert case == load(MAST, TUBE, BASE, layout="middle", interface=["2"])
