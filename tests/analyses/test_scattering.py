"""Scattering against closed forms, waves matched by hand, and the laws that every joint obeys."""

from copy import deepcopy

import numpy as np
import pytest
from junctions import BAR, EA, EI, MASS, PLANE, SPACE, STEEL, between, line, random_junction, solve
from scipy.optimize import brentq

from spectral.analytic import beam_step, rod_step
from spectral.errors import InputError
from spectral.warning_names import name_of

HERTZ = np.array([1e-3, 7.0, 900.0, 2e5])
OMEGA = 2 * np.pi * HERTZ
K = (MASS * OMEGA**2 / EI) ** 0.25
BENDING, TIMOSHENKO = {"dofs": ["uy", "rz"]}, {"theory": "timoshenko"}
BED = MASS * (2 * np.pi * 100) ** 2  # which cuts on at 100 Hz
A, B = "a: bending y", "b: bending y"


def close(found, expected, tolerance=1e-10):
    expected = np.broadcast_to(expected, np.shape(found))
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance)


def beds(dof, **keys):
    return [{"member": m, "dof": dof, "stiffness": BED} | keys for m in ("first", "second")]


def warned(output):
    return [name_of(warning) for warning in output.warnings]


@pytest.mark.parametrize("nodes", [["a", "o"], ["o", "a"]])
@pytest.mark.parametrize(
    ("end", "expected"),
    [
        (None, [[-1j, 1 - 1j], [1 + 1j, 1j]]),
        ("pinned", [[-1, 0], [0, -1]]),
        (["rz"], [[1, 0], [0, 1]]),
        ("clamped", [[-1j, -1 + 1j], [-1 - 1j, 1j]]),
    ],
)
def test_the_ends_of_a_beam(end, expected, nodes):
    # At the highest frequency the near field falls by exp(−270) along the member.
    found = solve(line(end, {"nodes": nodes}, second=False, **BENDING), HERTZ)
    assert list(found["outgoing"]) == [A, "a: near field y"]
    close(found["amplitude"], np.array(expected)[..., None])
    close(found["power"], np.array([[1, 0], [np.nan, np.nan]])[..., None])
    assert set(found["measured_at"]) == {"o"} and not found.warnings


def test_a_step():
    sections = {"bar": BAR, "deep": BAR | {"height": 0.06}}
    found = solve(line(second={"section": "deep"}, sections=sections), HERTZ)
    rod, beam = rod_step((EA, 3 * EA), (MASS, 3 * MASS)), beam_step((EI, 27 * EI), (1, 3))
    close(found["amplitude"][0, [0, 3]], np.array(rod[:2])[:, None])
    close(found["amplitude"][1, [1, 4, 2, 5]], np.array(beam)[:, None])
    close(between(found, "power", "a: axial", "b: axial"), 0.75)
    close(between(found, "s_matrix", "b: axial", "a: axial"), np.sqrt(0.75))


@pytest.mark.parametrize("loss", [0, 0.1])
def test_a_mass_a_spring_and_a_dashpot_on_a_beam(loss):
    tables = line(
        masses=[{"node": "o", "mass": 0.4}],
        springs=[{"node": "o", "dof": "uy", "stiffness": 3e4, "damping": 200.0}],
        materials={"steel": STEEL | {"loss_factor": loss}},
        **BENDING,
    )
    found, k = solve(tables, HERTZ), K * (1 + 1j * loss) ** -0.25
    # A force F sends out −iF / 4EIk³ each way, and a near field of −F / 4EIk³.
    ratio = (3e4 + 200j * OMEGA - 0.4 * OMEGA**2) / (4 * EI * (1 + 1j * loss) * k**3)
    moved = 1 / (1 - (1 + 1j) * ratio)
    r = 1j * ratio * moved
    close(found["amplitude"][0], [r, -1j * r, 1 + r, -1j * r])
    close(found["power"][0], [abs(r) ** 2, 0 * K, abs(1 + r) ** 2, 0 * K])
    arriving = OMEGA * EI * ((1 + 1j * loss) * k**2 * k.real).real
    close(found["absorbed"][0], 100 * abs(OMEGA * moved) ** 2 / arriving)
    assert warned(found) == ["damped_port"] * (loss > 0)


