"""Bands at frequencies: propagation constants and gaps."""

import numpy as np
import pytest
from periodic_cells import (
    EI,
    MASS,
    SPAN,
    STEEL,
    bands_of,
    beam_cell,
    beam_hertz,
    beam_phase,
    chain_cell,
    mead_cosh,
    random_cell,
    two_chains,
)
from scipy.optimize import minimize_scalar

import spectral
from spectral.io.bundled import bundled_cases
from spectral.warning_names import name_of

TAU = 2 * np.pi
CLAMPED = [4.730040744862704, 7.853204624095838]
pytestmark = pytest.mark.filterwarnings("ignore:.*theory_range")


def test_pinned_spans_have_meads_waves_and_gaps_with_edges_on_the_poles():
    hertz = np.linspace(1, beam_hertz(9.0), 60)
    found = bands_of(beam_cell(pinned=True), frequencies=hertz)
    cosh = mead_cosh(1j * TAU * hertz).real
    assert np.cosh(found.propagation_constant[0]) == pytest.approx(cosh, abs=1e-10)
    assert ((found.attenuation == 0) == (abs(cosh) < 1)).all()
    edges = beam_hertz(np.column_stack([[0, *CLAMPED], np.pi * np.arange(1, 4)]))
    assert found.gap == pytest.approx(edges, rel=1e-10)
    assert found.bands_below.tolist() == [0, 1, 2]


def test_damped_waves_decay_everywhere_and_the_gaps_are_the_undamped_ones():
    cell = beam_cell(pinned=True, material="m") | {"materials": {"m": {"loss_factor": 0.1}}}
    hertz = np.linspace(100, 3000, 20)
    found = bands_of(cell, frequencies=hertz)
    cosh = mead_cosh(1j * TAU * hertz / np.sqrt(1 + 0.1j))
    assert found.propagation_constant[0] == pytest.approx(np.arccosh(cosh), abs=1e-11)
    assert found.gap == pytest.approx(np.array([[0, beam_hertz(np.pi)]]), rel=1e-10)


def test_a_uniform_beam_has_no_gap_and_a_near_field_of_hundreds_of_nepers():
    x = np.array([0, 0.5, np.pi, *CLAMPED, *np.linspace(20, 300, 15)])
    found = bands_of(beam_cell(), frequencies=beam_hertz(x))
    assert found.gap.shape == (0, 2)
    assert not found.attenuation.any()
    assert np.exp(-found.propagation_constant[0]) == pytest.approx(np.exp(-1j * x), abs=1e-11)
    assert found.propagation_constant[1] == pytest.approx(x, rel=1e-8)


def test_a_beam_on_a_bed_has_complex_waves_below_its_cut_on():
    bed, length = 1e9, 100.0
    cell = beam_cell(length=length) | {
        "foundations": [{"member": "a-b", "dof": "uy", "stiffness": bed}]
    }
    hertz = np.array([0.0, 300.0, 600.0])
    found = bands_of(cell, frequencies=hertz)
    decay = length * ((bed - MASS * (TAU * hertz) ** 2) / (4 * EI)) ** 0.25
    assert decay.min() > 100
    assert found.propagation_constant.real == pytest.approx(np.array([decay, decay]), rel=1e-11)
    assert np.cos(found.propagation_constant.imag[0]) == pytest.approx(np.cos(decay), abs=1e-9)
    assert found.gap[0] == pytest.approx([0, np.sqrt(bed / MASS) / TAU], rel=1e-10)


@pytest.mark.parametrize("keys", [{"warping": True}, {"rod": "mindlin-herrmann"}])
def test_a_member_as_its_own_cell_has_the_waves_of_its_dispersion(keys):
    channel = {"width": 0.05, "height": 0.1, "flange_thickness": 0.005, "web_thickness": 0.004}
    section = (
        {"shape": "channel", **channel}
        if "warping" in keys
        else {"shape": "circle", "diameter": 0.1}
    )
    cell = {
        "materials": {"m": STEEL},
        "sections": {"s": section},
        "nodes": {"a": [0, 0, 0], "b": [0.6, 0.8, 0]},
        "members": [{"nodes": ["a", "b"], "section": "s", "material": "m", **keys}],
        "periodic": [{"pairs": [["a", "b"]]}],
    }
    analyses = {
        name: {"type": name, "frequencies": [200, 3000]} for name in ("bands", "dispersion")
    }
    results = spectral.run(spectral.Case(**cell, analyses=analyses))
    mu, k = results["bands"].propagation_constant, results["dispersion"].wavenumber
    assert mu.real == pytest.approx(np.sort(abs(k.imag), axis=0), rel=1e-8, abs=1e-10)
    assert np.sort(np.cos(mu.imag), 0) == pytest.approx(np.sort(np.cos(k.real), 0), abs=1e-7)
    assert not len(results["bands"].gap)


