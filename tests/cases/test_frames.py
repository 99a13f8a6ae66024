"""The bundled frames, against published tables and elements of high degree."""

import numpy as np
import pytest
from bundled import assert_near, bundled_case
from case_oracle import Frame
from fourier_oracle import history, rms
from numpy.testing import assert_allclose
from scipy.linalg import eigvalsh

from spectral.analytic import EulerBeam

TAU = 2 * np.pi


def assert_modes(found, frame, tolerance=1e-8):
    assert_allclose(found.frequency, frame.frequencies(len(found.frequency)), rtol=tolerance)


def assert_swept_modes(found, tables, name, tolerance):
    for value, hertz in list(zip(found[name], found.frequency, strict=True))[::10]:
        expected = Frame(tables.at(**{name: value}), 17).frequencies(len(hertz))
        assert_allclose(hertz, expected, rtol=tolerance)


def assert_response(found, frame, every, tolerance=1e-7):
    expected = frame.response(1j * TAU * found.frequency[::-every])
    assert_allclose(found.response[:, ::-every], expected, rtol=tolerance)


@bundled_case
def test_cantilever(tables, results):
    frame, frf, impact = Frame(tables, 36), results.pop("frf"), results.pop("impact")
    assert_modes(modes := results.pop("modes"), frame)
    assert_response(frf, frame, 40)
    section, (load,) = frame.bars[0].section, tables["loads"]
    beam = EulerBeam(section["EIz"], section["mass"], 2.8, ("clamped", "free"), loss_factor=0.03)

    def readings(s):
        tip, root = (2.8, 2.8, "displacement"), (0.0, 2.8, "moment")
        return load["amplitude"] * np.array(
            [beam.receptance(s.imag / TAU, *p) for p in (tip, root)]
        )

    expected = history(readings, impact.time, 80, 1200, signal=load["signal"])
    assert_near(impact.response, expected, 1e-3)
    assert max(frf.reference_error.max(), modes.reference_error.max()) < 1e-9
    assert impact.reference_error.max() < 1e-3


@bundled_case
def test_clamped_timoshenko_beam(tables, results):
    assert_modes(modes := results.pop("modes"), Frame(tables, 24))
    # Cho, Kim and Hong, Table 2, as the case cites it.
    published = [12121.475, 31094.516, 56250.625, 85480.915]
    assert_allclose(TAU * modes.frequency[:4], published, atol=1e-3, rtol=0)


@bundled_case
def test_open_box_cantilever(tables, results):
    assert_modes(modes := results.pop("modes"), frame := Frame(tables, 18))
    assert_response(results.pop("frf"), frame, 30)
    # Kang, Hong, Park and Cho, Table 2, as the case cites it.
    assert_allclose(modes.frequency, [2.4062, 7.1593, 11.8279, 14.9509, 21.5489], atol=1e-4, rtol=0)


@bundled_case
def test_stepped_beam_on_dashpots(tables, results):
    found = results.pop("modes").eigenvalue
    assert_allclose(found, Frame(tables, 10).eigenvalues(6), rtol=1e-8)
    assert abs(found[0] - (-2.811 + 29.200j)) < 1e-3  # Hong, Cho and Kim, Table 2


@bundled_case
def test_mounted_channel(tables, results):
    assert_allclose(results.pop("modes").eigenvalue, Frame(tables).eigenvalues(5), rtol=1e-8)


@bundled_case
def test_portal_frame(tables, results):
    assert_response(results.pop("frf"), Frame(tables, 30), 100)
    impact, signal = results.pop("impact"), tables["loads"][0]["signal"]
    expected = history(Frame(tables, 8).response, impact.time, 2, 1200, 9, signal)
    assert_near(impact.response, expected, 1e-3)


@bundled_case
def test_space_frame(tables, results):
    assert_modes(results.pop("modes"), frame := Frame(tables, 11))
    assert_response(results.pop("frf"), frame, 160)


@bundled_case
def test_bracket_on_shaker(tables, results):
    found, frame = results.pop("transmissibility"), Frame(tables, 10)
    expected = frame.response(1j * TAU * found.frequency[::20], "shaker")
    assert_allclose(found.response[0, :, ::20], expected, rtol=1e-7)

    def expected_rms(tables):
        frame, psd = Frame(tables, 7), tables["analyses"]["random"]["psd"]["shaker"]
        return rms(lambda s: frame.response(s, "shaker"), psd)

    assert_allclose(results.pop("random").rms, expected_rms(tables), rtol=1e-5)
    sizing = results.pop("sizing")
    for row in (0, -1):
        expected = expected_rms(tables.at(thickness=sizing.thickness[row]))
        assert_allclose(sizing.rms[row], expected, rtol=1e-5)