def test_a_corner_against_waves_matched_by_hand():
    found = solve(line(nodes={"a": [-1, 0], "o": [0, 0], "b": [0, 2]}), HERTZ[1:])
    for at, (omega, k) in enumerate(zip(OMEGA[1:], K[1:], strict=True)):

        def states(way, omega=omega, k=k):
            """Rows u, v, θ, N, V, M of the three waves that go that way along local x."""
            axial, (p, n) = -1j * way * omega * np.sqrt(MASS / EA), -way * k * np.array([1j, 1])
            bending = [[0, 1, r, 0, -EI * r**3, EI * r**2] for r in (p, n)]
            return np.transpose([[1, 0, 0, EA * axial, 0, 0], *bending])

        turned = np.kron(np.eye(2), [[0, -1, 0], [1, 0, 0], [0, 0, 1]])
        leaving = np.hstack([states(-1), -turned @ states(1)])
        coming = np.hstack([-states(1), turned @ states(-1)])
        close(found["amplitude"][..., at], np.linalg.solve(leaving, coming).T)


def test_a_mass_at_an_anechoic_end_moves_the_place_of_measurement():
    tables = line(second=False, masses=[{"node": "o", "mass": 2.0}], dofs=["ux"])
    tables["supports"]["o"] = "anechoic"
    found, wave = solve(tables, HERTZ), OMEGA * np.sqrt(MASS / EA)
    close(found["amplitude"][0, 1], 1 / (1 + 1j * OMEGA**2 / (EA * wave)))
    assert list(found["measured_at"]) == ["o", "o"]
    found = solve(tables | {"masses": []}, HERTZ)
    close(found["amplitude"][0, 1], np.exp(-1.3j * wave))
    assert list(found["measured_at"]) == ["a", "o"]


def test_backward_waves_go_by_their_power():
    pushed, omega = {"axial_force": -1e5}, 2 * np.pi * 90
    spring = [{"node": "o", "dof": "uy", "stiffness": 4e5}]
    tables = line(None, pushed, pushed, foundations=beds("uy"), springs=spring, **BENDING)
    found = solve(tables, [90])
    k = np.sqrt(np.sort(np.roots([EI, -1e5, BED - MASS * omega**2]))[::-1]) * [1, -1]
    close(found["wavenumber"][:2, 0], k)
    sent = -1j / (4 * EI * k**3 - 2e5 * k)  # by a unit force, from the residues
    r = -4e5 * sent / (1 + 4e5 * sent.sum())
    close(found["amplitude"][0, :, 0], [*r, 1 + r[0], r[1]])
    close(found["power"][0, 1, 0], abs(r[1]) ** 2 * abs(sent[0] / sent[1]))


def test_below_at_and_above_a_cut_on():
    hertz = np.array([0, 60, 100, 130])
    found = solve(line(foundations=beds("ux")[1:], dofs=["ux"]), hertz)
    ratio = np.sqrt(1 - (100 / 130) ** 2)
    through = 4 * ratio / (1 + ratio) ** 2
    close(found["power"][0], [[np.nan, 1, 1, 1 - through], [np.nan, 0, 0, through]])
    close(found["power"][1, 0], [np.nan, np.nan, np.nan, through])
    close(found["amplitude"][0, 1, 1], 2 / (1 - 1j * np.sqrt((100 / 60) ** 2 - 1)))
    assert found["propagating"].tolist() == [[0, 1, 1, 1], [0, 0, 0, 1]] and not found.warnings
    nothing = solve(line(foundations=beds("ux"), dofs=["ux"]), hertz[:3])
    assert warned(nothing) == ["no_incident_wave"]


def test_singular_frequencies_spare_the_other_waves():
    tables = line("pinned", TIMOSHENKO, second=False)
    cut_off = solve(tables, [1], "dispersion")["cut_on"][-1]
    close(between(solve(tables, [cut_off]), "amplitude", A, A), -1)

    # A heavy mass on a bedded rod has a trapped mode.
    omega = brentq(lambda w: 10 * w**2 - np.sqrt(EA * (BED - MASS * w**2)), 1, 628, xtol=1e-14)
    tables = line(foundations=beds("ux"), masses=[{"node": "o", "mass": 20.0}])
    found, ratio = solve(tables, [omega / (2 * np.pi)]), 5 * (MASS * omega**2 / EI) ** 0.25 / MASS
    close(between(found, "power", A, A), ratio**2 / (ratio**2 + (1 + ratio) ** 2))
    assert np.isnan(between(found, "amplitude", "a: axial", "b: axial")) and not found.warnings


