"""Viscoelastic materials, by the correspondence principle and by their polynomial roots."""

import numpy as np
import pytest
from mode_models import DENSITY, EA, EI, MASS, SPEED, E, beam, cantilever_roots, plate
from numpy.polynomial import Polynomial
from solving import solve
from valid_cases import PLATE, faults

import spectral as sp

TERMS = [(0.4, 0.02), (0.7, 3e-4)]


def prony(terms=TERMS):
    return {"prony": [{"weight": weight, "time": time} for weight, time in terms]}


def polynomials(terms):
    """The numerator and the denominator of the modulus factor."""
    above = below = Polynomial([1.0])
    for weight, time in terms:
        pole = Polynomial([1, time])
        above, below = above * pole + below * Polynomial([0, weight * time]), below * pole
    return above, below


def roots(omega, terms):
    """Those of s² + ω² × the modulus factor."""
    above, below = polynomials(terms)
    return (Polynomial([0, 0, 1]) * below + omega**2 * above).roots()


def frame(member=None, **more):
    tables = beam(None, a="clamped")
    tables["sections"]["thin"] = tables["sections"]["bar"] | {"height": 0.012}
    tables["materials"]["other"] = {"E": 7e10, "nu": 0.33, "density": 2700, "loss_factor": 0.01}
    tables["nodes"]["c"] = [1.3, 0.4]
    arm = tables["members"][0] | {"nodes": ["b", "c"], "material": "other"}
    tables["members"] = [tables["members"][0] | {"name": "it"} | (member or {}), arm]
    inside = {"member": "it", "at": 0.3}
    fibre = [inside | {"quantity": each, "fibre": [0.005, 0]} for each in ("strain", "stress")]
    probes = [{"node": "c", "dof": "uy"}, inside | {"dof": "rz", "quantity": "force"}, *fibre]
    probes = [probe | {"name": f"p{number}"} for number, probe in enumerate(probes)]
    return tables | {"loads": [{"node": "c", "dof": "uy"}], "probes": probes} | more


def panel(length, edges):
    probes = [{"name": "w", "point": [1.2, 0.7]}]
    return plate(length, edges) | {"loads": [{"point": [0.5, 0.4]}], "probes": probes}


MODELS = {
    "closed forms": frame({"theory": "timoshenko"}),
    "engine": frame({"through": [0.5, 0.1]}),
    "finite elements": frame({"elements": 4}),
    "taper": frame({"section": ["bar", "thin"]}),
    "anechoic": frame(supports={"a": "anechoic"}),
    "plate": panel(2.0, ("clamped", "free")),
    "endless plate": panel(None, ("anechoic", "free")),
}


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("hertz", [9.0, 700.0])
def test_at_one_frequency_it_is_a_modulus_with_a_loss_factor(name, hertz):
    above, below = (each(2j * np.pi * hertz) for each in polynomials(TERMS))
    factor, tables = above / below, MODELS[name]
    found = []
    for law in (prony(), {"E": E * factor.real, "loss_factor": factor.imag / factor.real}):
        materials = tables["materials"] | {"metal": tables["materials"]["metal"] | law}
        analysis = {"type": "frequency_response", "frequencies": [hertz], "tolerance": 1e-8}
        found.append(solve(tables | {"materials": materials}, **analysis)["response"])
    np.testing.assert_allclose(*found, rtol=1e-7)


def test_a_standard_linear_solid_creeps():
    weight, time = 3.0, 0.05
    tables = beam(["ux"], density=0, damping=prony([(weight, time)]), a="clamped")
    tables["loads"] = [{"node": "b", "dof": "ux", "signal": {"shape": "step"}}]
    tables["probes"] = [{"name": "u", "node": "b", "dof": "ux"}]
    output = solve(tables, type="time_response", duration=1.0, step=0.02, tolerance=1e-5)
    creep = 1 - weight / (1 + weight) * np.exp(-output["time"] / (time * (1 + weight)))
    np.testing.assert_allclose(output["response"][0] * EA, creep, atol=1e-5)


BENDING = cantilever_roots(12) ** 2 * np.sqrt(EI / MASS)
HALF_WAVES = (np.arange(1, 9)[:, None] / 2) ** 2 + np.arange(1, 6) ** 2
SPECTRA = {
    "beam": (beam(a="clamped"), BENDING),
    "free rod": (beam(["ux"]), np.pi * SPEED * np.arange(1, 12)),
    "plate": (plate(2.0), np.pi**2 * np.sqrt(E * 1e-4 / (10.92 * DENSITY)) * HALF_WAVES.ravel()),
}


@pytest.mark.parametrize("name", SPECTRA)
@pytest.mark.parametrize(
    "terms", [TERMS, [(30.0, 1e-4)], [(0.1, 1e-8)], [(0.3, 10.0**k) for k in range(-6, 5, 2)]]
)
def test_damped_modes_are_the_roots_of_each_mode(name, terms):
    tables, omega = SPECTRA[name]
    tables = tables | {"materials": {"metal": tables["materials"]["metal"] | prony(terms)}}
    output = solve(tables, type="damped_modes", count=6)
    s = np.concatenate([roots(each, terms) for each in omega])
    s = s[s.imag > 1e-3 * abs(s)]
    s = s[np.argsort(abs(s))][:6]
    np.testing.assert_allclose(output["eigenvalue"], s, rtol=1e-9)
    assert output.attrs["complete"] == 1
    crowded = abs(polynomials(terms)[0].roots()).min() < abs(s[-1])
    assert ["crowds" in each for each in output.warnings] == [True] * int(crowded)


@pytest.mark.filterwarnings("ignore:.*static_moduli")
def test_undamped_modes_use_the_static_moduli_and_say_so():
    for terms, warned in ((TERMS, True), ([(0.4, 1e-7)], False)):
        case = sp.Case(
            **beam(a="clamped", damping=prony(terms)), analyses={"it": sp.Modes(count=3)}
        )
        result = sp.run(case)["it"]
        np.testing.assert_allclose(result["frequency"], BENDING[:3] / (2 * np.pi), rtol=1e-9)
        assert any("static moduli" in each for each in result.warnings) == warned


def test_terms_take_units_and_are_checked():
    term = sp.Material(prony=[sp.PronyTerm(weight="40 %", time="2 ms")]).prony[0]
    assert (term.weight, term.time) == pytest.approx((0.4, 2e-3))
    for terms, key in (([(-1, 1)], "weight"), ([(1, 1), (1, 0)], "prony[2].time")):
        (fault,) = faults(PLATE, {"materials.steel.prony": prony(terms)["prony"]})
        assert key in fault
