"""Nastran's elements, against closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from written_decks import MASSLESS, RHO, ROOTS, STEEL, E, G, deflections, frequencies, load

import spectral
from spectral.io.decks.nastran.library import LIBRARY

pytestmark = [
    pytest.mark.filterwarnings(r"ignore:.*\[(theory_range|implausible_value)\]"),
    pytest.mark.usefixtures("in_own_folder"),
]
L, A, I1, I2, J = 2.0, 0.01, 2e-5, 1e-5, 3e-5
LINE = "GRID,1\nGRID,2,,2.\nSPC1,1,123456,1\n"
BAR = "PBAR,1,1,.01,2.-5,1.-5,3.-5\n"
BEAM = "PBEAM,1,1,.01,2.-5,1.-5,,3.-5\n"
# Six load cases: a unit force or moment on each dof of the tip.
TIP = "".join(
    f"{'MOMENT' if n > 2 else 'FORCE'},{n + 1},2,,1.,{',' * (n % 3)}1.\n" for n in range(6)
)


def flexibility(cards, line=LINE):
    """The tip's motions (load, dof)."""
    return deflections(load(f"{line}{TIP}{MASSLESS}\n{cards}"))["2"]


def cantilever(Iz=I1, Iy=I2, shear=(np.inf, np.inf)):
    matrix = np.diag([L / E / A, L**3 / 3 / E / Iz, L**3 / 3 / E / Iy, L / G / J, 0, 0])
    matrix[[1, 2], [1, 2]] += L / G / A / np.array(shear)
    matrix[4, 4], matrix[5, 5] = L / E / Iy, L / E / Iz
    matrix[1, 5] = matrix[5, 1] = L**2 / 2 / E / Iz
    matrix[2, 4] = matrix[4, 2] = -(L**2) / 2 / E / Iy
    return matrix


def close(found, expected, tolerance=1e-8):
    assert_allclose(found, expected, rtol=0, atol=tolerance * abs(np.array(expected)).max())


@pytest.mark.parametrize(
    ("cards", "shear"),
    [
        ("CBAR,1,1,1,2,0.,1.,0.\n" + BAR, (np.inf, np.inf)),
        ("CBAR,1,1,1,2,0.,1.,0.\n" + BAR + ",\n,.5", (0.5, np.inf)),
        ("CBEAM,1,1,1,2,0.,1.,0.\n" + BEAM, (1, 1)),
        ("CBEAM,1,1,1,2,0.,1.,0.\n" + BEAM + ",\n,0.,0.", (np.inf, np.inf)),
        ("CBEAM,1,1,1,2,0.,1.,0.\n" + BEAM + ",NO,1.\n,,.4", (1, 0.4)),
        ("BAROR,,1,,,3\nGRID,3,,1.,7.\nCBAR,5,,1,2\n" + BAR, (np.inf, np.inf)),
    ],
)
def test_shear_factors_have_each_cards_own_defaults(cards, shear):
    close(flexibility(cards), cantilever(shear=shear))


def test_a_bar_has_no_torsional_inertia_and_a_beam_has():
    bending = np.sqrt(E * np.array([I2, I1]) / (RHO * A + 5) / L**4)[:, None] * ROOTS**2
    bar = load(f"{LINE}{STEEL}\nCBAR,1,1,1,2,0.,1.,0.\nPBAR,1,1,.01,2.-5,1.-5,1.-8,5.")
    assert_allclose(frequencies(bar, 4), np.sort(bending.ravel()), rtol=1e-9)
    beam = load(f"{LINE}{STEEL}\nCBEAM,1,1,1,2,0.,1.,0.\nPBEAM,1,1,.01,2.-5,1.-5,,1.-9\n,\n,,,,,.3")
    twist = np.pi / 2 / L * np.sqrt(G * 1e-9 / (RHO * (I1 + I2) + 0.3))
    assert_allclose(frequencies(beam, 2), [twist, 3 * twist], rtol=1e-9)


