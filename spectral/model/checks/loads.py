"""Faults in the loads that an analysis uses, and in gravity, moving loads and initial states."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from spectral.model.analyses import Analysis, LoadedAnalysis, RandomResponse
from spectral.model.case_tables import CaseTables, is_held, member_numbers
from spectral.model.faults import Fault, Path, listed
from spectral.model.geometry import member_axes
from spectral.model.load_cases import loads_of, used_loads
from spectral.model.loads import Load
from spectral.model.paths import legs_of
from spectral.model.values import DOFS, PARALLEL, is_rotation

Use = Literal["static", "steady", "time"]


def _use_of(analysis: Analysis) -> Use:
    """Whether a response analysis is at rest, at steady frequencies or in time."""
    if getattr(analysis, "duration", None):
        return "time"
    steady = isinstance(analysis, RandomResponse) or getattr(analysis, "frequencies", None)
    return "steady" if steady else "static"


def usage_faults(case: CaseTables) -> Iterator[Fault]:
    """Loads that an analysis, a preload or a release cannot take. Each is reported once."""
    uses: list[tuple[str, Use, list[int]]] = []
    for name, analysis in case.analyses.items():
        if isinstance(analysis, LoadedAnalysis | RandomResponse):
            uses.append((f'the analysis "{name}"', _use_of(analysis), used_loads(case, analysis)))
        if analysis.preload is not None:
            uses.append((f'the preload of "{name}"', "static", loads_of(case, analysis.preload)))
    for index, initial in enumerate(case.initial):
        if initial.release is not None:
            who = f"the release in initial[{index + 1}]"
            uses.append((who, "static", loads_of(case, initial.release)))
        elif case.plate and (case.plate.walls or not (initial.nodes or initial.members)):
            yield Fault(("initial", index), "a plate takes a release, or an impulse on a patch")
    found: dict[Path, str] = {}
    for who, use, numbers in uses:
        for number in numbers:
            if fault := _unsuited(case.loads[number], use):
                remedy = "Give the load a load_case that this does not use"
                found.setdefault(("loads", number, fault[0]), f"{fault[1]}, unlike {who}. {remedy}")
    yield from map(Fault._make, found.items())


def _unsuited(load: Load, use: Use) -> tuple[str, str] | None:
    """The key of a load that does not go with this `use`, and what it needs."""
    if load.path and use != "time":
        return "path", "a moving force needs an analysis in time"
    if use == "time" and load.unbalance is not None:
        return "unbalance", "needs a steady frequency"
    # An unbalance is no load at rest, whatever its phase.
    if load.phase and use != "steady" and load.unbalance is None:
        return "phase", "needs a steady frequency"
    if use == "static" and load.motion in ("velocity", "acceleration"):
        return "motion", f"a support's {load.motion} needs a frequency or a signal"
    return None


def spread_load_faults(case: CaseTables) -> Iterator[Fault]:
    """The faults of gravity, moving supports, paths and initial velocities on a whole frame."""
    kept = case.kept_dofs
    for index, load in enumerate(case.loads):
        for dof, size in zip(DOFS, load.gravity or (), strict=False):
            if size and dof not in kept:
                cause = f"acts along {dof}, and this model keeps only {listed(kept)}"
                yield Fault(("loads", index, "gravity"), cause)
        if load.support is not None and not is_held(case, load.support, load.dof or ""):
            cause = f'no support holds {load.dof} at node "{load.support}", so none can move it'
            yield Fault(("loads", index, "dof"), cause)
        if load.path:
            try:
                legs_of(case, load.path)
            except ValueError as error:
                yield Fault(("loads", index, "path"), str(error))
    if case.initial:
        yield from _initial_faults(case)


def _initial_faults(case: CaseTables) -> Iterator[Fault]:
    numbers, axes = member_numbers(case), member_axes(case)[1]
    with_mass = {mass.node for mass in case.masses}
    with_mass |= {node for part in case.matrices if part.M is not None for node, _ in part.dofs}
    for index, initial in enumerate(case.initial):
        if initial.dof is None:
            continue
        if initial.dof not in case.kept_dofs:
            cause = f"is not a motion of this model, which keeps {listed(case.kept_dofs)}"
            yield Fault(("initial", index, "dof"), f"{initial.dof} {cause}")
        for node in (each for each in initial.nodes if each not in with_mass):
            cause = f'"{node}" has no point mass to take a velocity. Name the members that move'
            yield Fault(("initial", index, "nodes"), cause)
        for name in initial.members if is_rotation(initial.dof) else ():
            across = np.delete(axes[numbers[name], 0], DOFS.index(initial.dof) - 3)
            if abs(across).max() > PARALLEL or case.members[numbers[name]].through:
                cause = f'"{name}" can only spin about its own axis, and that is not {initial.dof}'
                yield Fault(("initial", index, "members"), cause)
