"""A case's loads per length and its moving forces, as loads on stretches of its members."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from spectral.assembly.line_loads import LineLoad
from spectral.model import Case, Load
from spectral.model.case_tables import member_numbers
from spectral.model.geometry import member_axes
from spectral.model.paths import legs_of


class DistributedLoads:
    """The `LineLoad`s of a case's loads, and the places at which they need members to be cut."""

    def __init__(self, case: Case) -> None:
        self._case, self._numbers = case, member_numbers(case)
        spread = any(load.per_length is not None for load in case.loads)
        self._lengths = member_axes(case)[0] if spread else np.zeros(0)

    def of(self, load: Load) -> Iterator[LineLoad]:
        """Those of one load. A moving force has the amplitude 1, and enters at t = 0."""
        if load.path:
            yield from self._moving(load)
        elif load.per_length is not None:
            member = self._numbers[load.member or ""]
            length = float(self._lengths[member])
            start, stop = load.span or (0.0, length)
            first, last = np.broadcast_to(load.per_length, 2).tolist()
            slope, local = (last - first) / (stop - start), load.axes == "local"
            yield LineLoad(member, start, min(stop, length), load.dof or "", local, first, slope)

    def _moving(self, load: Load) -> Iterator[LineLoad]:
        """F(t)·δ(ξ − vt) has the transform F(ξ/v)·exp(−sξ/v)/v."""
        assert load.path and load.speed and load.dof  # the case has been checked
        hertz = load.signal.frequency if load.signal else None
        cycles = load.signal.cycles if load.signal else None
        wavenumber = 2 * np.pi * (hertz or 0.0) / load.speed
        travelled, reach = 0.0, load.speed * cycles / hertz if cycles and hertz else np.inf
        for member, length, backward in legs_of(self._case, load.path):
            if (covered := min(length, reach - travelled)) <= 0:
                return
            start = length - covered if backward else 0.0
            yield LineLoad(
                *(member, start, start + covered, load.dof, load.axes == "local"),
                level=1 / load.speed,
                backward=backward,
                wavenumber=wavenumber,
                phase=wavenumber * travelled - np.pi / 2 * bool(hertz),
                slowness=1 / load.speed,
                delay=travelled / load.speed,
            )
            travelled += length

    def places(self, groups: Sequence[Sequence[int]]) -> dict[int, list[float]]:
        """Where the loads of these numbers act, begin or end (m), by member number."""
        places, loads = defaultdict(list), self._case.loads
        for load in (loads[n] for numbers in groups for n in numbers if n < len(loads)):
            if load.member is not None and load.at is not None:
                places[self._numbers[load.member]].append(load.at)
            elif load.span or load.path:
                for line in self.of(load):
                    places[line.member] += [line.start, line.stop]
        return dict(places)