def test_the_decks_own_mesh_has_lumped_or_coupled_mass():
    cards = f"{LINE}{STEEL}\nCBAR,1,1,1,2,0.,1.,0.\n{BAR}"
    unit = np.sqrt(E * I2 / RHO / A / L**4)
    assert_allclose(frequencies(load(cards, finite_elements=True), 1), 6**0.5 * unit)
    coupled = load(cards + "PARAM,COUPMASS,1", finite_elements=True)
    assert_allclose(frequencies(coupled, 1), (612 - 96 * 39**0.5) ** 0.5 * unit)


def test_units_and_wtmass():
    inches = "GRID,1\nGRID,2,,50.\nSPC1,1,123456,1\nPARAM,WTMASS,.00259\nMAT1,1,,4.+6,.25,.1\n"
    cards = "CROD,1,1,1,2\nPROD,1,1,2.,.5\nCONM2,2,2,,10.\n,30."
    case = load(inches + cards, units=("in", "lbf"))
    assert pytest.approx(6894.757293e7) == case.materials["mat_1"].E
    assert case.masses[0].mass == pytest.approx(4.5359237, rel=1e-4)
    assert_allclose(frequencies(case, 1), np.sqrt(4e6 * 0.5 / 50 / 30 / 0.00259))


def test_a_product_of_inertia_is_a_turned_section():
    c, s = np.cos(0.4), np.sin(0.4)  # the principal y lies 0.4 rad from the element's towards z
    moments = f"{I1 * c * c + I2 * s * s:.17f},{I1 * s * s + I2 * c * c:.17f}"
    skew = f"CBAR,1,1,1,2,0.,1.,0.\nPBAR,1,1,.01,{moments},3.-5\n,\n,,,{(I1 - I2) * s * c:.17f}"
    turn = np.kron(np.eye(2), [[1, 0, 0], [0, c, s], [0, -s, c]])
    close(flexibility(skew), turn.T @ cantilever() @ turn)


@pytest.mark.parametrize(
    ("line", "rest"),
    [
        (LINE, "0.,1.,0.\n,,,0.,.3,0.,0.,.3"),
        (LINE, "0.,1.,0.,GOO\n,,,0.,.3,0.,0.,.3"),
        ("GRID,1,,,,,5,123456\nGRID,2,,2.,,,5\n", "1.,0.,0.\n,,,.3,0.,0.,.3"),
        ("GRID,1,,,,,5,123456\nGRID,2,,2.,,,5\n", "0.,1.,0.,BGO\n,,,.3,0.,0.,0.,.3"),
    ],
)
def test_offsets_in_each_system(line, rest):
    system = "CORD2R,5,,,,,0.,0.,1.\n,0.,1.,0.\n"  # its x is basic y
    arm = np.eye(6)
    arm[0, 5], arm[2, 3] = 0.3, -0.3  # the node lies 0.3 below the bar's end
    close(flexibility(f"{system}{BAR}CBAR,1,1,1,2,{rest}", line), arm @ cantilever() @ arm.T)


def test_a_beam_stretches_at_its_neutral_axis():
    found = flexibility(f"CBEAM,1,1,1,2,0.,1.,0.\n{BEAM},\n,0.,0.\n,,,,,.05,-.02")
    arm = np.eye(6)
    arm[0, 5], arm[0, 4] = 0.05, 0.02
    close(found, arm @ cantilever() @ arm.T)


def test_pin_flags_and_missing_stiffnesses():
    fixed = f"{LINE}GRID,3,,4.,,,,123456\nCBAR,1,1,1,2,0.,1.,0.\n{BAR}"
    rod = np.zeros((6, 6))
    rod[0, 0] = E * A / L
    expected = np.linalg.inv(np.linalg.inv(cantilever()) + rod)
    close(flexibility("CBAR,2,1,2,3,0.,1.,0.\n,456,456", fixed), expected)
    close(flexibility("CBAR,2,2,2,3,0.,1.,0.\nPBAR,2,1,.01", fixed), expected)
    rod[3, 3] = G * J / L
    expected = np.linalg.inv(np.linalg.inv(cantilever()) + rod)
    close(flexibility("CONROD,2,2,3,1,.01,3.-5", fixed), expected)


