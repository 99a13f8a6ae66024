"""What a measured curve is, told by its unit. Its label only serves when it has none."""

import re
from dataclasses import dataclass, replace

import numpy as np

from spectral.errors import InputError
from spectral.io.curves import INPUTS, KINDS, TRANSLATION_UNITS, Curve
from spectral.io.records.headings import motion_named, scale_to
from spectral.io.records.history import TimeSeries
from spectral.io.records.loading import split_scale
from spectral.warning_names import named

STRAINS = {"strain": 1.0, "microstrain": 1e-6, "ustrain": 1e-6, "ue": 1e-6, "με": 1e-6, "µε": 1e-6}
DECLARE = 'Say what the columns are, as in --columns "frequency, real (m/N), imag (m/N)"'
FRF_NAMES = re.compile("receptance|compliance|mobility|accelerance|inertance", re.IGNORECASE)
TRANSMISSIBILITY = re.compile("transmissib", re.IGNORECASE)
NO_UNITS = ("", "1", "-", "m/m", "mm/mm")


@dataclass(frozen=True)
class Quantity:
    """Values times `scale` are in the SI `unit` divided by `per`."""

    unit: str
    per: str
    scale: float


def parse_unit(text: str, place: str) -> Quantity:
    """The response, and any input, in a unit such as "(mm/s)/kN"."""
    try:
        size, unit = split_scale(text)
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None
    found = _as_ratio(unit) or _as_response(unit) or _by_dimension(unit)
    if not found:
        raise InputError(
            f'{place}: "{unit}" is not the unit of a motion, force, stress or strain, or of one '
            "per unit force. Say what the values are in with --unit"
        )
    return replace(found, scale=size * found.scale)


def _as_response(unit: str) -> Quantity | None:
    if unit.lower() in STRAINS:
        return Quantity("1", "", STRAINS[unit.lower()])
    if unit == "N m/m":
        return Quantity(unit, "", 1.0)
    # A rotation's unit names its angle: "1/s" is none.
    kinds = [kind for kind in KINDS if "rad" not in kind or re.search("(?i)rad|deg|°", unit)]
    return next((Quantity(k, "", scale) for k in kinds if (scale := scale_to(unit, k))), None)


def _as_ratio(unit: str) -> Quantity | None:
    for slash in reversed(list(re.finditer("/", unit))):
        over, under = (_bare(part) for part in (unit[: slash.start()], unit[slash.end() :]))
        for per in INPUTS:
            if (scale := scale_to(under, per)) and (response := _as_response(over)):
                return Quantity(response.unit, per, response.scale / scale)
    return None


def _bare(unit: str) -> str:
    return re.sub(r"^\(([^()]*)\)$", r"\1", unit.strip())


def _by_dimension(unit: str) -> Quantity | None:
    """For spellings such as "(1/N)*(m/s²)" and "1/kg"."""
    unit = re.sub(r"/\s*(k?N|lbf)[ *·.]?(s(?:\^?2|²)?)$", r"/(\1 \2)", unit)
    for motion in TRANSLATION_UNITS:
        if scale := scale_to(unit, f"({motion})/N"):
            return Quantity(motion, "N", scale)
    return None


def quantity_of(unit: str | None, label: str, place: str, warnings: list[str]) -> Quantity:
    """The quantity in `unit`, with a warning if `label` names another."""
    if TRANSMISSIBILITY.search(label) and (unit or "") in NO_UNITS:
        return Quantity("m/s^2", "m/s^2", 1.0)  # any two like motions have the same ratio
    motion = motion_named(label)
    if not unit:
        if not motion:
            raise InputError(f'{place}: "{label}" has no unit. Say what it is in with --unit')
        found = Quantity(motion, "N" if FRF_NAMES.search(label) else "", 1.0)
        warnings.append(
            named(
                "measured_unit_assumed",
                f'{place}: "{label}" has no unit, so {_spelt(found)} was assumed.',
            )
        )
        return found
    found = parse_unit(unit, place)
    if motion and motion != found.unit.replace("rad", "m"):
        warnings.append(
            named(
                "measured_unit_conflict",
                f'{place}: the label "{label}" suggests {KINDS[motion]}, but the unit "{unit}" '
                f"is that of {KINDS[found.unit]}. The unit was trusted.",
            )
        )
    return found


def _spelt(quantity: Quantity) -> str:
    return f"({quantity.unit})/{quantity.per}" if quantity.per else quantity.unit


def history_curve(history: TimeSeries, label: str, unit: str | None, warnings: list[str]) -> Curve:
    """A history in SI. It keeps its own times if they start near zero or lead up to a trigger."""
    warnings += history.warnings
    signal = history.signal
    advice = "" if signal.heading or signal.role else f". {DECLARE}"
    try:
        found = quantity_of(
            unit or signal.unit, signal.name or label, signal.header_place, warnings
        )
    except InputError as error:
        raise InputError(f"{error}{advice}") from None
    if found.per:
        raise InputError(
            f'{signal.header_place}: "{label}" is per unit input, but no column is known to hold '
            f"frequency. {DECLARE}"
        )
    start = history.start
    if not -history.time[-1] <= start <= 10 * np.diff(history.time).max():
        warnings.append(
            named(
                "measured_time_shifted",
                f"The measured times start at {start:.9g} s, which was moved to 0.",
            )
        )
        start = 0.0
    return Curve(label, "time", start + history.time, found.scale * history.values, found.unit)
