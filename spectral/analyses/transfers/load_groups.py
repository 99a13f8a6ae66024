"""Groups of loads that act together, as sums of basic groups that a solver can take.

A solver takes real loads that act at once. Whatever depends on s alone is applied to its answer as
a factor: a phase, the ω² of an unbalance, the integration of a support's velocity, or the delay of
an axle.
"""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.model import Case, Probe
from spectral.model.case_tables import modal_ratio
from spectral.model.load_cases import loads_at_rest
from spectral.model.loads import MOTIONS
from spectral.model.wall_geometry import WallGeometry
from spectral.model.walls import WALL_DOFS


class Factor(NamedTuple):
    """`weight` · s^`power` · exp(−s·`delay`). If it is `released`, the static response is added."""

    weight: complex = 1.0
    power: int = 0
    delay: float = 0.0
    released: bool = False


class LoadGroups:
    """`groups` of load numbers, each of which acts together. The entries of `initial` are numbered
    after the loads.

    A solver is given the `basic` groups. Each of the `terms` adds one of those, times a factor, to
    one of the groups.
    """

    def __init__(self, case: Case, groups: Sequence[Sequence[int]]) -> None:
        self.count = len(groups)
        self.basic: list[list[int]] = []
        self.terms: list[tuple[int, int, Factor]] = []
        known: dict[Hashable, int] = {}
        for group, numbers in enumerate(groups):
            for number, factors, shared in (p for n in numbers for p in _parts(case, n)):
                # A modal ratio treats the motion of a support in another way than a force.
                apart = bool(modal_ratio(case)) and moves_support(case, number)
                key = shared or (group, factors, apart)
                if fresh := key not in known:
                    known[key] = len(self.basic)
                    self.basic.append([])
                if fresh or not shared:
                    self.basic[known[key]].append(number)
                if fresh or shared:
                    self.terms += [(group, known[key], factor) for factor in factors]

    @property
    def are_plain(self) -> bool:
        """Whether the groups are the basic ones, with no factors."""
        return self.terms == [(group, group, Factor()) for group in range(self.count)]

    @property
    def released(self) -> list[int]:
        """The basic groups whose static response is needed."""
        return [basic for _, basic, factor in self.terms if factor.released]

    def factors(self, s: Complexes, power: int = 0) -> Iterator[tuple[int, int, Complexes]]:
        """Each term's group, basic group and factor (point,), times a further s^`power`."""
        for group, basic, factor in self.terms:
            with np.errstate(divide="ignore", invalid="ignore"):
                value = factor.weight * s ** (factor.power + power) * np.exp(-factor.delay * s)
            yield group, basic, np.where(np.isfinite(value), value, complex(np.nan, np.nan))

    def combine(self, s: Complexes, values: Complexes, power: int = 0) -> Complexes:
        """From `values` (any, basic group, point) to (any, group, point), times s^`power`."""
        total = np.zeros((len(values), self.count, len(s)), dtype=complex)
        for group, basic, factor in self.factors(s, power):
            total[:, group] += factor * values[:, basic]
        return total

    def bound(self, s: Complexes, errors: Floats, power: int = 0) -> Floats:
        """The bound (any, group, point) on the errors of `combine`, from the absolute `errors`
        (any, basic group, point).
        """
        total = np.zeros((len(errors), self.count, len(s)))
        for group, basic, factor in self.factors(s, power):
            total[:, group] += abs(factor) * errors[:, basic]
        return total

    def starting_values(self, static: Complexes) -> Complexes:
        """The values (any, group, 1) before a release, from the `static` ones of the basic
        groups."""
        total = np.zeros((len(static), self.count, 1), dtype=complex)
        for group, basic, factor in self.terms:
            if factor.released:
                total[:, group] += static[:, basic]
        return total


def ground_motions(case: Case, groups: Sequence[Sequence[int]], probes: Sequence[Probe]) -> Floats:
    """The ground's acceleration (probe, group) in m/s² that each `absolute` probe includes."""
    ground = np.zeros((len(probes), len(groups)))
    for group, numbers in enumerate(groups):
        for load in (case.loads[number] for number in numbers if number < len(case.loads)):
            if load.ground:
                shares = [p.absolute and _share_along(case, p, load.ground) for p in probes]
                ground[:, group] += load.amplitude * np.array(shares)
    return ground


def _share_along(case: Case, probe: Probe, dof: str) -> float:
    """What a probe reads of a unit translation along a `dof`."""
    if case.plate and probe.wall:
        return WallGeometry(case.plate).footprint(probe).direction[WALL_DOFS.index(dof)]
    return float(dof == (probe.dof or "uz"))


def moves_support(case: Case, number: int) -> bool:
    """Whether the load of this number is the motion of a support."""
    return number < len(case.loads) and case.loads[number].support is not None


def _parts(case: Case, number: int) -> Iterator[tuple[int, tuple[Factor, ...], Hashable]]:
    """The loads that a load or an initial state stands for, as (number, factors, key). Moving
    forces with the same key share one solution, and other loads have the key None.
    """
    if number >= len(case.loads):
        release = case.initial[number - len(case.loads)].release
        if release is None:
            yield number, (Factor(),), None
        for each in loads_at_rest(case, release) if release else ():
            yield each, (Factor(-1.0, released=True),), None
        return
    load = case.loads[number]
    if load.path and load.speed:
        axles = load.axles or ((0.0, load.amplitude),)
        factors = tuple(Factor(force, delay=behind / load.speed) for behind, force in axles)
        tone = (load.signal.frequency, load.signal.cycles) if load.signal else (None, None)
        yield number, factors, (load.path, load.speed, load.dof, load.axes, tone)
        return
    weight = complex(np.exp(1j * load.phase))
    if load.unbalance is not None:
        yield number, (Factor(-weight, 2),), None
    else:
        yield number, (Factor(weight, -MOTIONS.index(load.motion or MOTIONS[0])),), None
