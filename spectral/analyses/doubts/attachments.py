"""Things on a plate that do nothing, that nothing holds, or that are probably in the wrong unit."""

from collections.abc import Iterator
from math import dist

from spectral.analyses.doubts.frame_facts import FrameFacts
from spectral.analyses.total_mass import mass_per_area
from spectral.model import Case, Mass, Plate
from spectral.model.attachments import attached, sites_of
from spectral.model.faults import key_path, listed
from spectral.warning_names import named

# A bare number is doubted from so many times the plate's mass, or that of a square of its width.
_HEAVY = 100.0
# A spring's two ends may be this share of the plate's width apart in its plane.
_ASIDE = 0.02


def attachment_doubts(case: Case, frame: FrameFacts) -> Iterator[str]:
    """All such doubts about a case."""
    if case.plate is None or not sites_of(case):
        return
    plate = case.plate
    own = sum(mass_per_area(case, panel) * panel.width for panel in plate.panels)
    own *= plate.length or plate.width
    for path, item, site in attached(case):
        if not site.size and plate.holds_deflection(*site.point):
            remedy = "Move it inwards, or take it out"
            if not isinstance(item, Mass) and item.node:
                continue  # a frame may well stand on the plate's edge
            text = "lies on a support of the plate, which holds it still, so it does nothing"
            yield named("attached_on_support", f"{key_path(path)}: {text}. {remedy}.")
    for index, mass in enumerate(case.masses):
        if 0 < _HEAVY * own < mass.mass and not frame.has_unit(("masses", index, "mass")):
            yield named(
                "implausible_value",
                f"masses[{index + 1}].mass: {mass.mass:g} kg is {mass.mass / own:,.0f} times the "
                f'mass of the plate. A bare number is in kg: for grams, write "{mass.mass / 1e3:g} '
                'kg".',
            )
    yield from _drifting_masses(case)
    yield from _leaning_springs(case, plate)


def _leaning_springs(case: Case, plate: Plate) -> Iterator[str]:
    """Springs whose node is not over their point, in a frame whose shape matters."""
    for index, spring in enumerate(case.springs if case.members or case.rigid_links else ()):
        if spring.point and spring.node:
            aside = dist(spring.point, case.nodes[spring.node][:2])
            if aside > max((_ASIDE * plate.width, *(spring.size or ()))):
                yield named(
                    "attached_aside",
                    f'springs[{index + 1}]: node "{spring.node}" lies {aside:.3g} m to the side of '
                    "its point, and the moment of that offset is left out. A node is [x, y, z], "
                    "with z along the plate's normal.",
                )


def _drifting_masses(case: Case) -> Iterator[str]:
    """A frame that only the plate's springs hold, though `dofs` keeps its motions in the plane."""
    sideways = [dof for dof in ("ux", "uy") if dof in case.kept_dofs]
    held = {dof for node in case.supports for dof in case.held_dofs(node)}
    held |= {spring.dof for spring in case.springs if not spring.nodes}
    free = [dof for dof in sideways if dof not in held]
    heavy = case.members or any(mass.mass and not mass.point for mass in case.masses)
    if free and heavy and not (case.bushes or case.matrices or case.foundations):
        dofs = '["uz", "rx", "ry"]' if case.members or case.rigid_links else '["uz"]'
        yield named(
            "attached_node_free",
            f"dofs: a plate holds its frame only along z, so that is free in {listed(free)}, which "
            f"gives modes at 0 Hz. Write dofs = {dofs} at the top of the case, or add supports.",
        )
