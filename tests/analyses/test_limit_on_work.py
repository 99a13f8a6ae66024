"""Where a history stops depends on the size of the problem, and not on how fast it is solved."""

import numpy as np
import pytest

from spectral.analyses.run import run_analysis
from spectral.analyses.structure import loaded_structure
from spectral.assembly import system
from spectral.context import Context
from spectral.elements.contract import ElementGroup
from spectral.model import Case
from spectral.transforms.time import laplace

STEEL = {"steel": {"E": 2e11, "nu": 0.3, "density": 8000}}
IMPULSE = {"shape": "impulse"}
BEAM = {
    "materials": STEEL,
    "sections": {"bar": {"shape": "rectangle", "width": 0.01, "height": 0.01}},
    "nodes": {"a": [0, 0], "b": [1, 0]},
    "members": [{"nodes": ["a", "b"], "section": "bar", "material": "steel"}],
    "supports": {"a": "clamped"},
    "loads": [{"node": "b", "dof": "uy", "signal": IMPULSE}],
    "probes": [{"name": "tip", "node": "b", "dof": "uy", "quantity": "acceleration"}],
}
PLATE = {
    "materials": STEEL,
    "plate": {
        "panels": [{"width": 0.5, "thickness": 0.005, "material": "steel"}],
        "edges": ["simply-supported", "simply-supported"],
    },
    "loads": [{"point": [0, 0.2], "signal": IMPULSE}],
    "probes": [{"name": "w", "point": [0.1, 0.3], "quantity": "acceleration"}],
}
HISTORY = {"type": "time_response", "duration": 0.05, "step": 1e-3}
FIELD = HISTORY | {"type": "field", "points": 5, "tolerance": 1e-6}


@pytest.mark.parametrize(("model", "analysis"), [(BEAM, HISTORY), (PLATE, HISTORY), (BEAM, FIELD)])
def test_neither_threads_nor_a_kernels_speed_move_the_limit(model, analysis, monkeypatch):
    def run(threads):
        return run_analysis(case, "it", Context(threads))

    # A low limit keeps the test quick, and is set by the work and not by a bound on the points.
    monkeypatch.setattr(laplace, "USUAL_LIMIT", 2e9 if model is PLATE else 2e7)
    monkeypatch.setattr(laplace, "_USUAL_POINTS", (256, 2**21))
    case = Case(**model, analyses={"it": analysis})
    usual = run(1)
    assert "bandwidth limit" in usual.warnings[0]
    monkeypatch.setattr(ElementGroup, "relative_cost", 1000)
    monkeypatch.setattr(system, "_SECONDS_PER_OPERATION", 1e-7)
    other = run(3)
    assert other.attrs == usual.attrs
    name = "displacement" if analysis is FIELD else "response"
    np.testing.assert_allclose(
        other[name], usual[name], atol=1e-12 * abs(usual[name]).max(), rtol=0
    )


def test_identical_members_count_as_much_as_different_ones():
    """Sharing their values is a kernel's short cut."""

    def work(middle):
        nodes = BEAM["nodes"] | {"c": [middle, 0]}
        members = [BEAM["members"][0] | {"nodes": [end, "c"]} for end in "ab"]
        case = Case(**BEAM | {"nodes": nodes, "members": members})
        return loaded_structure(case, [[0]]).transfer(Context(1), 1e-8).work

    assert work(0.5) == work(0.4)
