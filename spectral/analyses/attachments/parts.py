"""A case with a plate, taken apart into the bare plate and the frame that stands on it."""

from typing import Any

from spectral.model import Case, Load
from spectral.model.attachments import FRAME_PARTS, Site, acts_on_all_mass, sites_of
from spectral.model.frame import Mass, Spring


def needs_coupling(case: Case, groups: list[list[int]]) -> bool:
    """Whether a plate of panels carries anything, or these `groups` of load numbers include gravity
    or ground motion."""
    if not (case.plate and case.plate.panels):
        return False
    loads = (case.loads[n] for numbers in groups for n in numbers if n < len(case.loads))
    return bool(sites_of(case)) or any(map(acts_on_all_mass, loads))


def bare_plate(case: Case) -> Case:
    """The plate alone, with no loads and no probes."""
    lists = dict.fromkeys((*FRAME_PARTS, "loads", "probes", "initial"), ())
    return case.model_copy(update={**lists, "nodes": {}, "supports": {}, "dofs": None})


def with_loads(case: Case, grouped: list[list[Load]]) -> tuple[Case, list[list[int]]]:
    """The case with only the `grouped` loads, and the load numbers of each group in it."""
    loads = tuple(load for group in grouped for load in group)
    numbers = iter(range(len(loads)))
    groups = [[next(numbers) for _ in group] for group in grouped]
    return case.model_copy(update={"loads": loads, "initial": ()}), groups


def held_frame(case: Case) -> tuple[Case, list[str]]:
    """All but the plate, as a frame with a clamped node at each site. Returns those nodes too.

    Masses and springs keep their numbers. Loads and probes are left out.
    """
    assert case.plate is not None
    sites, width, feet = sites_of(case), case.plate.width, list[str]()
    for x, y in (site.point for site in sites):
        name = f"the plate at [{x:g}, {y:g}]"
        while name in case.nodes or name in feet:
            name += "'"
        feet.append(name)

    def moved(item: Mass | Spring) -> Mass | Spring:
        if item.point is None:
            return item
        own = Site(item.point, item.size)
        foot = next(f for f, site in zip(feet, sites, strict=True) if own.matches(site, width))
        ends: dict[str, Any] = {"node": None, "nodes": (foot, item.node)}
        ends = ends if item.node else {"node": foot}
        return item.model_copy(update={**ends, "point": None, "size": None})

    places = {foot: (*site.point, 0.0) for foot, site in zip(feet, sites, strict=True)}
    tables = {
        "plate": None,
        "dofs": case.dofs if case.nodes else ("uz",),
        "nodes": case.nodes | places,
        "supports": case.supports | dict.fromkeys(feet, "clamped"),
        "masses": tuple(map(moved, case.masses)),
        "springs": tuple(map(moved, case.springs)),
        "loads": (),
        "probes": (),
    }
    return case.model_copy(update=tables), feet


def undamped(case: Case) -> Case:
    """The case with every kind of damping left out."""

    def without(table: str, **zeros: Any) -> tuple[Any, ...]:
        return tuple(each.model_copy(update=zeros) for each in getattr(case, table))

    elastic = {"loss_factor": 0.0, "rayleigh": None, "prony": ()}
    tables = {
        "damping": None,
        "materials": {name: m.model_copy(update=elastic) for name, m in case.materials.items()},
        "springs": without("springs", damping=0.0, loss_factor=0.0),
        "foundations": without("foundations", damping=0.0, loss_factor=0.0),
        "bushes": without("bushes", damping=None, loss_factor=0.0),
        "matrices": without("matrices", C=None),
    }
    return case.model_copy(update=tables)