def test_tapers():
    beam = "CBEAM,1,1,1,2,0.,1.,0.\n"
    stepped = flexibility(f"{beam}{BEAM},NO,.5,.008\n,NO,1.,.005,1.-5\n,0.,0.")
    assert stepped[0, 0] == pytest.approx((np.log(1.25) / 2 + np.log(1.6) / 3) * 1e3 / E, rel=2e-4)
    bent = quad(lambda x: (L - x) ** 2 / E / (I1 * (1 - x / 4)), 0, L)[0]
    assert stepped[1, 1] == pytest.approx(bent, rel=1e-3)
    cone = flexibility(f"{beam}PBEAML,1,1,,ROD\n,.1,0.,YES,1.,.05")
    assert cone[0, 0] == pytest.approx(L / E / np.pi / 0.1 / 0.05, rel=1e-7)


# Each shape's dimensions, and its outline as (y, z) in the element's axes.
OUTLINES = {
    "BAR": ((2, 4), [(0, 0), (0, 2), (4, 2), (4, 0)]),
    "T": ((6, 5, 1, 2), [(0, 2), (0, 4), (4, 4), (4, 6), (5, 6), (5, 0), (4, 0), (4, 2)]),
    "T1": ((6, 4, 1, 2), [(2, 0), (4, 0), (4, 4), (6, 4), (6, 5), (0, 5), (0, 4), (2, 4)]),
    "T2": ((6, 5, 1, 2), [(5, 2), (5, 4), (1, 4), (1, 6), (0, 6), (0, 0), (1, 0), (1, 2)]),
    "L": ((5, 7, 1, 2), [(0, 0), (0, 5), (1, 5), (1, 2), (7, 2), (7, 0)]),
    "CHAN": ((4, 8, 1, 2), [(0, 0), (0, 4), (2, 4), (2, 1), (6, 1), (6, 4), (8, 4), (8, 0)]),
    "CHAN1": ((3, 1, 4, 8), [(0, 0), (0, 4), (2, 4), (2, 1), (6, 1), (6, 4), (8, 4), (8, 0)]),
    "CHAN2": ((2, 1, 4, 8), [(0, 0), (4, 0), (4, 2), (1, 2), (1, 6), (4, 6), (4, 8), (0, 8)]),
    "Z": ((3, 1, 4, 8), [(0, 0), (0, 4), (2, 4), (2, 1), (8, 1), (8, -3), (6, -3), (6, 0)]),
}


@pytest.mark.parametrize("shape", OUTLINES)
def test_library_shapes_have_the_moments_of_their_outlines(shape):
    sizes, outline = OUTLINES[shape]
    y, z = np.transpose(outline) / 100
    y2, z2 = np.roll(y, -1), np.roll(z, -1)
    twice = y * z2 - y2 * z
    twice *= np.sign(twice.sum())
    area = twice.sum() / 2
    centre = np.array([y + y2, z + z2]) @ twice / 6 / area
    yy, zz = ((a * a + a * b + b * b) @ twice / 12 for a, b in ((y, y2), (z, z2)))
    yz = (y * z2 + 2 * y * z + 2 * y2 * z2 + y2 * z) @ twice / 24
    moments = np.array([[yy, yz], [yz, zz]]) - area * np.outer(centre, centre)
    dimensions = ",".join(f"{size / 100}" for size in sizes)
    found = flexibility(f"CBAR,1,1,1,2,0.,1.,0.\nPBARL,1,1,,{shape}\n,{dimensions}")
    assert found[0, 0] == pytest.approx(L / E / area)
    close(found[[5, 4]][:, [5, 4]] * [[1, -1], [-1, 1]], L / E * np.linalg.inv(moments))


