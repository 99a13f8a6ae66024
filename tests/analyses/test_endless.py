"""Responses of endless periodic structures, against closed forms and long finite structures."""

import mpmath
import numpy as np
import pytest
from endless_models import placed, random_girder, spring_lattice, unrolled
from periodic_cells import EI, MASS, SPAN, beam_cell, beam_phase, chain_cell
from scipy.integrate import quad
from scipy.special import gamma, ive, jv

import spectral
from spectral.io.node_numbers import end_of, node_numbers
from spectral.solvers.zone_mean import Goal, Samples, zone_mean
from spectral.warning_names import name_of

pytestmark = pytest.mark.filterwarnings("ignore::spectral.SpectralWarning")

PUSH = {"node": "a", "dof": "uy"}


def run(model, loads, probes, kind="frequency_response", **keys):
    probes = [{"name": f"p{number}"} | probe for number, probe in enumerate(probes)]
    case = spectral.Case(**model, loads=loads, probes=probes, analyses={"r": {"type": kind} | keys})
    return spectral.run(case)["r"]


def finite(cell, reach, loads, probes, **keys):
    loads, probes = ([placed(cell, entry) for entry in each] for each in (loads, probes))
    return run(unrolled(cell, reach), loads, probes, **keys)


def in_cells(probe, *cells):
    return [probe | {"cell": cell} for cell in cells]


def assert_honest(result, exact, tolerance):
    error = abs(result.response / exact - 1)
    assert result.error_estimate.max() <= tolerance
    assert (error <= 2 * result.error_estimate + 1e-12).all()


def test_an_undamped_uniform_beam_has_its_closed_form():
    """The cell is a plain piece of it, also where that holds a whole number of half-waves."""
    bragg = np.pi / 2 / SPAN**2 * np.sqrt(EI / MASS)
    hertz, cells = np.array([1, 100, bragg, 4 * bragg, 1e5]), np.array([0, 1, -3, 1000])
    result = run(beam_cell(), [PUSH], in_cells(PUSH, *cells), frequencies=hertz, tolerance=1e-6)
    k = beam_phase(2j * np.pi * hertz).real / SPAN
    kx = np.outer(abs(cells) * SPAN, k)
    assert_honest(result, -(1j * np.exp(-1j * kx) + np.exp(-kx)) / (4 * EI * k**3), 1e-6)
    assert not result.warnings


def test_half_of_the_power_goes_each_way_and_symmetry_gives_zero():
    power = {"member": "a-b", "at": 0.2, "quantity": "power"}
    probes = [*in_cells(power, 500, -2), {"node": "a", "dof": "rz"}]
    result = run(beam_cell(), [PUSH], probes, frequencies=[300.0])
    omega = 2 * np.pi * 300
    half = omega / (16 * EI * (beam_phase(1j * omega).real / SPAN) ** 3)
    np.testing.assert_allclose(result.response[:, 0], [half, -half, 0], rtol=1e-8)
    assert not result.warnings


def test_a_chain_of_masses_in_its_band_and_far_inside_its_gap():
    omega, cells = np.array([1e-2, 1, 2**0.5, 2 - 1e-5, 2 + 1e-5, 30]), np.array([0, -1, 50])
    push = {"node": "n0", "dof": "ux"}
    result = run(
        chain_cell([1], [1]),
        [push],
        in_cells(push, *cells),
        frequencies=omega / 2 / np.pi,
        tolerance=1e-7,
    )
    phase = 2 * np.arcsin(omega / 2 - 1e-300j)
    assert_honest(result, np.exp(-1j * np.outer(abs(cells), phase)) / (2j * np.sin(phase)), 1e-7)


def test_a_bands_edge_and_a_free_chain_at_rest_are_unbounded():
    push = {"node": "n0", "dof": "ux"}
    result = run(chain_cell([1], [1]), [push], [push], frequencies=[0, 0.1, 1 / np.pi])
    np.testing.assert_array_equal(np.isnan(result.response), [[True, False, True]])
    assert set(map(name_of, result.warnings)) == {"free_motion", "response_unbounded"}


