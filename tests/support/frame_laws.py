"""Laws that tie one analysis or kind of load to another, for the frames of `frame_features`.

Each takes tables that it may edit, and yields (found, expected, tolerance) wherever it applies.
"""

import numpy as np
from frame_features import DOFS, PSD, PULSE, across, add, solve, turn, vector
from frame_twins import line_of, scaled
from scipy.interpolate import AAA

FRF, HISTORY = "frequency_response", "time_response"


def values(tables, kind=FRF, **keys):
    """The probes' values, with no axis of load cases."""
    result = solve(tables, kind, **keys)
    return result.response[0] if "load_cases" in tables else result.response


def _under(tables, *loads):
    """The same frame under these loads alone, about any preload."""
    dead = [load for load in tables["loads"] if load.get("load_case") == "dead"]
    return tables | {"loads": [*loads, *dead], "initial": []}


def _reading(tables, *probes):
    return tables | {"probes": [{"name": f"p{n}"} | keys for n, keys in enumerate(probes)]}


def _live(tables):
    return [load for load in tables["loads"] if "load_case" not in load]


def _undamped(tables):
    tables.pop("damping", None)
    for table in (*tables["materials"].values(), *tables.get("foundations", ())):
        for key in ("loss_factor", "rayleigh", "prony", "damping"):
            table.pop(key, None)
    tables["springs"] = [each for each in tables.get("springs", ()) if "damping" not in each]
    return tables


def _well_damped(tables):
    """So that a coarse grid of frequencies resolves every peak."""
    modal = "ratio" in tables.get("damping", ())
    tables["damping"] = {"ratio": 0.4} if modal else {"rayleigh": {"alpha": 150, "beta": 1e-4}}
    return tables


def _gauss(low, high, count):
    places, weights = np.polynomial.legendre.leggauss(count)
    return low + (high - low) * (places + 1) / 2, weights * (high - low) / 2


def _pair(tables):
    """Two places, each of which can take a load or a probe."""
    return {"node": "b", "dof": turn(tables)}, {"member": "main", "at": 0.6, "dof": across(tables)}


def statics_is_the_response_at_rest(tables):
    yield values(tables, "static"), values(tables, frequencies=[0])[:, 0], 1e-5


def diagrams_and_fields_are_probes(tables):
    tables.pop("load_cases", None)
    middle = {"member": "main", "at": line_of(tables, tables["members"][0])[0] / 2}
    force = {"dof": across(tables), "quantity": "force"}
    tables = _reading(tables, middle | {"dof": across(tables)}, middle | force)
    dof = across(tables)
    steady = values(tables)
    yield solve(tables, "field").read("displacement", member=0, point=1, dof=dof), steady[0], 1e-5
    yield solve(tables, "field", **force).force[:, 0, 1], steady[1], 1e-5
    static = solve(tables, "static", points=3)
    point = int(np.nanargmin(abs(static.distance[0] - middle["at"])))
    for name, expected in zip(("displacement", "section_force"), static.response, strict=True):
        yield static.read(name, member=0, point=point, dof=dof), expected, 1e-6


def a_field_in_time_is_a_history(tables):
    tables.pop("load_cases", None)
    middle = {"member": "main", "at": line_of(tables, tables["members"][0])[0] / 2}
    tables = _reading(tables, middle | {"dof": across(tables)})
    field = solve(tables, "field", duration=0.04, step=0.002, tolerance=3e-3)
    found = field.read("displacement", member=0, point=1, dof=across(tables))
    yield found[None], values(tables, HISTORY), 2e-2


def reciprocity(tables):
    one, other = _pair(tables)
    there = values(_reading(_under(tables, one), other))
    yield there, values(_reading(_under(tables, other), one)), 1e-5


def load_cases_add_up(tables):
    tables.pop("load_cases", None)
    whole, names = values(tables), []
    for load in _live(tables):
        names.append(load.setdefault("load_case", f"case{len(names)}"))
    linear = [each.get("quantity") != "power" for each in tables["probes"]]
    yield solve(tables, FRF, load_cases=names).response.sum(axis=0)[linear], whole[linear], 1e-5