@bundled_case
def test_machine_on_table(tables, results):
    frame, at_rest = Frame(tables, 7), results.pop("at_rest")
    state, multipliers = frame.solve(frame.K, "weight")
    assert_near(at_rest.node_displacement[0], frame.nodal(state), 1e-8, axis=None)
    assert_near(at_rest.reaction[0], frame.reactions(multipliers), 1e-8, axis=None)
    frame.K += frame.geometric("weight")
    assert_modes(results.pop("modes"), frame, 1e-6)
    assert_response(results.pop("run_up"), frame, 24, 1e-6)


@pytest.mark.slow
@bundled_case
def test_wind_turbine(tables, results):
    def standing(tables):
        frame = Frame(tables)
        frame.K += frame.geometric("weight")
        return frame

    frame, factors = Frame(tables), results.pop("buckling").load_factor
    expected = frame.lowest(frame.K, -frame.geometric("weight"), len(factors))[0]
    assert_allclose(factors, expected, rtol=1e-6)
    assert_modes(modes := results.pop("modes"), frame := standing(tables), 1e-6)
    assert 0.20 < modes.frequency[0] < 0.35
    assert_allclose(results.pop("thrust").response, frame.response([0], "thrust").T, rtol=1e-6)
    swept = results.pop("soil")
    expected = [standing(tables.at(soil=soil)).frequencies(2) for soil in swept.soil[::4]]
    assert_allclose(swept.frequency[::4], expected, rtol=1e-6)


@bundled_case
def test_one_span_viaduct(tables, results):
    assert_modes(results.pop("shapes"), Frame(tables), 1e-6)
    assert_swept_modes(results.pop("modes"), tables, "span", 1e-6)


@pytest.mark.slow
@bundled_case
def test_two_span_viaduct(tables, results):
    assert_modes(results.pop("shapes"), Frame(tables), 1e-6)
    assert_swept_modes(results.pop("modes"), tables, "span", 1e-6)


@pytest.mark.slow
@bundled_case
def test_viaduct_convergence(tables, results):
    # Finite elements converge from above, and at least as the square of their length.
    errors = results.pop("modes").frequency / Frame(tables).frequencies(6) - 1
    assert (errors[1:] < errors[:-1] / 4).all()
    assert ((errors[-1] > 0) & (errors[-1] < 5e-4)).all()


@bundled_case
def test_tail_boom(tables, results):
    names, places = list(tables["nodes"]), np.array(list(tables["nodes"].values()))
    alloy, area = tables["materials"]["alloy"], tables["sections"]["tube"]["A"]
    K, M = np.zeros((2, places.size, places.size))
    for member in tables["members"]:
        ends = np.array([names.index(node) for node in member["nodes"]])
        chord, dofs = places[ends[1]] - places[ends[0]], (3 * ends[:, None] + range(3)).ravel()
        length, stretch = np.linalg.norm(chord), np.append(-chord, chord)
        K[np.ix_(dofs, dofs)] += alloy["E"] * area / length**3 * np.outer(stretch, stretch)
        consistent = np.kron([[2, 1], [1, 2]], np.eye(3)) / 6
        M[np.ix_(dofs, dofs)] += alloy["density"] * area * length * consistent
    free = np.ix_(*[np.repeat([name not in tables["supports"] for name in names], 3)] * 2)
    expected = np.sqrt(eigvalsh(K[free], M[free])[:10]) / TAU
    assert_allclose(results.pop("modes").frequency, expected, rtol=1e-9)


@bundled_case
def test_square_lattice(tables, results):
    bands, frame = results.pop("bands"), Frame(tables, 10)
    expected = np.array([frame.bloch_frequencies(phases, 4) for phases in bands.phase])
    moving = bands.frequency > 0
    assert_allclose(bands.frequency[moving], expected[moving], rtol=1e-7)
    assert (expected[~moving] < 0.1).all()
    assert_allclose(bands.path_gap[0], [expected[:, 1].max(), expected[:, 2].min()], rtol=1e-7)
    assert {(0, 0), (np.pi, 0), (np.pi, np.pi)} <= set(map(tuple, bands.phase))