def test_a_beam_on_a_bed_has_a_static_answer_though_it_may_slide():
    bed = {"member": "a-b", "dof": "uy", "stiffness": 1e8}
    cell = beam_cell() | {"dofs": None, "foundations": [bed]}
    cell["sections"]["s"]["EA"] = 1e9
    result = run(cell, [PUSH], in_cells(PUSH, 0, -4), frequencies=[0])
    beta = (1e8 / 4 / EI) ** 0.25
    x = beta * SPAN * np.array([[0], [4]])
    assert_honest(result, beta / 2e8 * np.exp(-x) * (np.cos(x) + np.sin(x)), 1e-8)


@pytest.mark.parametrize("seed", range(2))
def test_a_random_girder_is_like_a_long_finite_one(seed):
    cell = random_girder(seed, alpha=800)
    loads = [
        {"node": "d", "dof": "uy", "phase": 1.0},
        {"member": "top", "at": 0.3, "dof": "rz"},
        {"member": "chord", "per_length": [1, 3], "dof": "ux"},
    ]
    probes = [
        *in_cells({"node": "b", "dof": "uy", "quantity": "reaction"}, -1, 0, 2),
        *in_cells({"node": "f", "dof": "ux", "quantity": "acceleration"}, -2, 0),
        *in_cells({"member": "chord", "at": 0.01, "dof": "rz", "quantity": "force"}, 0, 1),
        *in_cells({"member": "up", "at": 0.2, "quantity": "strain", "fibre": [0.02, 0]}, -1),
        *in_cells({"member": "top", "at": 0.5, "quantity": "power"}, 3),
    ]
    hertz = [35.0, 160.0, 900.0]
    endless = run(cell, loads, probes, frequencies=hertz, tolerance=1e-8)
    expected = finite(cell, 40, loads, probes, frequencies=hertz).response
    np.testing.assert_allclose(endless.response, expected, rtol=1e-8)


def test_warping_passes_from_cell_to_cell_and_a_support_may_move():
    shape = {"shape": "i", "width": 0.1, "height": 0.2}
    bar = {"section": "s", "material": "m", "warping": True}
    cell = {
        "materials": {"m": {"E": 2e11, "nu": 0.3, "density": 7800}},
        "sections": {"s": shape | {"flange_thickness": 0.01, "web_thickness": 0.006}},
        "dofs": ["rx"],
        "nodes": {"a": [0, 0, 0], "m": [0.4, 0, 0], "b": [1, 0, 0]},
        "members": [bar | {"name": end * 2, "nodes": [end, "m"]} for end in "ab"],
        "supports": {"m": ["rx"]},
        "periodic": [{"pairs": [["a", "b"]]}],
    }
    loads = [{"support": "m", "dof": "rx", "motion": "displacement"}]
    probes = in_cells({"member": "bb", "at": 0.1, "quantity": "bimoment"}, -2, 0, 1)
    expected = finite(cell, 15, loads, probes, frequencies=[0, 20]).response
    np.testing.assert_allclose(
        run(cell, loads, probes, frequencies=[0, 20]).response, expected, 1e-9
    )


def test_a_doubled_cell_gives_the_same_response():
    def response(repeats, node, cell):
        model = chain_cell([1, 3] * repeats, [2, 5] * repeats, ground=0.1)
        loads, probes = [{"node": "n1", "dof": "ux"}], [{"node": node, "dof": "ux", "cell": cell}]
        return run(model, loads, probes, frequencies=np.linspace(0, 0.7, 50)).response

    np.testing.assert_allclose(response(2, "n2", -4), response(1, "n0", -7), rtol=1e-9)


@pytest.mark.parametrize("damping", [0.0, 0.05])
def test_the_square_lattice_has_its_greens_function(damping):
    """G(0, 0) is an elliptic integral, and the loaded mass's equation gives its neighbours'."""
    omega, push = np.array([0.7, 2.5, 3.5]), {"node": "o", "dof": "ux"}
    probes = in_cells(push, [0, 0], [1, 0], [0, -1])
    model, hertz = spring_lattice(2, damping), omega / 2 / np.pi
    result = run(model, [push], probes, frequencies=hertz, tolerance=1e-6)
    z = 4 - omega**2 + 1j * omega * (damping + 1e-14)
    here = np.array([complex(2 * mpmath.ellipk(16 / x**2)) / np.pi / x for x in z.tolist()])
    assert_honest(result, np.array([here, *[(z * here - 1) / 4] * 2]), 1e-6)


