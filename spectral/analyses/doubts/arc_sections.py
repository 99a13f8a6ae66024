"""Sections that an arc probably turns the wrong way, as its local y points to its centre."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from math import hypot

import numpy as np

from spectral.analyses.doubts.frame_facts import FrameFacts
from spectral.arrays import Booleans, Floats
from spectral.model import Case
from spectral.model.case_tables import member_key
from spectral.model.geometry import IN_LINE, in_space, member_points, upward
from spectral.warning_names import named

# An arc is level if its normal is within this angle of the vertical, as that of a ramp is.
_LEVEL = np.cos(np.radians(15.0))
_QUARTER = np.cos(np.radians(45.0))


def arc_section_doubts(case: Case, frame: FrameFacts, unequal: Booleans) -> Iterator[str]:
    """`unequal` (member,) says which members bend differently in their two planes."""
    if frame.curvature.any():
        yield from _shapes_on_their_sides(case, frame, unequal)
        yield from _turned_at_joints(case, frame, unequal)


def _shapes_on_their_sides(case: Case, frame: FrameFacts, unequal: Booleans) -> Iterator[str]:
    """Shapes in level arcs. One with no flanges counts only in a model that has an upward side."""
    stated = _stated_upside(case)
    rise = frame.axes[:, 2] @ (upward(case) if stated is None else stated)
    level = (frame.curvature != 0) & (abs(rise) > _LEVEL) & unequal
    first = {case.members[k].section_names[0]: k for k in np.flatnonzero(level)[::-1].tolist()}
    for name, index in reversed(first.items()):
        section = case.sections.get(name)
        if section is None or section.kind != "shape" or section.rotation is not None:
            continue
        if stated is not None or section.flange_thickness:
            turn = 90 if rise[index] > 0 else -90
            yield named(
                "arc_turns_section",
                f'{member_key(case, index)}: its section "{name}" lies on its side, with its '
                "height level, since an arc's local y points to its centre. To stand it upright, "
                f'give this arc a section with rotation = "{turn} deg". If it does lie on its '
                "side, write rotation = 0.",
            )


def _stated_upside(case: Case) -> Floats | None:
    """The upward unit vector (3,), if `up`, gravity or a moving force tells it."""
    if case.up is not None:
        return upward(case)
    for load in case.loads:
        if load.gravity and any(load.gravity):
            return -in_space(load.gravity) / hypot(*load.gravity)
        if load.path and load.axes != "local" and load.dof in ("uy", "uz"):
            return in_space((0, 1, 0) if load.dof == "uy" else (0, 0, 1))
    return None


def _turned_at_joints(case: Case, frame: FrameFacts, unequal: Booleans) -> Iterator[str]:
    """Nodes at which one section runs on in line, from or into an arc, and is turned there."""
    axes = member_points(case, np.array([0.0, 1.0]))[1]
    offsets = np.stack([frame.column["offset_y"], frame.column["offset_z"]], axis=1)[frame.make]
    meeting = defaultdict(list)
    for index in np.flatnonzero(frame.is_beam).tolist():
        for end, node in enumerate(case.members[index].nodes):
            meeting[node, case.members[index].section_names[end]].append((index, end))
    said = set()
    for (node, name), ends in meeting.items():
        for (one, at_one), (other, at_other) in combinations(ends, 2):
            if not name or name in said or not frame.curvature[[one, other]].any():
                continue
            here, there = axes[one, at_one], axes[other, at_other]
            if here[0] @ there[0] * (1 if at_one != at_other else -1) < np.cos(IN_LINE):
                continue
            sideways = unequal[one] and abs(here[1] @ there[1]) < _QUARTER
            if sideways or (offsets[one] @ here[1:]) @ (offsets[other] @ there[1:]) < 0:
                said.add(name)
                yield named(
                    "arc_turns_section",
                    f'{member_key(case, other)}: continues the section "{name}" of '
                    f"{member_key(case, one)}, but turned by {90 if sideways else 180}° at node "
                    f'"{node}", since an arc\'s local y points to its centre. Give the arc a '
                    "section of its own: a shape with a rotation, or numbers in the arc's axes.",
                )