def test_rounding_just_above_a_cut_on_is_owned_up_to():
    found = solve(line(foundations=beds("ux"), dofs=["ux"]), [100 * (1 + 3e-12)])
    assert abs(found["power"][0, 1] - 1) <= 2 * found["error_estimate"][0]
    assert warned(found) == ["scattering_rounding"]


@pytest.mark.parametrize("product", [1e-30, 1e-17, 1e-15])
def test_equal_wavenumbers_in_one_channel(product):
    section = {"A": 6e-4, "Iy": 2e-8, "Iz": 2e-8, "J": 3e-8, "shear_coefficient": 0.8}
    nodes = {"a": [-1, 0, 0], "o": [0, 0, 0], "b": [0.3, 0.5, 0.7]}
    found, apart = (
        solve(line(None, TIMOSHENKO, TIMOSHENKO, nodes=nodes, sections={"bar": each}), HERTZ)
        for each in (section | {"Iyz": product}, section)
    )
    assert "a: bending 2" in found["incident"] and np.nanmax(found["error_estimate"]) < 1e-9

    def through(output):
        bending = [["bending" in label] for label in output["incident"][:6]]
        return np.nansum(output["power"][:6, 6:].sum(axis=1) * bending, axis=0)

    close(through(found), through(apart), 1e-6)


def lengthened(tables, extra):
    """The same joint, with a further member of that length (m) beyond the end "p0"."""
    tables = deepcopy(tables)
    member, place = tables["members"][0], np.array(tables["nodes"]["p0"])
    inner = member["nodes"].index("o")
    way = place - member.get("offsets", [0, 0])[inner]
    tables["nodes"] |= {"cut": place.tolist()}
    tables["nodes"]["p0"] = (place + extra * way / np.linalg.norm(way)).tolist()
    outer = {key: value for key, value in member.items() if key not in ("offsets", "releases")}
    tables["members"].append(outer | {"nodes": ["cut", "p0"][:: 1 - 2 * inner]})
    member |= {"name": "inner", "nodes": ["o", "cut"][:: 1 - 2 * inner]}
    own = [bed for bed in tables["foundations"] if bed["member"] == "p0"]
    tables["foundations"] += [bed | {"member": "inner"} for bed in own]
    return tables, np.linalg.norm(way)


@pytest.mark.sampled(3)
@pytest.mark.parametrize("seed", range(len(PLANE) + len(SPACE)))
def test_random_joints(seed):
    tables, hertz = random_junction(seed), [0.1, 40, 330, 2500, 3e4, 2e5]
    found = solve(tables, hertz)
    carries = found["propagating"] == 1
    close(found["power"].sum(axis=1)[carries], 1)
    both = carries & carries[:, None]
    close(found["s_matrix"][both], found["s_matrix"].swapaxes(0, 1)[both])
    assert not found.warnings and not found["absorbed"][carries].any()

    waves, own = solve(tables, hertz, "dispersion", member="p0"), found["port"] == "p0"
    assert list(found["outgoing"][own]) == [f"p0: {name}" for name in waves["branch"]]
    np.testing.assert_allclose(found["wavenumber"][own], waves["wavenumber"], rtol=1e-10)

    # The port's waves are now measured further out, which changes their phases alone.
    longer, distance = lengthened(tables, 0.7)
    delay = np.exp(-1j * distance * found["wavenumber"] * own[:, None])
    close(solve(longer, hertz)["s_matrix"], found["s_matrix"] * delay * delay[:, None], 1e-8)