def the_ground_is_all_supports(tables):
    grounded = tables.keys() & {"springs", "foundations", "constraints"}
    # α damps the absolute motion under a support's, and the relative under the ground's.
    alpha = any("rayleigh" in t for t in (tables.get("damping", ()), tables["materials"]["main"]))
    if (
        grounded
        or alpha
        or not tables["supports"]
        or not all(h in ("clamped", "pinned") for h in tables["supports"].values())
    ):
        return
    dof, moves = across(tables), ("displacement", "velocity", "acceleration")
    tables["probes"] = [
        each | ({"absolute": True} if each.get("quantity", moves[0]) in moves else {})
        for each in tables["probes"]
        if each.get("quantity") != "power"
    ]
    each = [{"support": node, "dof": dof, "motion": moves[2]} for node in tables["supports"]]
    yield values(_under(tables, *each)), values(_under(tables, {"ground": dof})), 1e-5


def gravity_is_the_ground_falling(tables):
    tables["probes"] = [each for each in tables["probes"] if not each.get("absolute")]
    weight = {"gravity": vector(tables, *(-1.0 * (across(tables) == dof) for dof in DOFS[:3]))}
    if "dofs" in tables:
        weight = {"gravity": [0, 0, -1]}
    yield values(_under(tables, weight)), values(_under(tables, {"ground": across(tables)})), 1e-5


def a_ramp_is_its_point_loads(tables):
    on = {"member": "main", "dof": across(tables)}
    # The span holds no probe and no node of a mesh, so the integrand is smooth.
    ramp = on | {"span": [0.85, 1.05], "per_length": [85, 105]}
    points = [
        on | {"at": x, "amplitude": 100 * x * w} for x, w in np.transpose(_gauss(0.85, 1.05, 5))
    ]
    yield values(_under(tables, ramp)), values(_under(tables, *points)), 1e-4


def _pole(tables, near, loads):
    """The pole s of the frequency response that is nearest to `near`, and its residue."""
    s = 1j * abs(near) * np.linspace(0.8, 1.23, 24)
    shaken = _reading(_under(tables, *loads), _pair(tables)[1])
    response = values(shaken, frequencies=s.imag / (2 * np.pi))[0]
    fit = AAA(s / abs(near), response, rtol=1e-9, clean_up=False)
    nearest = abs(fit.poles() - near / abs(near)).argmin()
    return abs(near) * fit.poles()[nearest], abs(near) * fit.residues()[nearest]


def modes_are_the_poles(tables):
    tables = _reading(tables, *_pair(tables))
    modes = solve(tables, "modes", count=6)
    mode = np.argmax(abs(modes.probe_shape.prod(axis=1)) * (modes.frequency > 0))
    root, (driven, read) = 2j * np.pi * modes.frequency[mode], modes.probe_shape[mode]
    pole, residue = _pole(_undamped(tables), root, _pair(tables)[:1])
    yield pole, root, 1e-5
    yield 2 * root * residue, driven * read, 1e-3
    participation = 2 * root * _pole(tables, root, [{"ground": across(tables)}])[1] / read
    mass = modes.attrs["total_mass"]
    effective = modes.effective_mass[mode, DOFS.index(across(tables))]
    yield mass + participation**2, mass + effective, 1e-4


def damped_modes_are_the_poles(tables):
    tables = _reading(tables, *_pair(tables))
    modes = solve(tables, "damped_modes", count=5)
    residues = modes.probe_shape.prod(axis=1) / modes.modal_a
    mode = np.argmax(abs(residues) * (modes.damping_ratio < 0.15))
    pole, residue = _pole(tables, modes.eigenvalue[mode], _pair(tables)[:1])
    yield pole, modes.eigenvalue[mode], 1e-4
    yield residue, residues[mode], 1e-2


def proportional_damping_keeps_the_modes(tables):
    """C = αM + βK has all of the mass and all of the stiffness."""
    alpha, beta = 3.0, 2e-5
    omega = 2 * np.pi * solve(_undamped(tables), "modes", count=9, shapes=False).frequency
    omega = omega[omega > alpha][:2]
    decay = (alpha + beta * omega**2) / 2
    tables["damping"] = {"rayleigh": {"alpha": alpha, "beta": beta}}
    roots = solve(tables, "damped_modes", count=2, shapes=False).eigenvalue
    yield -roots.real, decay, 1e-5
    yield abs(roots), omega, 1e-5


