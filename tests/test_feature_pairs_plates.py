"""Features of plates, walls, periodic frames and junctions work together, or are refused by name.

A case works if it gives the result of its twin, which describes the same structure in another way,
and agrees with a frequency response. Each test draws its own seeded sets of features.
"""

import numpy as np
import pytest
from feature_pairs import Feature, covering_sets, refusal, run
from wave_features import CELLS, FAMILIES, HERTZ, JUNCTIONS, PANELS, WALLS, chain_tables

import spectral as sp


def solved(tables, **analysis):
    """The result of the tables' own analysis, or of the one given."""
    keys = dict(analysis or tables["analyses"]["it"])
    return run(tables, keys.pop("type"), **keys)


def choices(family, slots, count, **fixed):
    """The first `count` of the sets that cover all pairs of options in the `slots`. An option that
    the case refuses beside the earlier ones is left out."""
    features = [Feature(option, slot, None) for slot in slots for option in family.features[slot]]
    for some in covering_sets(features, seed=len(slots))[:count]:
        choice = family.choice(**fixed)
        for feature in some:
            try:
                sp.Case(**family.tables(more := choice | {feature.slot: feature.name}))
            except sp.InputError:
                continue
            choice = more
        yield choice


def assert_close(found, expected, tolerance, choice):
    found, expected = np.squeeze(found), np.squeeze(expected)
    assert np.isfinite(expected).all(), choice
    assert abs(found - expected).max() <= tolerance * abs(expected).max(), choice


_LOADED = ["damping", "load", "probe", "harmonic", "filter", "load_cases"]
SLOTS = {
    "panels": ["layup", "extent", "edges", "carries", "theory", *_LOADED],
    "walls": ["layup", "extent", "shape", "supports", *_LOADED],
    "cells": ["dofs", "member", "key", "part", *_LOADED],
    "junctions": ["dofs", "member", "key", "part", *_LOADED],
}


@pytest.mark.parametrize(
    ("name", "analysis", "count", "tolerance"),
    [
        ("panels", "frequency_response", 8, 2e-4),
        ("walls", "frequency_response", 8, 2e-4),
        ("cells", "frequency_response", 8, 2e-4),
        ("junctions", "frequency_response", 8, 1e-5),
        pytest.param("panels", "random_response", 2, 2e-3, marks=pytest.mark.slow),
        pytest.param("panels", "time_response", 1, 6e-3, marks=pytest.mark.slow),
    ],
)
def test_twins_agree(name, analysis, count, tolerance):
    family = FAMILIES[name]
    for choice in choices(family, SLOTS[name], count, analysis=analysis):
        key = "rms" if analysis == "random_response" else "response"
        own, twin = (solved(family.tables(choice, twin))[key] for twin in (False, True))
        if (name, choice["probe"], key) == ("panels", "strain", "response"):
            twin = -twin  # a mirror reverses shear
        assert_close(twin, own, tolerance, choice)


@pytest.mark.parametrize("name", ["panels", "walls"])
def test_statics_is_the_response_at_rest(name):
    slots = [slot for slot in SLOTS[name] if slot not in ("extent", "load_cases")]
    for choice in choices(FAMILIES[name], slots, 4, analysis="static"):
        tables = FAMILIES[name].tables(choice)
        at_rest = solved(tables, type="frequency_response", frequencies=[0])
        assert_close(solved(tables).response, at_rest.response, 2e-4, choice)


def test_a_field_reads_as_a_probe_does():
    slots = ["layup", "extent", "edges", "carries", "damping", "load", "harmonic"]
    for choice in choices(PANELS, slots, 5, analysis="field", probe="stress"):
        tables = PANELS.tables(choice)
        probe = solved(tables, type="frequency_response", frequencies=HERTZ)
        assert_close(solved(tables)["stress"], probe.response, 2e-3, choice)


def test_a_long_damped_chain_is_the_endless_one():
    for choice in choices(CELLS, ["member", "key", "load", "probe"], 4, damping="rayleigh"):
        chain = solved(chain_tables(choice, range(-40, 40), periodic=False))
        assert_close(solved(CELLS.tables(choice)).response, chain.response, 2e-4, choice)


def test_bands_at_a_phase_are_waves_of_that_phase():
    slots = ["member", "key", "dofs"]
    for choice in choices(CELLS, slots, 2, analysis="bands at phases", damping="none", part="bush"):
        tables = CELLS.tables(choice)
        hertz, other = solved(tables, type="bands", count=4, phases=[0.7, 1.1]).frequency
        # A mode that stays within its cell is a flat band, and no wave.
        hertz = hertz[abs(hertz / other - 1) > 1e-6]
        mu = solved(tables, type="bands", frequencies=hertz.tolist()).propagation_constant
        assert (abs(abs(mu.imag) - 0.7) + mu.real).min(axis=0).max() < 1e-4, choice


