"""A load's record in SI, with the line that says what was read."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from spectral.errors import InputError
from spectral.io.curves import KINDS, TRANSLATION_UNITS, derivative_order
from spectral.io.files import file_in
from spectral.io.records.calculus import derivative, derivative_warnings
from spectral.io.records.columns import Choice, Column, ColumnSet
from spectral.io.records.formats.universal import choose_function
from spectral.io.records.headings import motion_named, names_spectrum, scale_to
from spectral.io.records.history import choose_history
from spectral.io.records.opening import open_file
from spectral.model.loads import Load, amplitude_of
from spectral.model.signals import Record, Signal
from spectral.model.units import factor, split_value
from spectral.warning_names import named

PURE_NUMBERS = {"1": 1.0, "-": 1.0, "%": 0.01}
READING = re.compile(r"(?i)[mk]?v(olts?)?|counts?|lsb|bits?")
# An amplitude this large on a record that has a unit is more likely a conversion than a scaling.
SUSPECT_AMPLITUDE = 9.0


def load_record(
    load: Load, signal: Signal, folder: Path, amplitude_has_unit: bool
) -> tuple[Record, str, list[str]]:
    """The record in `signal.file`, in the load's SI unit, with its summary and its warnings."""
    name = signal.file or ""
    choice = Choice(signal.column, signal.step, signal.wrapped, signal.decimal)
    content = open_file(file_in(folder, name), name, choice)
    if not isinstance(content, ColumnSet):
        content = choose_function(content, signal.column).history()
        choice = replace(choice, column=None)
    history = choose_history(content, choice)
    column, warnings = history.signal, history.warnings
    unit = signal.unit or column.unit
    si_unit = _motion_to_convert(column, unit, load) if signal.convert else load.unit
    with np.errstate(over="ignore"):
        record = Record(history.time, _scale(column, signal.unit, si_unit) * history.values)
    origin = f"in {split_scale(unit)[1]}" if unit else "no unit"
    if order := derivative_order(si_unit, load.unit):
        if load.ground:
            warnings += derivative_warnings(record.time, record.values, order, name)
        record = Record(record.time, derivative(record.time, record.values, order))
        origin += ", differentiated" if order > 0 else ", integrated"
        origin += " twice" * (abs(order) == 2)
    if amplitude_has_unit and unit and unit not in PURE_NUMBERS and abs(amplitude_of(load)) != 1:
        raise InputError(
            f'{name}: the record is in "{unit}" and the amplitude has a unit too, which would '
            'count twice. Make the amplitude a plain factor, or say unit = "1" for the record'
        )
    warnings += [] if amplitude_has_unit else _unit_warnings(column, load, signal, si_unit)
    title = f'{name}, "{column.name}"' if column.name else name
    return record, f"{title}: {_summary(record, origin, load)}", warnings


def split_scale(unit: str) -> tuple[float, str]:
    """The number and the unit in a scaled unit such as "0.001 g". Most have no number."""
    if not re.match(r"[\d.]+(e[-+]?\d+)?\s+[^\s/*]", unit.strip(), re.IGNORECASE):
        return 1.0, unit.strip()
    return split_value(unit)


def _motion_in(unit: str | None) -> str | None:
    """The SI unit of the displacement, velocity or acceleration that `unit` measures."""
    try:
        name = split_scale(unit or "")[1]
    except ValueError:
        return None
    return next((motion for motion in TRANSLATION_UNITS if scale_to(name, motion)), None)


def _motion_to_convert(column: Column, unit: str | None, load: Load) -> str:
    """The SI unit of the motion in a record whose signal says `convert`."""
    if load.unit not in TRANSLATION_UNITS:
        raise InputError(f"convert: is for a ground motion, and this load is in {load.unit}")
    if not (motion := _motion_in(unit) or (not unit and motion_named(column.name))):
        raise InputError(
            f"{column.header_place}: convert needs to know whether this is a displacement, a "
            'velocity or an acceleration. Give its unit, as in unit = "cm/s"'
        )
    return motion