def supports_bear_the_loads(tables):
    if tables.keys() & {"springs", "foundations", "constraints"}:
        return
    tables.pop("load_cases", None)
    static = solve(tables, "static")
    # The moments of axial forces about the deflected shape are not among the loads.
    stressed = "preload" in tables or "axial_force" in tables["members"][0]
    dofs = [not stressed or dof[0] == "u" for dof in static.dof]
    yield 1e3 + static.applied_load[None, dofs], 1e3 - static.total_reaction[None, dofs], 1e-6


def rigid_modes_carry_all_the_mass(tables):
    if tables["supports"] or tables.keys() & {"springs", "foundations", "constraints", "preload"}:
        return
    modes = solve(tables, "modes", count=14)
    carried = modes.effective_mass[modes.frequency == 0, DOFS.index(across(tables))].sum()
    yield carried, modes.attrs["total_mass"], 1e-6


def power_flows_from_the_load_to_the_damping(tables):
    main = tables["members"][0]
    rigid = main.get("theory") == "truss" or main.get("neglect") in (["bending_xy"], ["stretching"])
    if rigid or tables["supports"].get("a") == "anechoic":
        return
    _undamped(tables)["materials"]["side"]["loss_factor"] = 0.1
    driven, beyond = _pair(tables)[1], {"member": "main", "at": 1.3, "quantity": "power"}
    tables = _reading(_under(tables, driven), driven | {"quantity": "velocity"}, beyond)
    velocity, power = values(tables)
    yield power.real, velocity.real / 2, 0.1 if "elements" in main else 1e-4


def an_energy_share_is_a_sensitivity(tables):
    if "preload" in tables:
        return
    modes = solve(tables, "modes")
    tables["materials"]["side"]["E"] *= 1.001
    elastic = modes.frequency > 0
    change = (solve(tables, "modes").frequency[elastic] / modes.frequency[elastic]) ** 2 - 1
    yield 1 + change / 0.001, 1 + modes.strain_energy_share[elastic, 1], 1e-2


def buckling_is_a_mode_at_rest(tables):
    if "elements" in tables["members"][0]:  # a preload is refused where the exact member buckles
        return
    factors = solve(tables, "buckling").load_factor
    lowest = []
    for share in (0.9995, 0.999) if len(factors) else ():
        dead = [scaled(load, share * factors[0]) for load in _under(tables)["loads"]]
        pressed = tables | {"loads": dead, "initial": [], "preload": "dead"}
        frequencies = solve(pressed, "modes", shapes=False).frequency
        lowest.append(frequencies[frequencies > 0][0] ** 2)
    if lowest:  # ω² falls to 0 along a line
        yield 2 * lowest[0], lowest[1], 0.1


def a_history_is_the_transform(tables):
    if tables["supports"].get("a") == "anechoic":  # it dies away too slowly for a periodic sum
        return
    if tables.get("initial") or any(
        load.get("motion") == "acceleration" for load in tables["loads"]
    ):
        return
    history, width = solve(_well_damped(tables), HISTORY, max_frequency=3000), PULSE["duration"]
    hertz = np.arange(0.5, 750) * 3.9
    cycles = hertz * width
    pulse = width / 2 * np.exp(-1j * np.pi * cycles) * np.sinc(cycles) / (1 - cycles**2)
    waves = np.exp(2j * np.pi * np.outer(hertz, history.time))
    expected = 2 * 3.9 * ((values(tables, frequencies=hertz) * pulse) @ waves).real
    yield history.response.reshape(expected.shape), expected, 5e-3


def an_rms_is_the_integral(tables):
    tables.pop("load_cases", None)
    (low, first), (high, last) = PSD
    hertz, weights = _gauss(low, high, 60)
    density = first * (hertz / low) ** (np.log(last / first) / np.log(high / low))
    power = abs(values(_well_damped(tables), frequencies=hertz)) ** 2 * density
    yield solve(tables, "random_response").rms, np.sqrt(power @ weights), 3e-4