@pytest.mark.parametrize(
    ("shape", "sizes", "area"),
    [
        ("I", (10, 4, 6, 1, 2, 1), 21),
        ("I1", (4, 1, 6, 10), 26),
        ("H", (6, 4, 5, 1), 26),
        ("BOX", (6, 10, 2, 1), 36),
        ("BOX1", (6, 10, 2, 1, 1, 2), 39),
        ("CROSS", (4, 1, 8, 2), 16),
        ("HAT", (5, 1, 6, 2), 18),
        ("TUBE2", (3, 1), 5 * np.pi),
    ],
)
def test_further_library_shapes_have_their_areas(shape, sizes, area):
    assert pytest.approx(area) == LIBRARY[shape][2](*sizes).A


def test_a_thin_channel_beam_has_its_shape_and_its_shear_centre():
    case = load(f"{LINE}{STEEL}\nCBEAM,1,1,1,2,0.,1.,0.\nPBEAML,1,1,,CHAN\n,.1,.2,1.-5,1.-5")
    section = case.sections["prop_1"]
    assert (section.shape, section.width, section.height) == ("channel", 0.1, 0.2)
    # The centroid lies b/4 from the web, and the shear centre 3b/8 behind it.
    assert section.mass_matrix[0][4] / section.mass_matrix[0][0] == pytest.approx(0.0625, 1e-3)
    hat, channel = LIBRARY["HAT"][2](0.1, 1e-5, 0.2, 1e-9), LIBRARY["CHAN"][2](0.1, 0.2, 1e-5, 1e-5)
    assert hat.centroid[0] == pytest.approx(-channel.centroid[1], 1e-3)


def test_cylindrical_and_spherical_systems():
    systems = "CORD2C,1,,1.,0.,0.,1.,0.,1.\n,2.\nCORD2S,2,1,0.,0.,3.,0.,0.,4.\n,1.,90.,3.\n"
    grids = "GRID,1,1,2.,30.,5.,1,23456\nGRID,2,2,2.,90.,90.,,123456\n"
    case = load(f"{systems}{grids}CELAS2,1,50.,1,1\nFORCE,1,1,1,10.,1.,1.,1.")
    close([*case.nodes.values()], [(1 + 3**0.5, 1, 5), (-1, 0, 3)], 1e-14)
    close(deflections(case)["1"][0, :3], [0.1 * 3**0.5, 0.1, 0])


def test_a_point_mass_has_its_offset_and_the_sign_of_its_products():
    system = "CORD2R,5,,,,,0.,0.,1.\n,0.,1.,0.\nGRID,1,,1.\nCBUSH,9,9,1,,,,,0\nPBUSH,9,K,1.\n"
    masses = "CONM2,1,1,5,2.,.5\n,4.,1.,5.,.5,0.,6.\nCONM2,2,1,-1,2.,1.,2.,3."
    first, second = load(system + masses).masses
    assert (first.offset, second.offset) == ((0, 0.5, 0), (0, 2, 3))
    assert first.inertia == ((5, 1, 0), (1, 4, -0.5), (0, -0.5, 6))


@pytest.mark.parametrize(("rest", "arm"), [("", 1.0), ("\n,.25", 1.5), ("\n,,0,.2", 1.8)])
def test_a_bush_acts_at_its_own_place(rest, arm):
    rates = "PBUSH,1,K,10.,20.,30.,40.,50.,60.\n,,GE,.1,0.\n,,B,,2.\n"
    found = flexibility(f"{rates}CBUSH,1,1,1,2,0.,0.,1.{rest}")  # its y is basic z
    close(found.diagonal()[:3], [1 / 10, 1 / 30 + arm**2 / 50, 1 / 20 + arm**2 / 60])


