"""The properties of bars and beams, as cross-sections at places along an element."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, log
from typing import NamedTuple

import numpy as np

from spectral.arrays import Floats
from spectral.io.decks.nastran.bulk import Bulk
from spectral.io.decks.nastran.card import ROW, Card
from spectral.io.decks.nastran.library import LIBRARY, Profile, ShapeError
from spectral.model.faults import listed

# A taper becomes uniform steps, over each of which no property changes by more than this share.
_STEP_CHANGE, _FEW_STEPS, _MOST_STEPS = 0.05, 4, 32
_STATION_WORDS = ("YES", "YESA", "NO")


@dataclass
class Station:
    """A `profile` with its non-structural mass, `added_mass` (kg/m).

    That mass lies at `added_at` (y, z) in m from the shear centre, and has the polar inertia
    `added_inertia` (kg·m) about that place.
    """

    profile: Profile
    added_mass: float = 0.0
    added_at: tuple[float, float] = (0.0, 0.0)
    added_inertia: float = 0.0


class Property(NamedTuple):
    """A bar's or a beam's sections: uniform `steps`, between `cuts` from 0 to 1 along the element.

    `taper` has the two end sections if one tapered member can model it. `warps` says that it has a
    warping constant.
    """

    steps: list[Station]
    cuts: list[float]
    taper: tuple[Station, Station] | None = None
    warps: bool = False


def read_property(bulk: Bulk, card: Card) -> Property:
    """What a PBAR, PBARL, PBEAM or PBEAML says."""
    if card.name.endswith("L"):
        return _from_library(bulk, card)
    return _beam(bulk, card) if card.name == "PBEAM" else _bar(bulk, card)


def _bar(bulk: Bulk, card: Card) -> Property:
    card.ends_at(20, blank=[7])  # the last is MYSTRAN's CT, which only gives stresses
    area, fourth = bulk.length**2, bulk.length**4
    Iz, Iy, J = (
        card.non_negative(index, name) * fourth for index, name in enumerate(("I1", "I2", "J"), 3)
    )
    profile = Profile(
        card.non_negative(2, "A") * area, Iz, Iy, J, card.real(18, "I12", 0.0) * fourth
    )
    # A bar has no shear deformation unless it is asked for, and none with a product of inertia.
    if not profile.Iyz:
        profile.shear = (card.non_negative(16, "K1"), card.non_negative(17, "K2"))
    elif card.text(16) or card.text(17):
        bulk.deck.note("K1 and K2 of a PBAR with I12 have no effect, as in Nastran.")
    return Property(
        [Station(profile, card.non_negative(6, "NSM") * bulk.mass / bulk.length)], [0.0, 1.0]
    )


def _beam(bulk: Bulk, card: Card) -> Property:
    labels = ("A", "I1", "I2", "I12", "J", "NSM")
    first = [card.real(index, label, 0.0) for index, label in enumerate(labels, 2)]
    start = ROW if card.text(ROW) in _STATION_WORDS else 2 * ROW
    stations = []
    while (word := card.text(start)) in _STATION_WORDS:
        stations.append((card.real(start + 1, "X/XB"), _optional(card, start + 2, labels)))
        start += 2 * ROW if word == "YES" else ROW
    card.ends_at(start + 2 * ROW)
    shear = (card.non_negative(start, "K1", 1.0), card.non_negative(start + 1, "K2", 1.0))
    places, values = _filled(card, first, stations)
    if (values[:, [0, 1, 2, 4, 5]] < 0).any():
        raise card.fault("A, I1, I2, J and NSM must not be negative")
    if card.real(start + 2, "S1", 0.0) or card.real(start + 3, "S2", 0.0):
        raise card.fault("S1 and S2, the shear relief of a taper, are not read")

    def at_ends(index: int, later: int, label: str) -> tuple[float, float]:
        value = card.real(start + index, label, 0.0)
        return value, card.real(start + index + later, label, value)

    ends = [at_ends(4, 1, "NSI"), at_ends(8, 2, "M1"), at_ends(9, 2, "M2")]
    ends += [at_ends(12, 2, "N1"), at_ends(13, 2, "N2")]
    values = np.hstack([values, np.transpose([np.interp(places, (0, 1), pair) for pair in ends])])
    length, mass = bulk.length, bulk.mass
    values *= [length**2, *[length**4] * 4, mass / length, mass * length, *[length] * 4]

    def station(row: list[float]) -> Station:
        A, Iz, Iy, Iyz, J, added, inertia, added_y, added_z, y, z = row
        return Station(
            Profile(A, Iz, Iy, J, Iyz, shear, (y, z)), added, (added_y, added_z), inertia
        )

    return _stepped(bulk, places, values, station)._replace(warps=any(at_ends(6, 1, "CW")))


def _from_library(bulk: Bulk, card: Card) -> Property:
    card.ends_at(len(card.fields), blank=range(4, ROW))
    kind = card.text(3)
    if card.text(2) not in ("", "MSCBML0", "MSCBMLO") or kind not in LIBRARY:
        shape = f"{card.text(2)} {kind}".strip()[:30]
        raise card.fault(f'the shape "{shape}" is not read, only {listed(list(LIBRARY))}')
    count, turns, build = LIBRARY[kind]
    labels = [*(f"DIM{index + 1}" for index in range(count)), "NSM"]
    first = [
        card.non_negative(
            index, label, 0.0 if label == "NSM" or (kind, label) == ("TUBE", "DIM2") else None
        )
        for index, label in enumerate(labels, ROW)
    ]
    if card.name == "PBARL":
        card.ends_at(ROW + count + 1)
    stations = []
    for start in range(ROW + count + 1, len(card.fields), count + 3):
        if card.name == "PBEAML" and any(card.fields[start : start + count + 3]):
            if card.text(start) not in ("", *_STATION_WORDS):
                raise card.fault(f'SO must be YES or NO, not "{card.text(start)[:20]}"')
            place = card.real(start + 1, "X/XB", 1.0)
            stations.append((place, _optional(card, start + 2, labels)))
    places, values = _filled(card, first, stations)
    values *= [*[bulk.length] * count, bulk.mass / bulk.length]

    def station(row: list[float]) -> Station:
        try:
            if min(row) < 0 or not min(row[: 1 if kind == "TUBE" else -1]):
                raise ShapeError
            profile = build(*row[:-1])
        except ShapeError:
            raise card.fault(f"its dimensions make no {kind}: check their order") from None
        if card.name == "PBARL":  # a bar's grid points lie on its centroid, about which it twists
            profile.centroid = (0.0, 0.0)
        elif profile.centroid is None:
            raise card.fault(f"the shear centre of this {kind} is not known: give it as a PBEAM")
        profile.turns = turns
        return Station(profile, row[-1])

    ends = [station(row) for row in values.tolist()]
    if kind in ("ROD", "TUBE", "TUBE2", "BAR") and len(ends) == 2 and ends[0] != ends[1]:
        alike = ends[0].profile.shape["shape"] == ends[1].profile.shape["shape"]
        if alike and ends[0].added_mass == ends[1].added_mass:
            middle = station(values.mean(axis=0).tolist())
            return Property([middle], [0.0, 1.0], (ends[0], ends[1]))
    return _stepped(bulk, places, values, station)._replace(warps=True)


def _optional(card: Card, start: int, labels: Sequence[str]) -> list[float]:
    """The numbers of a station, with NaN for blanks."""
    return [card.real(index, label, np.nan) for index, label in enumerate(labels, start)]


def _filled(
    card: Card, first: list[float], stations: list[tuple[float, list[float]]]
) -> tuple[list[float], Floats]:
    """The places and the values (station, value) from end A to end B, with blanks filled in."""
    stations = sorted(stations or [(1.0, first)], key=lambda station: station[0])
    places = [0.0, *(place for place, _ in stations)]
    if places[-1] != 1 or min(np.diff(places)) <= 0:
        raise card.fault("the stations' X/XB must differ, lie above 0, and end at 1.0")
    values = np.array([first, *(row for _, row in stations)])
    values[-1] = np.where(np.isnan(values[-1]), first, values[-1])
    straight = values[0] + np.outer(places, values[-1] - values[0])
    return places, np.where(np.isnan(values), straight, values)


def _stepped(
    bulk: Bulk,
    places: list[float],
    values: Floats,
    station: Callable[[list[float]], Station],
) -> Property:
    """Uniform steps for `values` (station, value) that vary linearly between the stations.

    Each step takes the values at its middle.
    """
    if (values == values[0]).all():
        return Property([station(values[0].tolist())], [0.0, 1.0])
    steps, cuts = [], [0.0]
    for index, (before, after) in enumerate(pairwise(values)):
        count = _step_count(station(before.tolist()), station(after.tolist()))
        for share in (np.arange(count) + 0.5) / count:
            steps.append(station((before + share * (after - before)).tolist()))
        cuts += np.linspace(places[index], places[index + 1], count + 1)[1:].tolist()
    bulk.deck.note("A tapered beam is a row of uniform members, such as 7.1, 7.2 and so on.")
    return Property(steps, cuts)


def _step_count(first: Station, last: Station) -> int:
    """How many steps lie between two stations. Offsets and added mass need fewer."""
    pairs = [[getattr(s.profile, key) for s in (first, last)] for key in ("A", "Iy", "Iz", "J")]
    growth = max(log(max(*pair, 1e-300) / max(min(pair), 1e-300)) for pair in pairs)
    others = [[*(s.profile.centroid or ()), s.profile.Iyz, s.added_mass] for s in (first, last)]
    least = 1 if np.allclose(others[0], others[1], rtol=_STEP_CHANGE, atol=0) else _FEW_STEPS
    return max(ceil(min(growth / _STEP_CHANGE, _MOST_STEPS)), least)