@pytest.mark.parametrize("seed", [4, 7, 19, 21])
def test_light_damping_keeps_each_branch_its_name(seed):
    tables, hertz = random_junction(seed), [40, 2500, 2e5]
    damped = solve(tables | {"materials": {"steel": STEEL | {"loss_factor": 1e-7}}}, hertz)
    close(damped["power"], solve(tables, hertz)["power"], 1e-3)
    assert np.nanmax(damped["error_estimate"]) < 1e-9


def test_heavy_damping_keeps_each_branch_its_name():
    damped = {"steel": STEEL | {"rayleigh": {"beta": 1e-2}}}
    found = solve(line(materials=damped, **BENDING), HERTZ)
    k = K * (1 + 0.01j * OMEGA) ** -0.25
    np.testing.assert_allclose(found["wavenumber"][:2], [k, -1j * k], rtol=1e-10)


def test_finite_elements_and_tapers():
    found = solve(line(first={"elements": 60}, **BENDING), [300])
    close(between(found, "amplitude", A, B), np.exp(-1.3j * found["wavenumber"][0]), 1e-4)
    assert list(found["measured_at"]) == ["a", "a", "o", "o"]

    # In a cone, x·u is a plane wave. It widens from x = 1.3 m to 2.6 m.
    sections = {name: {"shape": "circle", "diameter": d} for name, d in (("s", 0.01), ("t", 0.02))}
    tables = line(None, {"section": ["s", "t"]}, {"section": "t"}, sections=sections, dofs=["ux"])
    found, k = solve(tables, [700]), 2 * np.pi * 700 / 5000

    def cone(x):
        roots = np.array([-1j * k, 1j * k])
        return np.exp(roots * x) / x * np.array([[1, 1], roots - 1 / x])

    u, slope = cone(1.3) @ np.linalg.solve(cone(2.6), [1, -1j * k])
    close(found["amplitude"][0, 1], 2 / (u + 1j * slope / k), 1e-7)
    assert found.attrs["taper_error"] < 1e-6


def test_a_preload_is_carried_on_beyond_the_end():
    pull = {"node": "b", "dof": "ux", "amplitude": 2e4, "load_case": "pull"}
    found = solve(line("pinned", loads=[pull]), HERTZ, preload="pull")
    close(found["s_matrix"], solve(line("pinned", None, {"axial_force": 2e4}), HERTZ)["s_matrix"])

    # A force that varies along the member, against many short members with a constant one.
    drag = {"member": "second", "dof": "ux", "per_length": 1e5, "load_case": "pull"}
    found = solve(line("pinned", loads=[drag]), [60], preload="pull")
    tables, places = line("pinned"), np.linspace(0, 0.9, 101)
    second, names = tables["members"].pop(), ["o", *map(str, range(100)), "b"]
    tables["nodes"] |= {name: [x, 0] for name, x in zip(names[1:], [*places[1:], 2], strict=True)}
    for n, force in enumerate([*(1e5 * (0.9 - places[1:] + 0.0045)), 0]):
        keys = {"name": f"m{n}", "nodes": names[n : n + 2], "axial_force": force}
        tables["members"].append(second | keys)
    close(found["s_matrix"], solve(tables, [60])["s_matrix"], 1e-4)
    assert found.attrs["preload_error"] < 1e-6


def test_loads_and_probes_are_ignored():
    mass, place = [{"node": "o", "mass": 1.0}], {"member": "first", "at": 0.4, "dof": "uy"}
    busy = line(masses=mass, loads=[place, {"ground": "uy"}], probes=[place | {"name": "p"}])
    close(solve(busy, HERTZ)["amplitude"], solve(line(masses=mass), HERTZ)["amplitude"])


def test_an_end_that_the_dofs_hold_is_warned_of():
    found = solve(line(nodes={"a": [-1, -1], "o": [0, 0], "b": [1, 0]}, **BENDING), [300])
    assert warned(found) == ["port_held"] and found.warnings[0].startswith("supports.a:")


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (line(supports={"a": "clamped"}), 'needs an end through which.*"anechoic"'),
        (line(materials={"steel": STEEL | {"density": 0}}), "no waves to scatter"),
        (line(supports={}, periodic=[{"pairs": [["a", "b"]]}]), r"not offered with \[\[periodic"),
    ],
)
def test_refusals(tables, message):
    with pytest.raises(InputError, match=message):
        solve(tables, [10])
