"""A load that a support takes up entirely is warned of, unless that is plainly meant."""

import pytest
from navier_board import board
from wall_sections import METAL, girder

import spectral as sp
from spectral.analyses.doubts.held_loads import held_load_doubts

FRF = {"it": {"type": "frequency_response", "frequencies": [10]}}
ROOT, TIP = ({"node": node, "dof": "uy"} for node in "ab")


def beam(*loads, support="clamped", probe=TIP, analyses=FRF):
    return sp.Case(
        materials={"m": METAL},
        sections={"s": {"shape": "circle", "diameter": 0.02}},
        nodes={"a": (0, 0), "b": (1, 0)},
        members=[{"nodes": ("a", "b"), "section": "s", "material": "m"}],
        supports={"a": support},
        loads=loads,
        probes=[probe | {"name": "p"}],
        analyses=analyses,
    )


def plate(point):
    return board(
        loads=[{"point": point}], probes=[{"name": "p", "point": (0.1, 0.1)}], analyses=FRF
    )


def walls(dof):
    return sp.Case(
        **girder(length=1.0, supports={"d": "simply-supported"}),
        loads=[{"node": "d", "x": 0.3, "dof": dof}],
        probes=[{"name": "p", "node": "a", "x": 0.2, "dof": "uz"}],
        analyses=FRF,
    )


@pytest.mark.parametrize("case", [beam(ROOT), plate((0.1, 0)), plate((0, 0.1)), walls("uz")])
def test_a_response_of_zero_says_why(case):
    with pytest.warns(sp.SpectralWarning, match="held_load"):
        assert sp.run(case)["it"].response == pytest.approx(0, abs=1e-20)


@pytest.mark.parametrize(
    "case",
    [
        beam(ROOT, TIP),
        beam(ROOT, probe=ROOT | {"quantity": "reaction"}),
        beam(ROOT, analyses={"it": {"type": "static"}}),
        beam(ROOT, support={"held": ["uy", "rz"], "x": [0.8, 0.6]}),
        beam(ROOT | {"dof": "rz"}, support="pinned"),
        plate((0.1, 0.01)),
        walls("ux"),
    ],
)
def test_a_sound_model_is_left_alone(case):
    assert not list(held_load_doubts(case))