def test_junctions_conserve_power_and_are_reciprocal():
    slots = ["dofs", "member", "key", "part"]
    for choice in choices(JUNCTIONS, slots, 8, analysis="scattering", damping="none"):
        # Any compression buckles an endless member.
        choice["key"] = choice["key"].replace("compression", "tension")
        found = solved(JUNCTIONS.tables(choice))
        power, arriving = np.nan_to_num(found.power), found.propagating == 1
        assert_close((power.sum(axis=1) + found.absorbed)[arriving], 1.0, 1e-7, choice)
        assert_close(power.swapaxes(0, 1), power, 1e-6, choice)


@pytest.mark.parametrize(
    ("family", "options", "words"),
    [
        (PANELS, {"analysis": "scattering"}, ["scattering", "plate"]),
        (PANELS, {"preload": "preload"}, ["preload", "plate"]),
        (PANELS, {"analysis": "damped_modes", "carries": "mass"}, ["damped_modes", "masses"]),
        (PANELS, {"analysis": "dispersion", "carries": "post"}, ["dispersion", "springs"]),
        (PANELS, {"analysis": "dispersion", "edges": "clamped anechoic"}, ["anechoic", "guided"]),
        (PANELS, {"analysis": "modes", "extent": "endless"}, ["endless", "modes"]),
        (PANELS, {"damping": "ratio", "extent": "endless"}, ["ratio", "endless"]),
        (PANELS, {"theory": "mindlin", "carries": "mass"}, ["Mindlin", "masses"]),
        (PANELS, {"load": "ground", "edges": "clamped anechoic"}, ["ground", "anechoic"]),
        (PANELS, {"probe": "power", "carries": "frame"}, ["power", "plate"]),
        (WALLS, {"theory": "mindlin"}, ["mindlin", "Walls"]),
        (WALLS, {"carries": "mass"}, ["masses", "walls"]),
        (WALLS, {"load": "gravity", "extent": "endless"}, ["gravity", "endless"]),
        (CELLS, {"analysis": "static"}, ["static", "periodic"]),
        (CELLS, {"analysis": "field"}, ["field", "periodic"]),
        (CELLS, {"analysis": "scattering"}, ["scattering", "periodic"]),
        (CELLS, {"damping": "ratio"}, ["ratio", "periodic"]),
        (CELLS, {"load": "ground"}, ["ground", "periodic"]),
        (CELLS, {"preload": "preload"}, ["preload", "periodic"]),
        (CELLS, {"initial": "release"}, ["initial", "periodic"]),
        (JUNCTIONS, {"analysis": "modes"}, ["anechoic", "modes"]),
        (JUNCTIONS, {"analysis": "buckling"}, ["anechoic", "buckling"]),
        (JUNCTIONS, {"key": "through"}, ["supports.n0", "arc"]),
    ],
    ids=lambda each: "+".join(each) if isinstance(each, list) else "",
)
def test_refusals_name_both_features(family, options, words):
    tables = family.tables(family.choice(**options))
    keys = dict(tables["analyses"]["it"])
    message = refusal(tables, keys.pop("type"), **keys)
    assert all(word in message for word in words), message


def test_a_preload_on_a_buckled_junction_blames_the_compression():
    options = {"member": "section matrices", "key": "compression", "part": "support"}
    tables = JUNCTIONS.tables(JUNCTIONS.choice(dofs="space", damping="none", **options))
    message = refusal(tables, "frequency_response", frequencies=HERTZ, preload="other")
    # Whether the static solve fails first depends on rounding.
    assert "buckled by the compression" in message or "no static answer" in message


@pytest.mark.parametrize("part", ["none", "support"])
def test_statics_blames_the_load_case_that_shakes_an_endless_member(part):
    tables = JUNCTIONS.tables(JUNCTIONS.choice(load="ground", load_cases="load_cases", part=part))
    tables["supports"]["n1"] = "clamped" if part == "support" else ["ux"]
    assert not refusal(tables, "static", load_cases=["other"])
    assert 'load case "main"' in refusal(tables, "static", load_cases=["other", "main"])


def _sliver(edge, **plate):
    panel = {"width": 1e-7, "thickness": 0.004, "material": "steel"}
    materials = PANELS.tables(PANELS.choice())["materials"]
    return {"materials": materials, "plate": {"edges": [edge, "free"], "panels": [panel], **plate}}


@pytest.mark.slow
def test_the_modes_of_a_sliver_are_refused_for_its_shape():
    assert "longer than it is wide" in refusal(_sliver("clamped", length=1), "modes", count=3)


def test_the_waves_of_a_sliver_are_lost_with_a_warning():
    waves = run(_sliver("free"), "dispersion", frequencies=[10], max_wavenumber=0)
    assert any("eigenvalue_rounding" in text for text in waves.warnings)
