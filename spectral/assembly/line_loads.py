"""Loads that vary along a member or travel along it, shared out among its elements."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from spectral.arrays import Floats, Integers
from spectral.assembly.mesh import SAME_PLACE, Mesh, Part
from spectral.elements.exact.elements import ExactElements
from spectral.elements.exact.line_loads import exact_line_loads
from spectral.elements.finite.interpolated import Interpolated
from spectral.elements.finite.line_loads import PolynomialLoads
from spectral.elements.line_loads import LineLoads, Stretches


class LineLoad(NamedTuple):
    """A load on a `member` from `start` to `stop` (m), as `elements.line_loads` describes it.

    It acts along a `dof`, which is one of the member's own if it is `local`. Exact members must
    have been cut at both places.
    """

    member: int
    start: float
    stop: float
    dof: str
    local: bool
    level: float
    slope: float = 0.0
    backward: bool = False
    wavenumber: float = 0.0
    phase: float = 0.0
    slowness: float = 0.0
    delay: float = 0.0


class PlacedLoads(NamedTuple):
    """The `loads` on one `part` of a mesh, each with its load `case` (item,) and its element's
    local `dofs` (item, size)."""

    part: int
    case: Integers
    dofs: Integers
    loads: LineLoads


def place_on_elements(
    mesh: Mesh, loads: Iterable[tuple[int, LineLoad, Floats]]
) -> list[PlacedLoads]:
    """Loads on the elements, from each one's case, description, and direction at its member's
    start.

    Those that need the same states are solved together.
    """
    alike: dict[tuple[int, tuple[bool, ...]], list[tuple[int, Stretches]]] = defaultdict(list)
    for case, load, direction in loads:
        for index, part in enumerate(mesh.parts):
            if part.elements_of(load.member) and direction[list(part.fields)].any():
                some = _stretches(mesh, part, load, direction)
                kind = (
                    load.backward,
                    bool(load.slope),
                    bool(load.wavenumber),
                    bool(some.turns.any()),
                )
                alike[index, kind] += [(case, some)] if len(some.element) else []
    placed = []
    for (index, _), found in filter(lambda entry: entry[1], alike.items()):
        part, cases = mesh.parts[index], [np.full(len(s.element), case) for case, s in found]
        every = Stretches._make(map(np.concatenate, zip(*(some for _, some in found), strict=True)))
        if isinstance(part.group, ExactElements):
            solved = exact_line_loads(part.group, every)
        else:
            assert isinstance(part.group, Interpolated)
            solved = PolynomialLoads(part.group, every)
        placed.append(PlacedLoads(index, np.concatenate(cases), part.dofs[every.element], solved))
    return placed


def _stretches(mesh: Mesh, part: Part, load: LineLoad, direction: Floats) -> Stretches:
    """One load on those elements of a part that it reaches."""
    element = np.array(part.elements_of(load.member))
    first, length = part.start[element], part.line_group.length[element]
    start, stop = ((end - first).clip(0, length) for end in (load.start, load.stop))
    reached = stop - start > 2 * SAME_PLACE * mesh.lengths[load.member]
    element, first, start, stop = (each[reached] for each in (element, first, start, stop))
    turns = not load.local and bool(mesh.members.curvature[load.member])
    force = direction[list(part.fields)] @ part.bases[0]
    travelled = load.stop - first - stop if load.backward else first + start - load.start
    same = np.ones(len(element))
    return Stretches(
        element=element,
        start=start,
        stop=stop,
        force=part.line_group.channel[element].turned(first * turns) @ force,
        turns=same * turns > 0,
        backward=same * load.backward > 0,
        level=load.level + load.slope * travelled,
        slope=same * load.slope,
        wavenumber=same * load.wavenumber,
        phase=load.phase + load.wavenumber * travelled,
        slowness=same * load.slowness,
        delay=load.delay + load.slowness * travelled,
    )