def test_scalar_points_and_springs_between_different_components():
    cards = "GRID,1,,,,,,12456\nCONM2,1,1,,2.\nCELAS2,2,8.,1,3\nCELAS1,3,3,1,3,7\nPELAS,3,4.\n"
    case = load(cards + "CMASS4,4,1.,7\nCDAMP2,5,.1,1,3", units=("mm", "N"))
    expected = np.sqrt(np.sort(np.linalg.eigvals([[6, -2], [-4, 4]])))
    assert_allclose(frequencies(case, 2), expected)


def test_direct_matrices():
    cards = "GRID,1,,,,,,3456\nCONM1,1,1,,2.,0.,2.\nPARAM,WTMASS,.5\nEIGRL,1,,,2\n"
    cards += "DMIG,KX,0,6,1\nDMIG,KX,1,1,,1,1,5.\n,1,2,2.\nDMIG,KX,1,2,,1,2,5."
    case = load(cards, "SOL 103\nCEND\nMETHOD=1\nK2GG=2.*KX")
    assert_allclose(frequencies(case, 2) ** 2, [6, 14])


def test_rigid_elements_carry_a_load_alike():
    line = f"GRID,1,,,,,,123456\nGRID,3,,2.\nGRID,2,,2.,-.3,,5\n{BAR}CBAR,1,1,1,3,0.,1.,0.\n"
    line += "CORD2R,5,,,,,1.,1.,1.\n,0.,1.,0.\n"
    arm = np.eye(6)
    arm[0, 5], arm[2, 3] = 0.3, -0.3
    for cards in (
        "RBE2,7,3,123456,2,1.-5",
        "RBE2,7,3,14,2\nRBE2,8,3,2356,2",
        "RBAR,7,3,2,123456",
        "RBAR,7,3,2,123,456",
        "RBE1,7,3,123456\n,UM,2,123456",
        "RBE3,7,,2,123456,1.,123456,3",
    ):
        close(flexibility(cards, line), arm @ cantilever() @ arm.T)


def test_an_rbe3_shares_a_load_as_a_bolt_group_does():
    places, weights = np.array([-1.0, 0.5, 3.0]), np.array([1.0, 1.0, 2.0])
    grids = [f"GRID,{n},,{x},,,,12456\nCELAS2,{n},1.,{n},3" for n, x in enumerate(places, 1)]
    cards = "GRID,9,,2.\nRBE3,9,,9,35,1.,3,1,2\n,2.,3,3\nFORCE,1,9,,1.,0.,0.,1."
    found = deflections(load("\n".join([*grids, cards]), units=("mm", "N")))
    arms = places - (centre := weights @ places / 4)
    shares = weights / 4 + (2 - centre) * weights * arms / (weights @ arms**2)
    assert_allclose([found[n][0, 2] for n in "123"], shares / 1000, atol=1e-15)


def test_an_mpc_mixes_rotations_and_lengths_in_the_decks_units():
    cards = "GRID,1,,,,,,12345\nGRID,2,,,9.,,,23456\nCELAS2,1,100.,1,6\nFORCE,1,2,,1.,1.\n"
    found = deflections(load(cards + "MPC,4,2,1,1.,1,6,-5.\nMPCADD,6,4", units=("in", "lbf")))
    assert (found["1"][0, 5], found["2"][0, 0]) == pytest.approx((0.05, 0.25 * 0.0254))


def test_autospc_holds_what_has_mass_and_no_stiffness():
    cards = f"GRID,1,,,,,,123\nGRID,2,,3.,4.,12.\n{MASSLESS}\nCONROD,1,1,2,1,.01,.1\nCONM2,2,2,,5."
    assert not load(cards).bushes  # nothing twists the rod
    assert_allclose(frequencies(load(cards), 1), np.sqrt(E * A / 13 / 5))
    assert not frequencies(load(cards + "\nPARAM,AUTOSPC,NO"), 2).any()
    with pytest.warns(spectral.SpectralWarning, match="import_held_load"):
        load(cards + "\nFORCE,1,2,,1.,1.")
    with pytest.warns(spectral.SpectralWarning, match="against gravity"):
        load(cards + "\nGRAV,1,,9.81,0.,0.,-1.")


