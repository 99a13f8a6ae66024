"""Loads that nothing uses, that point the wrong way, or that are probably in the wrong unit."""

from collections.abc import Iterator
from functools import cache
from math import degrees, hypot, isclose, pi

import numpy as np

from spectral.analyses.doubts.frame_facts import FrameFacts
from spectral.analyses.doubts.magnitudes import is_nominal
from spectral.analyses.total_mass import total_mass
from spectral.model import Case, Load
from spectral.model.case_tables import anechoic_ends
from spectral.model.faults import first_few, listed
from spectral.model.geometry import in_space
from spectral.model.load_cases import is_loaded, load_case_names, loads_of
from spectral.model.values import extremes, is_rotation
from spectral.warning_names import named

_G = 9.80665
# The number that g is in other units, and how nearly a value must match one.
_G_IN = {"cm/s^2": 100 * _G, "mm/s^2": 1000 * _G, "ft/s^2": 32.174, "in/s^2": 386.09}
_NEARLY_G = 0.025
# An unbalance that would throw the whole model this far (m) is ten times that of a vibrating
# screen.
_LARGEST_THROW = 0.1
# A speed in this range is too high for a train in m/s, and is usual in km/h.
_TRAIN_KMH = (120, 600)
# The pace (Hz) of a walker or a runner, and the longest step (m) that either takes.
_PACE, _LONGEST_STEP = (1.2, 3.0), 2.0


def load_doubts(case: Case, frame: FrameFacts) -> Iterator[str]:
    """Idle load cases, gravity's direction, loads' units, and masses that are left at rest."""
    yield from _unused_loads(case)
    yield from _gravity_directions(case)
    yield from _oscillating_gravity(case)
    yield from _unit_doubts(case, frame)
    yield from _masses_at_rest(case)


def _unused_loads(case: Case) -> Iterator[str]:
    analyses = case.analyses.values()
    used = {name for each in analyses if is_loaded(each) for name in load_case_names(each)}
    preloads = {each.preload for each in analyses if each.preload}
    # Nobody expects a load with a signal to join a preload.
    plain = [
        index
        for index, load in enumerate(case.loads)
        if load.load_case is None and (used or (preloads and load.signal is None))
    ]
    if plain and None not in used:
        more = f" and {len(plain) - 1:,} more" * (len(plain) > 1)
        yield named(
            "unused_load",
            f"loads[{plain[0] + 1}]: no analysis uses this load{more}. Loads with no load_case are "
            "not added to the cases that an analysis names. Give a copy to each load case that "
            "should have it.",
        )
    used |= preloads | {state.release for state in case.initial if state.release}
    for index, load in enumerate(case.loads if analyses else ()):
        if load.load_case is not None and load.load_case not in used:
            used.add(load.load_case)
            yield named(
                "unused_load",
                f'loads[{index + 1}].load_case: no analysis uses "{load.load_case}", so its loads '
                "do nothing. Name it in an analysis's load_cases or preload, or leave load_case "
                "out.",
            )


def _oscillating_gravity(case: Case) -> Iterator[str]:
    """Gravity in no load case, which a steady analysis takes as an amplitude like any other."""
    weights = [number for number in loads_of(case, None) if case.loads[number].gravity]
    for name, analysis in case.analyses.items() if weights else ():
        frequencies = getattr(analysis, "frequencies", None)
        steady = is_loaded(analysis) and frequencies and extremes(frequencies)[1] > 0
        if steady and None in load_case_names(analysis):
            yield named(
                "oscillating_gravity",
                f'loads[{weights[0] + 1}].gravity: "{name}" makes it oscillate at each frequency, '
                "as it does every load with no load_case. For a steady weight, give it a "
                "load_case, and name that as the analysis's preload.",
            )
            return


def _gravity_directions(case: Case) -> Iterator[str]:
    """Only a full g is judged. A fraction or a multiple is a manoeuvre, or an earthquake's push."""
    sizes = {i: hypot(*load.gravity) for i, load in enumerate(case.loads) if load.gravity}
    ways = {
        index: in_space(case.loads[index].gravity) / size
        for index, size in sizes.items()
        if isclose(size, _G, rel_tol=_NEARLY_G)
    }
    # With no `up`, a model may stand on y or z, or be drawn lying along its own axis.
    axes = ["xyz".index(axis) for axis in case.up or "yz"]
    if any(way[axes].min() < -0.99 for way in ways.values()):
        return  # beside the true weight, the others are meant
    for index, way in ways.items():
        axis = axes[int(way[axes].argmax())]
        down = [f"{-9.81 * (each == axis) + 0.0:g}" for each in range(3 if case.in_space else 2)]
        if way[axis] > 0.99 or (case.up and abs(way[axis]) < 0.01):
            fault = "points up" if way[axis] > 0.99 else f'is sideways, since up = "{case.up}"'
            yield named(
                "gravity_direction",
                f"loads[{index + 1}].gravity: {fault}. It is the direction in which things fall: "
                f"for weight, write [{', '.join(down)}].",
            )