def _scale(column: Column, given: str | None, needed: str) -> float:
    """The factor to the SI unit `needed`, from the user's unit or else the file's."""
    unit = given or column.unit
    if not unit:
        motion = motion_named(column.name)
        if motion and motion != needed and (needed == "m/s^2" or motion != "m/s^2"):
            raise InputError(
                f'{column.header_place}: "{column.name}" has no unit, and by its name is no load '
                f"in {needed}. {_remedy(None, motion, needed)}"
            )
        return 1.0
    try:
        size, name = split_scale(unit)
        return size * (PURE_NUMBERS.get(name) or factor(name, needed))
    except ValueError as error:
        motion = _motion_in(unit)
        if given and not (motion and needed in TRANSLATION_UNITS):
            raise InputError(f"unit: {error}") from None
        place = "unit" if given else column.header_place
        raise InputError(f"{place}: {error}. {_remedy(unit, motion, needed)}") from None


def _remedy(unit: str | None, motion: str | None, needed: str) -> str:
    """Advice for a record of the wrong quantity, which a different `unit` would only mislabel."""
    if motion and needed in TRANSLATION_UNITS:
        rising = TRANSLATION_UNITS.index(needed) > TRANSLATION_UNITS.index(motion)
        return (
            f"Give the record of the {KINDS[needed]}, or say convert = true to "
            f"{'differentiate' if rising else 'integrate'} this one"
        )
    if unit and READING.fullmatch(unit):
        return (
            f'Give the calibration: if 1 {unit} stands for 2.5 {needed}, say unit = "2.5 {needed}"'
        )
    if motion or names_spectrum("", unit):
        return "Choose another column or file"
    return "Choose another column or file. If only the label is wrong, give the true one with unit"


def _unit_warnings(column: Column, load: Load, signal: Signal, si_unit: str) -> list[str]:
    """Doubts about the size of a record that was read in the SI unit `si_unit`."""
    unit, amplitude, warnings = signal.unit or column.unit, amplitude_of(load), []
    unstated = not signal.unit and (not unit or column.unit_assumed or unit in PURE_NUMBERS)
    if unstated and column.full_scale and (load.ground or amplitude == 1):
        text = (
            f"{signal.file}: the file has no unit, so its full scale was taken as 1 {si_unit}. "
            f'Say what it stands for, as in unit = "50 {si_unit}".'
        )
        warnings.append(named("record_unit_assumed", text))
    elif unstated and load.ground:
        spelt, example = ("m/s²", "g") if si_unit == "m/s^2" else (si_unit, f"c{si_unit}")
        text = (
            f"{signal.file}: no unit is given for this ground motion, so {spelt} was assumed. "
            f'If it is in {example}, say unit = "{example}".'
        )
        warnings.append(named("record_unit_assumed", text))
    stated = _motion_in(column.unit) if column.unit else motion_named(column.name)
    if signal.unit and load.ground and stated and stated != si_unit:
        text = (
            f"{column.header_place}: the file holds {KINDS[stated]}, which was read as "
            f'"{signal.unit}" all the same, as unit says. To differentiate it, give its true unit '
            "and say convert = true."
        )
        warnings.append(named("record_unit_conflict", text))
    if not unstated and unit not in PURE_NUMBERS and abs(amplitude) >= SUSPECT_AMPLITUDE:
        text = (
            f'{signal.file}: the record was converted from "{unit}" and is also multiplied by the '
            f"load's amplitude, {amplitude:.6g}. To apply it as it is, make the amplitude 1."
        )
        warnings.append(named("record_scaled_twice", text))
    return warnings


def _summary(record: Record, origin: str, load: Load) -> str:
    steps = np.diff(record.time)
    step = f"step {steps.mean():.6g} s"
    if np.ptp(steps) > 1e-6 * steps.mean():
        step = f"uneven step {steps.min():.4g} to {steps.max():.4g} s"
    index = int(np.argmax(np.abs(record.values)))
    peak, amplitude = record.values[index], amplitude_of(load)
    scaled = f", times the amplitude {amplitude:.6g}" if amplitude != 1 else ""
    return (
        f"{len(record.time)} samples, {step}, {origin}, "
        f"peak {peak:.6g} {load.unit} at {record.time[index]:.6g} s{scaled}"
    )
