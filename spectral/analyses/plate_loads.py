"""A plate's loads and probes, split into what lies across the strip and what lies along it."""

from collections.abc import Iterator, Sequence

import numpy as np

from spectral.assembly.mesh import SAME_PLACE
from spectral.assembly.strip_spectra import Line, Profile, edge_at
from spectral.errors import InputError
from spectral.model import Case, Load, Plate, Probe
from spectral.model.probes import MOTIONS
from spectral.transforms.wavenumber_terms import Receivers, Sources


def _extent(plate: Plate, load: Load, number: int) -> tuple[tuple[float, float], Profile, float]:
    """From where to where a load acts along x and along y (m), and its whole force (N)."""
    corners = np.array(load.line or load.patch or (load.point, load.point))
    low, high = corners.min(axis=0), corners.max(axis=0)
    sides = high - low
    spread = sides > SAME_PLACE * plate.width
    if load.line and spread.all():
        raise InputError(
            f"loads[{number + 1}].line: runs at a slant, and a line load must lie along x or "
            "along y. Give it as a row of point loads."
        )
    force = load.amplitude
    if load.per_length is not None:
        force = load.per_length * np.hypot(*sides)
    elif load.pressure is not None:
        force = load.pressure * sides.prod()
    high = np.where(spread, high, low)
    across = np.clip([low[1], high[1]], 0, plate.width)
    return (low[0], high[0]), (float(across[0]), float(across[1])), force


def plate_sources(
    case: Case, plate: Plate, groups: list[list[int]]
) -> tuple[Sources, list[Profile]]:
    """The `groups` of load numbers as sources along x, and the distinct profiles across y."""
    profiles: dict[Profile, int] = {}
    rows = []
    for group, numbers in enumerate(groups):
        for number in numbers:
            along, across, force = _extent(plate, case.loads[number], number)
            rows.append((*along, force, profiles.setdefault(across, len(profiles)), group))
    start, stop, size, profile, member = np.array(rows).T
    return Sources(start, stop, size, profile.astype(int), member.astype(int)), list(profiles)


def plate_receivers(plate: Plate, probes: Sequence[Probe]) -> tuple[Receivers, list[Line]]:
    """Probes as receivers along x, and the distinct lines that they lie on."""
    lines: dict[Line, int] = {}
    x, y = np.array([probe.point for probe in probes]).T
    line = []
    for probe, place in zip(probes, y.clip(0, plate.width).tolist(), strict=True):
        quantity = "displacement" if probe.quantity in MOTIONS else probe.quantity
        line.append(lines.setdefault(Line(place, quantity, probe.component), len(lines)))
    odd = np.array([probe.component == "xy" for probe in probes])
    return Receivers(x, np.array(line), odd), list(lines)


def require_bounded(case: Case, plate: Plate) -> None:
    """Refuse probes of curvature that lie right under a point load."""
    if faults := list(_unbounded(case, plate)):
        raise InputError(*faults)


def _unbounded(case: Case, plate: Plate) -> Iterator[str]:
    near = SAME_PLACE * plate.width
    bending = [(i, probe) for i, probe in enumerate(case.probes, 1) if probe.component]
    for number, load in enumerate(case.loads, 1):
        if load.point is None or not load.amplitude:
            continue
        x, y = load.point
        at_end = plate.length is not None and min(x, plate.length - x) <= near
        if at_end or edge_at(plate, y) in ("simply-supported", "clamped"):
            continue  # the support takes the load
        for index, probe in bending:
            if abs(np.subtract(probe.point or (), load.point)).max() <= near:
                fault = "has no single value" if probe.component == "xy" else "is unbounded"
                yield (
                    f'probes[{index}]: the {probe.quantity} at "{probe.name}" {fault}, because '
                    f"it lies under the point load loads[{number}]. Move the probe, or spread "
                    "the load over the patch on which it really acts."
                )