def _unit_doubts(case: Case, frame: FrameFacts) -> Iterator[str]:
    mass = cache(lambda: total_mass(case))
    for index, load in enumerate(case.loads):
        doubts = {
            "gravity": load.gravity and _gravity_unit(case, frame, load),
            "phase": load.phase and _phase_unit(load.phase),
            "unbalance": load.unbalance and _unbalance_unit(case, load, mass()),
            "speed": load.speed and _speed_unit(load, frame.written(("loads", index, "speed"))[0]),
        }
        for key, text in doubts.items():
            if text and not frame.has_unit(("loads", index, key)):
                yield named("implausible_value", f"loads[{index + 1}].{key}: {text}.")


def _gravity_unit(case: Case, frame: FrameFacts, load: Load) -> str | None:
    size = hypot(*load.gravity or ())
    unit = next((u for u, g in _G_IN.items() if isclose(size, g, rel_tol=_NEARLY_G)), None)
    if unit:
        return f'{size:g} m/s² is {size / _G:.3g} g. If it is g itself, write "{size:g} {unit}"'
    # Unit gravity suits a model without dimensions, and makes a load factor the critical g.
    scaled = any(
        a.type == "buckling" and a.preload == load.load_case for a in case.analyses.values()
    )
    masses = np.append(frame.column["mass"], [each.mass for each in case.masses])
    if size == 1 and not scaled and not is_nominal(masses[np.isfinite(masses)]).all():
        return 'is 1 m/s², a tenth of g. For weight, write 9.81 or "1 g"'
    return None


def _phase_unit(phase: float) -> str | None:
    if abs(phase) > 2 * pi and (2 * phase).is_integer():
        turned = degrees(phase) % 360
        return f'{phase:g} is in radians, and acts as {turned:.0f}°. Write "{phase:g} deg"'
    return None


def _unbalance_unit(case: Case, load: Load, mass: float) -> str | None:
    size = abs(load.unbalance or 0.0)
    endless = anechoic_ends(case) or case.periodic or (case.plate and not case.plate.length)
    # An unbalance of 1 gives the response for each kg·m.
    if endless or is_rotation(load.dof) or size == 1 or not 0 < _LARGEST_THROW * mass < size:
        return None
    return (
        f"{size:g} kg·m is the model's whole mass at a radius of {size / mass:.3g} m. A bare "
        f'number is in kg·m: for g·mm, write "{size * 1e-6:g} kg*m"'
    )


def _speed_unit(load: Load, written: object) -> str | None:
    """Only a number that is written out is judged, as a sweep may well pass any vehicle's speed."""
    if isinstance(written, str):
        return None
    signal, speed = load.signal, load.speed or 0.0
    pace = (signal and signal.frequency) or 0.0
    strides = _PACE[0] <= pace <= _PACE[1] and _LONGEST_STEP * pace < speed <= 8
    if strides or (_TRAIN_KMH[0] <= speed <= _TRAIN_KMH[1] and speed % 5 == 0):
        return (
            f"{speed:g} m/s is {3.6 * speed:g} km/h, too fast for a "
            f'{"walker" if strides else "vehicle"}. Write "{speed:g} km/h" or "{speed:g} m/s"'
        )
    return None


def _masses_at_rest(case: Case) -> Iterator[str]:
    """Point masses that have no initial velocity, though all the members at their nodes do."""
    for dof in dict.fromkeys(state.dof for state in case.initial if state.dof and state.members):
        states = {i: state for i, state in enumerate(case.initial) if state.dof == dof}
        moving = {
            name: i for i, state in states.items() if state.velocity for name in state.members
        }
        given = {node for state in states.values() for node in state.nodes}
        carried: dict[str, int] = {}
        for number, member in enumerate(case.members):
            if (name := case.member_name(number)) in moving:
                carried |= dict.fromkeys(member.nodes, moving[name])
            else:
                given.update(member.nodes)
        left: dict[int, dict[str, None]] = {}
        for mass in case.masses:
            heavy = np.any(mass.inertia) if is_rotation(dof) else mass.mass
            free = mass.node not in given and dof not in case.held_dofs(mass.node)
            if heavy and free and mass.node in carried:
                left.setdefault(carried[mass.node], {})[f'"{mass.node}"'] = None
        for index, nodes in left.items():
            yield named(
                "mass_left_at_rest",
                f"initial[{index + 1}]: moves the members, but not the point mass at "
                f"{listed(first_few([*nodes], 4))}, which they strike at t = 0. Add it to nodes, "
                "or give it velocity = 0 in an [[initial]] of its own.",
            )