@pytest.mark.parametrize(("start", "is_held"), [("SOL 3", True), ("APP DISP\nSOL 3,0", False)])
def test_autospc_is_off_by_default_only_in_nasas_own_decks(start, is_held):
    cards = "GRID,1\nCELAS2,1,20.,1,1\nCONM2,2,1,,5.\nEIGR,1,GIV"
    assert_allclose(frequencies(load(cards, f"{start}\nCEND\nMETHOD = 1"), 1), [2 * is_held])


def test_autospc_holds_a_loose_node_of_a_frame_and_leaves_the_frame_alone():
    frame = f"{LINE}MAT1,2,2.+11\n{STEEL}\n{BAR}GRID,3,,2.,1.\nGRID,4,,2.,1.,1.\n"
    frame += "CBAR,1,1,1,2,0.,0.,1.\nCBAR,2,1,2,3,0.,0.,1.\nCONM2,3,2,,9.\n"
    case = load(frame + "CONROD,4,3,4,2,1.-4\nCONM2,5,4,,5.")
    assert case.supports == {"1": "clamped", "4": ("ux", "uy")}


def test_two_elements_on_a_card():
    chain = "CELAS3,1,7,0,2,2,7,2,3\nPELAS,7,100.\nCMASS4,3,1.,2,0,4,1.,3,0\nCNGRNT,1,2\nSPOINT,2,3"
    assert_allclose(frequencies(load(chain), 2), 10 * (5**0.5 + np.array([-1, 1])) / 2)
    rods = "GRID,3,,1.\nCROD,1,1,1,3,2,1,3,2\nPROD,1,1,.01\nFORCE,1,2,,1.,1."
    assert_allclose(deflections(load(f"{LINE}{MASSLESS}\n{rods}"))["2"][0, 0], L / E / A)


def test_gravity_does_not_weigh_a_scalar_point():
    cards = f"{LINE}{STEEL}\nCBAR,1,1,1,2,0.,1.,0.\n{BAR}CELAS2,7,1.+6,2,1,9\nCMASS4,8,5.,9\n"
    with pytest.warns(spectral.SpectralWarning, match="GRAV 1: along x it would weigh the scalar"):
        assert list(load(cards + "GRAV,1,,9.81,1.").analyses) == ["modes"]


def test_a_massless_mechanism_is_held_at_a_node_that_turns_about_skew_axes_alone():
    # The bar bends in one plane, and is hinged at its root, so only its twist is left to hold.
    cards = f"GRID,1,,,,,,123456\nGRID,2,,.96,1.28,1.2,,123\n{STEEL}\nPBAR,1,1,.01,2.-5,,3.-5\n"
    case = load(cards + "CBAR,1,1,1,2,0.,0.,1.\n,46")
    assert_allclose(frequencies(case, 1), (np.pi / L) ** 2 * np.sqrt(E * I1 / RHO / A), rtol=1e-9)


def test_a_free_straight_bar_has_five_rigid_modes():
    cards = f"GRID,1\nGRID,2,,1.2,1.6\n{STEEL}\n{BAR}CBAR,1,1,1,2,0.,0.,1."
    first = 4.730040744862704**2 * np.sqrt(E * I2 / RHO / A / L**4)
    assert_allclose(frequencies(load(cards), 6), [0, 0, 0, 0, 0, first], rtol=1e-9)


@pytest.mark.parametrize("held", ["GRDSET,,,,,,,345\n", ""])
def test_a_plane_model_needs_no_properties_out_of_its_plane(held):
    case = load(f"{held}{LINE}{STEEL}\nPBAR,1,1,.01,2.-5\nCBAR,1,1,1,2,0.,1.,0.")
    assert case.kept_dofs == ("ux", "uy", "rz")
    assert_allclose(frequencies(case, 2), ROOTS**2 * np.sqrt(E * I1 / RHO / A / L**4), rtol=1e-9)
