"""The bundled arcs, couplings and further fields, against solutions in 150 digits."""

import numpy as np
import precise_theories
from bundled import assert_near, bundled_case
from case_oracle import spelled_out, undamped
from numpy.testing import assert_allclose
from textbook_sections import geometry


def assert_modes(hertz, tables, tolerance=1e-8):
    """The count of modes rises by one at each frequency, so none is missing either."""
    edges = np.outer(hertz, [1 - tolerance, 1 + tolerance])
    counts = [[precise_theories.count_below(undamped(tables), f) for f in pair] for pair in edges]
    assert counts == [[mode, mode + 1] for mode in range(len(hertz))]


def assert_response(found, tables, every):
    expected = [precise_theories.response(spelled_out(tables), f) for f in found.frequency[::every]]
    assert_allclose(found.response[:, ::every].T, expected, rtol=1e-8)


@bundled_case
def test_arch(tables, results):
    assert_modes(results.pop("modes").frequency, tables)
    assert_response(results.pop("frf"), tables, 100)
    swept = results.pop("rise")
    for row in (0, 3):  # The first two modes almost meet at the second of these.
        assert_modes(swept.frequency[row], tables.at(rise=swept.rise[row]))


@bundled_case
def test_composite_blade(tables, results):
    assert_modes(results.pop("modes").frequency, tables)
    assert_response(results.pop("frf"), tables, 200)


@bundled_case
def test_two_layer_beam(tables, results):
    assert_modes(results.pop("modes").frequency, tables)
    swept = results.pop("studs")
    for studs, hertz in zip(swept.studs[::10], swept.frequency[::10], strict=True):
        assert_modes(hertz, tables.at(studs=studs))


@bundled_case
def test_warping_channel(tables, results):
    assert_modes(results.pop("modes").frequency, tables)
    found, shape = results.pop("frf"), geometry(tables["sections"]["channel"], 0.3)
    twist, bimoment, tip = tables["probes"]
    bimoment |= {"dof": "warp"}
    expected = [
        precise_theories.response(spelled_out(tables) | {"probes": [twist, bimoment]}, f)
        for f in found.frequency[::125]
    ]
    assert_allclose(found.response[:2, ::125].T, expected, rtol=1e-8)
    # With no shear in the walls, ω is −y·behind at the heel, and grows as y·z along the flange.
    (y, z), behind = tip["fibre"], -shape["shear_centre"]
    sectorial = y * (z + shape["centre"] - behind)
    assert_allclose(found.response[2], -found.response[1] * sectorial / shape["Cw"], rtol=1e-9)
    # Vlasov's cantilever under a torque at its tip.
    GJ, ECw = 210e9 / 2.6 * shape["J"], 210e9 * shape["Cw"]
    rate = np.sqrt(GJ / ECw)
    static = [10 / GJ * (2 - np.tanh(2 * rate) / rate), 10 * np.tanh(2 * rate) / rate]
    assert_allclose(found.response[:2, 0], static, rtol=1e-9)


@bundled_case
def test_rail_on_bed(tables, results):
    assert_response(results.pop("receptance"), tables, 74)
    waves, (bed,) = results.pop("waves"), tables["foundations"]
    section, square = spelled_out(tables)["sections"]["rail"], (2 * np.pi * waves.frequency) ** 2
    EI, kGA = section["EIz"], section["kGAy"]
    pull, turn = bed["stiffness"] - section["mass"] * square, section["rotary_inertia_z"] * square
    # Timoshenko's equations on a bed, as a quadratic in k².
    z = waves.wavenumber**2
    assert_near(z.sum(axis=0), turn / EI - pull / kGA, 1e-9)
    assert_near(z.prod(axis=0), pull * (kGA - turn) / (kGA * EI), 1e-9)
    # Bending waves start where the two roots meet, just below the rail's frequency on its bed.
    x = np.polynomial.Polynomial([0, 1])
    pull, turn = bed["stiffness"] - section["mass"] * x, section["rotary_inertia_z"] * x
    meet = ((turn / EI - pull / kGA) ** 2 - 4 * pull * (kGA - turn) / (kGA * EI)).roots()
    squares = [meet[meet > 0].min(), kGA / section["rotary_inertia_z"]]
    assert_allclose(2 * np.pi * waves.cut_on, np.sqrt(squares), rtol=1e-9)