@pytest.mark.parametrize("scale", [1.0, 1e9])
def test_a_lattice_is_still_only_on_its_line_of_antisymmetry(scale):
    """Opposite forces act on two neighbours that mirror each other in the diagonal."""
    cell, probe = spring_lattice(2, damping=5.0), {"node": "o", "dof": "ux"}
    loads = [probe | {"node": "e0"}, probe | {"node": "e1", "amplitude": -1}]
    expected = finite(cell, 12, loads, in_cells(probe, [5, 3]), frequencies=[0.2]).response
    cell["masses"][0]["mass"] /= scale**2
    cell["springs"][-1]["damping"] /= scale
    result = run(cell, loads, in_cells(probe, [5, 3], [2, 2], [4, 4]), frequencies=[0.2 * scale])
    np.testing.assert_allclose(result.response[:, 0], [expected.item(), 0, 0], rtol=1e-4)
    assert not result.warnings


def test_the_cubic_lattice_is_the_laplace_transform_of_bessel_functions():
    push, cell = {"node": "o", "dof": "ux"}, spring_lattice(3)
    cell["springs"].append(push | {"stiffness": 3})
    result = run(cell, [push], in_cells(push, [1, 0, -2]), frequencies=[0], tolerance=1e-4)
    exact = quad(lambda t: np.exp(-3 * t) * ive([1, 0, 2], 2 * t).prod(), 0, 20, epsabs=1e-15)[0]
    assert_honest(result, exact, 1e-4)


def test_the_mean_over_a_singular_zone_is_watsons_integral():
    def chain(item, phases):
        value = 0.5 / np.sqrt((3 - np.cos(phases).sum(axis=1, keepdims=True)) ** 2 - 1)
        return Samples(value[:, None] + 0j, 0 * value, value)

    exact = 6**0.5 / (192 * np.pi**3) * gamma(np.array([1, 5, 7, 11]) / 24).prod()
    for accuracy in (1e-2, 2.5e-3, 1e-5):
        mean = zone_mean(chain, 1, [0, 0], Goal(accuracy, 0.0, 800))
        assert abs(mean.values.item() - exact) < mean.error.item() < 2 * accuracy * exact


def test_a_skew_grid_with_four_corners_is_like_a_large_finite_one():
    bar = {"section": "s", "theory": "euler"}
    cell = {
        "sections": {"s": {"EA": 100.0, "EIz": 1.0, "mass": 1.0}},
        "damping": {"rayleigh": {"alpha": 150, "beta": 0}},
        "nodes": {"a": [0, 0], "b": [1, 0], "c": [0.3, 1], "d": [1.3, 1]},
        "members": [bar | {"name": ends, "nodes": list(ends)} for ends in ("ab", "bd", "ad")],
        "supports": {node: ["rz"] for node in "abcd"},
        "periodic": [{"pairs": [["a", "b"], ["c", "d"]]}, {"pairs": [["a", "c"], ["b", "d"]]}],
    }
    loads = [{"member": "ad", "at": 0.5, "dof": "uy"}]
    probes = in_cells({"node": "c", "dof": "ux"}, [0, 0], [3, -1], [-1, -3])
    probes += in_cells({"node": "b", "dof": "rz", "quantity": "reaction"}, [0, 1])
    expected = finite(cell, 9, loads, probes, frequencies=[2.0]).response
    found = run(cell, loads, probes, frequencies=[2.0], tolerance=1e-8).response
    np.testing.assert_allclose(found, expected, rtol=1e-6)


def test_a_struck_chain_moves_as_bessel_functions_do():
    push, cells = {"node": "n0", "dof": "ux"}, np.array([0, 3, -20])
    loads = [push | {"signal": {"shape": "impulse"}}]
    probes = in_cells(push | {"quantity": "velocity"}, *cells)
    keys = {"duration": 40, "step": 0.25, "tolerance": 1e-4}
    result = run(chain_cell([1], [1]), loads, probes, "time_response", **keys)
    exact = jv(2 * abs(cells)[:, None], 2 * result.time)
    assert (abs(result.response - exact).max(axis=1) < 1e-4 * abs(exact).max(axis=1)).all()


