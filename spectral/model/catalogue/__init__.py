"""Rolled steel sections by their designations, such as "IPE 300" and "W12x26".

NOTICE credits the two tables. They are in our local axes, with `height` along y.
"""

import csv
import re
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from spectral.model.faults import listed

# Each table's unit of length, in m.
_TABLES = {"european.csv": 1e-3, "american.csv": 0.0254}
# The power of length in each column that is no dimension.
_POWERS = {"A": 2, "Iy": 4, "Iz": 4, "Iyz": 4, "J": 4, "Cw": 6, "offset_y": 1, "offset_z": 1}
_OTHER_SPELLINGS = {"UNP": "UPN", "INP": "IPN", "LNP": "L", "UKB": "UB", "UKC": "UC"}
# A mixed number such as 3-1/2, a fraction, or a decimal.
_NUMBER = re.compile(r"(?:(\d+)[- ]+)?(\d+)/([1-9]\d*)|(\d+[.,]?\d*|\.\d+)")
_LONGEST, _SUGGESTED = 60, 3


class RolledSection(NamedTuple):
    """A row of the tables in SI: the `sizes` of its `shape`, and the `properties` with fillets."""

    designation: str
    shape: str
    sizes: dict[str, float]
    properties: dict[str, float]


class _Key(NamedTuple):
    """What tells designations apart, however they are spelt: "HE 200 B" is ("HEB", (200,))."""

    series: str
    numbers: tuple[float, ...]


def _key(designation: str) -> _Key:
    if len(designation) > _LONGEST:
        return _Key("", ())
    text = re.sub(r"(?<=\d)\s*[X×*](?=\s*[\d.])", "_", designation.upper())
    numbers = tuple(
        float(decimal.replace(",", ".")) if decimal else int(whole or 0) + int(over) / int(under)
        for whole, over, under, decimal in _NUMBER.findall(text)
    )
    series = re.sub(r"[\s_-]", "", _NUMBER.sub("", text))
    series = _OTHER_SPELLINGS.get(series, series)
    if series in ("L", "SHS", "SHSCF") and len(numbers) == 2:
        numbers = (numbers[0], *numbers)  # equal sides may be named once
    return _Key(series, numbers)


@cache
def catalogue() -> dict[_Key, RolledSection]:
    """Every rolled section. The result is shared: do not change it."""
    found = {}
    for table, unit in _TABLES.items():
        text = files(__name__).joinpath(table).read_text(encoding="utf-8")
        for row in csv.DictReader(text.splitlines()):
            designation, shape = row.pop("designation"), row.pop("shape")
            sizes = {k: float(v) * unit ** _POWERS.get(k, 1) for k, v in row.items() if v}
            properties = {key: sizes.pop(key) for key in _POWERS if key in sizes}
            found[_key(designation)] = RolledSection(designation, shape, sizes, properties)
    return found


def rolled_section(designation: str) -> RolledSection | None:
    """The section so named, in any letter case and spacing, or None."""
    return catalogue().get(_key(designation))


def nearest_sizes(designation: str) -> str:
    """A sentence to follow "unknown ...", with the nearest sizes of that series, if it is one."""
    series, numbers = _key(designation)

    def distance(key: _Key) -> list[float]:
        pairs = zip(key.numbers, numbers, strict=False)
        return [abs(len(key.numbers) - len(numbers)), *(abs(a - b) / (a + b) for a, b in pairs)]

    # "HE 200" lacks its last letter, and "Pipe 3" its weight.
    keys = [key for key in catalogue() if key.series == series] or [
        key for key in catalogue() if series and key.series.startswith(series)
    ]
    if not (keys and numbers):
        return ""
    names = [f'"{catalogue()[key].designation}"' for key in sorted(keys, key=distance)[:_SUGGESTED]]
    return f". The nearest rolled sections are {listed(names)}"


def known_series() -> str:
    """A sentence to follow "unknown ...", with every series in the tables."""
    series = dict.fromkeys(re.split(r"[\s\d]", row.designation)[0] for row in catalogue().values())
    return f'. Write it as "IPE 300" or "W12x26". The series are {listed(list(series))}'