@pytest.mark.parametrize("excess", [1.0, 1e-4, 1e-8])
def test_two_masses_open_a_gap_however_narrow(excess):
    heavy = 1 + excess
    found = bands_of(chain_cell([1, heavy], [50, 50]), frequencies=[5.0])
    edges = np.sqrt([[100 / heavy, 100], [100 + 100 / heavy, np.inf]]) / TAU
    assert found.gap == pytest.approx(edges, rel=1e-10)


def test_like_masses_on_the_ground_have_one_band_and_a_gap_from_rest():
    found = bands_of(chain_cell([2] * 3, [50] * 3, ground=8.0), frequencies=[0, 100])
    assert found.gap * TAU == pytest.approx(np.sqrt([[0, 4], [104, np.inf]]), rel=1e-10)
    cosh = abs(1 + (8 - 2 * (TAU * found.frequency) ** 2) / 100)
    assert found.attenuation == pytest.approx(3 * np.arccosh(cosh), rel=1e-12)


@pytest.mark.parametrize("coupling", [0.3, 1e-3, 1e-7])
def test_bands_that_avoid_each_other_leave_a_gap_between_the_zones_ends(coupling):
    def band(cosine, sign):
        rising, falling = 2 - 2 * cosine, 8 + 8 * cosine
        return (rising + falling) / 2 + coupling + sign * np.hypot((rising - falling) / 2, coupling)

    def extreme(sign):
        search = {"bounds": (-1.3, 1.3), "method": "bounded", "options": {"xatol": 1e-9}}
        return sign * minimize_scalar(lambda t: sign * band(t * coupling - 0.6, sign), **search).fun

    found = bands_of(two_chains(coupling), frequencies=[0.5])
    edges = found.gap[found.bands_below == 1][0]
    assert TAU * edges == pytest.approx(np.sqrt([extreme(-1), extreme(1)]), rel=1e-10)


def test_bands_that_cross_leave_none():
    assert not len(bands_of(two_chains(0.0), frequencies=[0.5]).gap)


def test_a_mode_that_stays_in_its_cell_splits_a_gap():
    cell = chain_cell([1], [1])
    for name in "pq":  # against each other, they leave the chain still
        cell["nodes"][name] = [0, 1]
        cell["masses"].append({"node": name, "mass": 0.5})
        cell["springs"].append({"nodes": ["n0", name], "dof": "ux", "stiffness": 0.5})
    found = bands_of(cell, frequencies=[0.2])
    assert TAU * found.gap == pytest.approx(np.sqrt([[3 - 5**0.5, 1], [1, 2]]), rel=1e-10)


def test_masses_that_are_free_sideways_do_not_spoil_the_waves_at_rest():
    found = bands_of(chain_cell([2, 2], [50, 50], 8.0) | {"dofs": ["ux", "uy"]}, frequencies=[0, 9])
    assert found.attenuation[0] == pytest.approx(2 * np.arccosh(1.08), rel=1e-12)


def test_cells_that_nothing_joins_are_warned_of():
    cell = chain_cell([1, 1], [1, 1])
    del cell["springs"][1]
    with pytest.warns(spectral.SpectralWarning) as raised:
        assert bands_of(cell, frequencies=[1.0]).attenuation[0] == np.inf
    assert [name_of(str(each.message)) for each in raised] == ["separate_cells"] * 2


