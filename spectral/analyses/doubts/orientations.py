"""Sections that the default `orientation` probably turns the wrong way, or `dofs` holds."""

from collections.abc import Iterator

import numpy as np

from spectral.analyses.doubts.arc_sections import arc_section_doubts
from spectral.analyses.doubts.frame_facts import BENDING_XY, BENDING_XZ, FrameFacts
from spectral.arrays import Booleans, Floats
from spectral.model import Case
from spectral.model.case_tables import member_key
from spectral.model.geometry import default_orientations, stands_on, upward
from spectral.warning_names import named

# The sines of a lean that may be unintended, and of a turn of the section that matters.
_LEAN, _TURN = np.sin(np.radians([1.2, 5.0]))
# Two stiffnesses that differ by less than this share are alike.
_ALIKE = 0.01


def orientation_doubts(case: Case, frame: FrameFacts) -> Iterator[str]:
    """Arcs, members that are nearly upright, and frames that stand on z without saying so."""
    if not case.in_space or not case.members:
        return
    offset = np.logical_or(frame.column["offset_y"], frame.column["offset_z"])[frame.make]
    unequal = _are_unequal(case, frame)[frame.make]
    yield from arc_section_doubts(case, frame, unequal)
    by_default = frame.is_beam & [not (m.orientation or m.through) for m in case.members]
    x, y, z = frame.axes.swapaxes(0, 1)

    def differs(towards: Floats) -> Booleans:
        """Which members would behave otherwise with their local y `towards` (member, 3)."""
        along, across = (towards * y).sum(axis=1), (towards * z).sum(axis=1)
        turned = abs(across) > _TURN * np.hypot(along, across)
        return np.asarray(by_default & ((turned & unequal) | ((turned | (along < 0)) & offset)))

    if case.up is None and _plainly_z_up(case):
        turned = np.flatnonzero(differs(default_orientations(x, np.array([0.0, 0.0, 1.0]))))
        if len(turned):
            others = f" and {len(turned) - 1:,} more" * (len(turned) > 1)
            yield named(
                "z_up",
                "up: the frame stands along z, but the default orientation takes "
                f"y as upward, which turns the section of {member_key(case, turned[0])}{others} "
                'on its side. Write up = "z" at the top of the case, or up = "y" if y is upward.',
            )
    lean = np.linalg.norm(np.cross(x, upward(case)), axis=1)
    for index in np.flatnonzero((lean < _LEAN) & differs(np.array([1.0, 0.0, 0.0]))).tolist():
        local_y = ", ".join(f"{part + 0.0:g}" for part in y[index].round(2))
        yield named(
            "nearly_upright",
            f"{member_key(case, index)}: leans {np.degrees(lean[index]):.2g}° from global "
            f"{case.up or 'y'}, so its local y is [{local_y}], where an upright member has "
            "[1, 0, 0]. That turns its section. Give it an orientation, or make it upright.",
        )


def sideways_bending_doubts(case: Case, frame: FrameFacts) -> Iterator[str]:
    """Sections with a product of inertia, such as angles, that the model bends in one plane."""
    column = frame.column
    # Held sideways, such a beam is stiffer by this share than when it is free.
    excess = 1 / (1 - column["EIyz"] / column["EIy"] * column["EIyz"] / column["EIz"]) - 1
    one_plane = frame.kept[:, BENDING_XY] != frame.kept[:, BENDING_XZ]
    held = np.flatnonzero(one_plane & (excess > _ALIKE)[frame.make])
    remedy = "Keep both planes in dofs" if case.in_space else "Give the nodes three coordinates"
    for index in held[np.unique(frame.make[held], return_index=True)[1]].tolist():
        yield named(
            "sideways_bending_held",
            f"{member_key(case, index)}: the principal axes of its section "
            f'"{case.members[index].section_names[0]}" are askew, so it also bends sideways. This '
            f"model holds that motion, which makes it {excess[frame.make[index]]:.0%} stiffer and "
            f"hides its weakest axis. {remedy}, unless it is restrained all along its length.",
        )


def _are_unequal(case: Case, frame: FrameFacts) -> Booleans:
    """Which makes bend differently in their two planes. An own theory does if it lacks one."""
    about_y, about_z = frame.column["EIy"], frame.column["EIz"]
    unequal = ~(np.hypot(about_y - about_z, 2 * frame.column["EIyz"]) <= _ALIKE * about_z)
    for make, index in enumerate(frame.examples if case.theories else ()):
        if theory := case.theories.get(case.members[index].theory):
            unequal[make] = ("uy" in theory.fields) != ("uz" in theory.fields)
    return np.asarray(unequal)


def _plainly_z_up(case: Case) -> bool:
    """Gravity tells, or else the supports. One is not enough, as a cantilever may be level."""
    if weights := [load.gravity for load in case.loads if load.gravity]:
        if all(not (x or y) and z < 0 for x, y, z in weights):
            return True
        if all(not (x or z) for x, _, z in weights):
            return False
    feet = {case.nodes[name] for name in case.supports}
    return len(feet) > 1 and stands_on(case, "z") and not stands_on(case, "y")