def a_throw_is_a_blow_from_the_ground(tables):
    tables["probes"] = [each for each in tables["probes"] if not each.get("absolute")]
    tables.pop("load_cases", None)
    dof, throw = across(tables), _under(tables)
    heavy = {mass["node"] for mass in tables.get("masses", ())}
    heavy |= {node for part in tables.get("matrices", ()) for node, _ in part["dofs"]}
    add(throw, "initial", members=["main", "side"], dof=dof, velocity=0.1)
    if heavy:
        add(throw, "initial", nodes=sorted(heavy), dof=dof, velocity=0.1)
    blow = _under(tables, {"ground": dof, "amplitude": -0.1, "signal": {"shape": "impulse"}})
    if tables["supports"].get("a") != "anechoic":
        yield values(throw, HISTORY), values(blow, HISTORY), 5e-3


def a_release_is_statics_less_a_step(tables):
    tables.pop("load_cases", None)
    if "loss_factor" in repr(tables):  # a step then creeps
        return
    tables["probes"] = [each for each in tables["probes"] if not each.get("absolute")]
    loads = [load for load in _live(tables) if not load.keys() & {"phase", "path", "unbalance"}]
    released = _under(tables, *(load | {"load_case": "held"} for load in loads))
    add(released, "initial", release="held")
    step = _under(tables, *(load | {"signal": {"shape": "step"}} for load in loads))
    expected = values(step, "static")[:, None] - values(step, HISTORY)
    yield values(released, HISTORY)[:, 1:], expected[:, 1:], 5e-3


def a_moving_force_is_a_row_of_blows(tables):
    tables = _reading(
        tables, _pair(tables)[0], {"node": "c", "dof": turn(tables), "quantity": "reaction"}
    )
    for each in tables["probes"]:  # which makes the separate blows merge
        each["low_pass"] = 80
    on, speed = {"dof": across(tables)}, 150
    blows = [
        on
        | {"member": "main", "at": x, "amplitude": w / speed}
        | {"signal": {"shape": "impulse", "delay": x / speed}}
        for x, w in np.transpose(_gauss(0, line_of(tables, tables["members"][0])[0], 16))
    ]
    crossing = _under(tables, on | {"path": ["main"], "speed": speed})
    found, expected = (
        values(t, HISTORY, max_frequency=400) for t in (crossing, _under(tables, *blows))
    )
    yield found, expected, 2e-2


def scattering_keeps_the_power(tables):
    if tables["supports"].get("a") == "anechoic":
        shares = solve(_undamped(tables), "scattering").power.sum(axis=1)
        yield shares[np.isfinite(shares)], 1, 1e-6


LAWS = [
    statics_is_the_response_at_rest,
    diagrams_and_fields_are_probes,
    a_field_in_time_is_a_history,
    reciprocity,
    load_cases_add_up,
    the_ground_is_all_supports,
    gravity_is_the_ground_falling,
    a_ramp_is_its_point_loads,
    modes_are_the_poles,
    damped_modes_are_the_poles,
    proportional_damping_keeps_the_modes,
    supports_bear_the_loads,
    rigid_modes_carry_all_the_mass,
    power_flows_from_the_load_to_the_damping,
    an_energy_share_is_a_sensitivity,
    buckling_is_a_mode_at_rest,
    a_history_is_the_transform,
    an_rms_is_the_integral,
    a_throw_is_a_blow_from_the_ground,
    a_release_is_statics_less_a_step,
    a_moving_force_is_a_row_of_blows,
    scattering_keeps_the_power,
]


def mismatch(found, expected):
    """The largest difference, as a share of the largest expected value in its row."""
    found, expected = np.broadcast_arrays(np.atleast_1d(found), np.atleast_1d(expected))
    if (np.isnan(found) != np.isnan(expected)).any():
        return np.inf
    if not found.size:
        return 0.0
    found, expected = (np.nan_to_num(each).reshape(len(each), -1) for each in (found, expected))
    sizes = abs(expected).max(axis=1, keepdims=True, initial=0)
    # Displacements lie some 1e-8 below forces, and rounding's zeros below that again.
    floor = 1e-9 * sizes.max(initial=0) + 1e-300
    return (abs(found - expected) / np.maximum(sizes, floor)).max(initial=0)