def test_the_history_of_a_lattice_is_that_of_a_finite_one_before_its_echo():
    cell, push = spring_lattice(2), {"node": "o", "dof": "ux"}
    loads = [push | {"signal": {"shape": "hann", "duration": 2}}]
    probes, keys = in_cells(push, [0, 0], [2, -1]), {"duration": 8, "step": 0.2, "tolerance": 1e-4}
    expected = finite(cell, 9, loads, probes, kind="time_response", **keys).response
    found = run(cell, loads, probes, "time_response", **keys).response
    assert (abs(found - expected).max(axis=1) < 2e-4 * abs(expected).max(axis=1)).all()


@pytest.mark.parametrize("dof", ["ux", "uy"])
def test_a_free_bar_with_a_loss_factor_has_the_history_that_anechoic_ends_give(dof):
    """Its slowest waves are millions of cells long, and are lost in rounding."""
    bar = {
        "materials": {"m": {"E": 2e11, "nu": 0.3, "density": 7800, "loss_factor": 0.02}},
        "sections": {"s": {"shape": "rectangle", "width": 0.05, "height": 0.05}},
        "nodes": {"a": [0, 0], "b": [0.2, 0]},
        "members": [{"nodes": ["a", "b"], "section": "s", "material": "m"}],
    }
    loads = [{"node": "a", "dof": dof, "signal": {"shape": "hann", "duration": 0.2}}]
    keys = {"duration": 2, "step": 0.01, "tolerance": 1e-4}
    found, expected = (
        run(bar | ends, loads, [{"node": "b", "dof": dof}], "time_response", **keys).response
        for ends in (
            {"periodic": [{"pairs": [["a", "b"]]}]},
            {"supports": dict.fromkeys("ab", "anechoic")},
        )
    )
    assert abs(found - expected).max() < 2e-4 * abs(expected).max()


def test_the_rms_of_a_chain_is_the_integral_of_its_closed_form():
    push = {"node": "n0", "dof": "ux"}
    loads, psd = [push | {"load_case": "noise"}], {"noise": [[0.05, 1], [0.3, 1]]}
    result = run(chain_cell([1], [1]), loads, in_cells(push, 7), "random_response", psd=psd)
    square = quad(lambda f: (2 * np.sin(2 * np.arcsin(np.pi * f))) ** -2, 0.05, 0.3)[0]
    np.testing.assert_allclose(result.rms, square**0.5, rtol=1e-4)


def test_a_tolerance_that_rounding_defeats_is_warned_of():
    result = run(beam_cell(), [PUSH], in_cells(PUSH, 10**5), frequencies=[1e4], tolerance=1e-13)
    assert [name_of(warning) for warning in result.warnings] == ["periodic_tolerance"]


@pytest.mark.parametrize(
    ("load", "words"),
    [
        ({"gravity": [0, -9.81]}, "gravity is not offered"),
        ({"ground": "uy"}, "ground motion is not offered"),
        ({"support": "b", "dof": "uy", "motion": "velocity"}, "lies between two cells"),
    ],
)
def test_loads_on_every_cell_are_refused(load, words):
    with pytest.raises(spectral.InputError, match=words):
        run(beam_cell(pinned=True), [load], [{"node": "a", "dof": "rz"}], frequencies=[1])


def test_only_a_probe_of_cell_0_has_its_nodes_number_in_an_export():
    probes = [PUSH | {"name": str(cell), "cell": cell} for cell in (0, 4)]
    case = spectral.Case(**beam_cell(), probes=probes)
    assert [end_of(probe, case, node_numbers(case)).node for probe in case.probes] == [1, 0]


def test_a_compression_softens_a_beam_on_a_bed_until_it_buckles():
    def response(share):
        cell = beam_cell(axial_force=-share * 2 * (1e8 * EI) ** 0.5)
        cell["foundations"] = [{"member": "a-b", "dof": "uy", "stiffness": 1e8}]
        return run(cell, [PUSH], [PUSH], frequencies=[0])

    assert_honest(response(0.75), (1e8 / 4 / EI) ** 0.25 / 2e8 / np.sqrt(1 - 0.75), 1e-8)
    with pytest.raises(spectral.InputError, match="buckle"):
        response(1.01)
