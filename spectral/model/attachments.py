"""What is fixed to a plate, and where."""

from collections.abc import Iterator
from typing import NamedTuple

from spectral.model.case_tables import CaseTables
from spectral.model.faults import Path
from spectral.model.frame import Mass, Spring
from spectral.model.loads import Load
from spectral.model.plate import SAME_PLACE
from spectral.model.probes import Probe

#: The tables that list the parts of a frame.
FRAME_PARTS = (
    "members",
    "foundations",
    "springs",
    "bushes",
    "rigid_links",
    "constraints",
    "masses",
    "matrices",
)


class Site(NamedTuple):
    """Where something is fixed to a plate: a `point`, or a rectangle of this `size` around it (m).

    A rectangle spreads the force evenly, and moves with the mean deflection under it.
    """

    point: tuple[float, float]
    size: tuple[float, float] | None = None

    @property
    def corners(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The footprint's corners (m) at the least and at the greatest x and y."""
        (x, y), (a, b) = self.point, self.size or (0.0, 0.0)
        return (x - a / 2, y - b / 2), (x + a / 2, y + b / 2)

    def matches(self, other: "Site", width: float) -> bool:
        """Whether the two are the same but for rounding, on a plate of this `width` (m)."""
        own, theirs = ((*low, *high) for low, high in (self.corners, other.corners))
        return all(abs(a - b) <= SAME_PLACE * width for a, b in zip(own, theirs, strict=True))


def attached(case: CaseTables) -> Iterator[tuple[Path, Mass | Spring, Site]]:
    """The masses and springs that are fixed to the plate, with their places in the case."""
    for table in ("masses", "springs"):
        for index, item in enumerate(getattr(case, table)):
            if item.point is not None:
                yield (table, index), item, Site(item.point, item.size)


def sites_of(case: CaseTables) -> list[Site]:
    """The distinct places at which things are fixed to a case's plate."""
    sites: list[Site] = []
    for _, _, site in attached(case):
        if case.plate and not any(site.matches(other, case.plate.width) for other in sites):
            sites.append(site)
    return sites


def acts_on_all_mass(load: Load) -> bool:
    """Whether a load is gravity or the ground's acceleration."""
    return bool(load.ground or load.gravity)


def on_plate(item: Load | Probe) -> bool:
    """Whether a load or a probe is placed as on a plate, and not as on a frame."""
    return any(getattr(item, key, None) for key in ("point", "line", "patch"))
