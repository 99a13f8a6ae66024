"""A plate's loads and probes, split into what lies across the strip and what lies along it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spectral.assembly.mesh import SAME_PLACE
from spectral.assembly.plate.spectra import ProbeLine, Profile
from spectral.model import Case, Load, Plate, Probe
from spectral.model.loads import MOTIONS, point_size
from spectral.transforms.wavenumber.terms import Receivers, Sources


class _Footprint(NamedTuple):
    """The ranges in which a load acts `along` x and `across` y (m), and its total `force` (N)."""

    along: tuple[float, float]
    across: Profile
    force: float


def _footprint(plate: Plate, load: Load) -> _Footprint:
    """Where a point, line or patch load acts."""
    corners = np.array(load.line or load.patch or (load.point, load.point))
    low, high = corners.min(axis=0), corners.max(axis=0)
    sides = high - low
    spread = sides > SAME_PLACE * plate.width
    force = point_size(load)
    if isinstance(load.per_length, float):
        force = load.per_length * np.hypot(*sides)
    elif load.pressure is not None:
        force = load.pressure * sides.prod()
    high = np.where(spread, high, low)
    across = np.clip([low[1], high[1]], 0, plate.width)
    return _Footprint((low[0], high[0]), (float(across[0]), float(across[1])), force)


def plate_sources(
    case: Case, plate: Plate, groups: list[list[int]]
) -> tuple[Sources, list[Profile]]:
    """The `groups` of load numbers as sources along x, and the distinct profiles across y."""
    profiles: dict[Profile, int] = {}
    rows = []
    for group, numbers in enumerate(groups):
        for number in numbers:
            along, across, force = _footprint(plate, case.loads[number])
            rows.append((*along, force, profiles.setdefault(across, len(profiles)), group))
    start, stop, size, profile, in_group = np.array(rows).T
    return Sources(start, stop, size, profile.astype(int), in_group.astype(int)), list(profiles)


def plate_receivers(plate: Plate, probes: Sequence[Probe]) -> tuple[Receivers, list[ProbeLine]]:
    """Probes as receivers along x, and the distinct lines that they lie on."""
    lines: dict[ProbeLine, int] = {}
    x, y = np.array([probe.point for probe in probes]).T
    line = []
    for probe, place in zip(probes, y.clip(0, plate.width).tolist(), strict=True):
        quantity = "displacement" if probe.quantity in MOTIONS else probe.quantity
        line.append(lines.setdefault(ProbeLine(place, quantity, probe.component), len(lines)))
    odd = np.array([probe.component == "xy" for probe in probes])
    return Receivers(x, np.array(line), odd), list(lines)