def test_a_hinge_at_a_face_leaves_one_wave():
    cell = beam_cell(hinges=["end"])
    cell["springs"] = [{"node": "a", "dof": "uy", "stiffness": 1e9}]
    found = bands_of(cell, frequencies=[500.0, 3000.0])
    x = beam_phase(1j * TAU * found.frequency).real
    # The end stiffnesses of a span between hinges, as Krylov's functions give them.
    sin, cos, sinh, cosh = np.sin(x), np.cos(x), np.sinh(x), np.cosh(x)
    unit = EI * (x / SPAN) ** 3 / (2 * sin * sinh)
    own, across = unit * (cos * sinh - sin * cosh), unit * (sin - sinh)
    assert np.cosh(found.propagation_constant) == pytest.approx(-(own + 5e8)[None] / across)


@pytest.mark.sampled(4)
@pytest.mark.parametrize("seed", [2, 8, 9, 20])
def test_a_doubled_cell_has_the_same_gaps_and_twice_the_constants(seed):
    hertz = np.random.default_rng(seed).uniform(20, 1500, 12)
    one, two = (bands_of(random_cell(seed, copies), frequencies=hertz) for copies in (1, 2))
    assert len(one.gap) > 1
    assert two.gap == pytest.approx(one.gap, rel=5e-10)
    assert two.bands_below.tolist() == (2 * one.bands_below).tolist()
    assert two.propagation_constant.real == pytest.approx(2 * one.propagation_constant.real, 1e-7)
    within = (one.gap[:, :1] < hertz) & (hertz < one.gap[:, 1:])
    assert (within.any(axis=0) == (one.attenuation > 0)).all()


def test_a_symmetric_tapers_edges_are_modes_of_its_half():
    bars = {"materials": {"m": STEEL}, "dofs": ["ux"]}
    bars["sections"] = {
        n: {"shape": "circle", "diameter": d} for n, d in (("t", 0.02), ("w", 0.05))
    }
    half = {"nodes": ["a", "m"], "section": ["t", "w"], "material": "m"}
    other = half | {"nodes": ["b", "m"]}
    cell = bars | {"nodes": {"a": [0, 0], "m": [0.5, 0], "b": [1, 0]}, "members": [half, other]}
    found = bands_of(cell | {"periodic": [{"pairs": [["a", "b"]]}]}, frequencies=[2000])
    bars |= {"nodes": {"a": [0, 0], "m": [0.5, 0]}, "members": [half]}
    bars["analyses"] = {"it": {"type": "modes", "count": 1}}
    held = (spectral.Case(**bars, supports={node: ["ux"]}) for node in "am")
    assert found.gap[0] == pytest.approx([spectral.run(c)["it"].frequency[0] for c in held], 1e-8)
    assert found.attrs["taper_error"] < 1e-6


def test_a_compression_lowers_the_bands_until_it_buckles_the_spans():
    euler = EI * (np.pi / SPAN) ** 2
    found = bands_of(beam_cell(pinned=True, axial_force=-0.75 * euler), frequencies=[1.0])
    assert found.gap[0, 1] == pytest.approx(beam_hertz(np.pi) / 2, rel=1e-10)
    with pytest.raises(spectral.InputError, match=r"buckles at 0\.5 times"):
        bands_of(beam_cell(pinned=True, axial_force=-2 * euler), frequencies=[1.0])


def test_buckling_between_the_zones_ends_is_refused():
    bed = {"foundations": [{"member": "a-b", "dof": "uy", "stiffness": 1e9}]}
    with pytest.raises(spectral.InputError, match=r"buckles at 0\.99 times"):
        bands_of(beam_cell(axial_force=-2.02 * np.sqrt(1e9 * EI)) | bed, frequencies=[1.0])


def test_the_bundled_resonators_have_the_waves_of_a_beam_with_point_impedances():
    case = spectral.load(bundled_cases()["resonator_beam"]).as_given()
    case["members"][0]["theory"] = "euler"
    found = bands_of(case, frequencies=[100, 390, 450, 1000])
    omega, stiffness = TAU * found.frequency, 70e9 * 0.03 * 0.006**3 / 12
    k = (2700 * 0.03 * 0.006 * omega**2 / stiffness) ** 0.25
    pull = 0.03 * omega**2 / (1 - (found.frequency / 400) ** 2) / (4 * stiffness * k**3)
    cosh, x = np.cosh(found.propagation_constant), 0.1 * k
    summed = np.sin(x) / (np.cos(x) - cosh) - np.sinh(x) / (np.cosh(x) - cosh)
    assert pull * summed == pytest.approx(np.ones((2, 4)), abs=1e-9)
