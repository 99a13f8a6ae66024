"""The times of a record's samples."""

from collections.abc import Callable

import numpy as np

from spectral.arrays import Floats
from spectral.errors import InputError
from spectral.io.records.columns import Column
from spectral.model.units import factor
from spectral.warning_names import named

EVEN = 1e-4  # of a step: times this close to an even grid are on it
AGREES = 0.01  # the relative difference between two steps that are the same but for rounding
FEWEST_ROUNDED = 16  # samples, below which uneven times are not put down to rounding


def even_times(step: float, count: int) -> Floats:
    """`count` times from 0."""
    return float(f"{step:.12g}") * np.arange(count, dtype=float)


def require_same_step(given: float | None, found: float, place: str) -> None:
    """Refuse a `step` key that contradicts the file."""
    if given and abs(given / found - 1) > AGREES:
        raise InputError(
            f"{place}: the file's time step is {found:.6g} s, but step = {given:.6g} s. "
            "Leave step out: it is for files that give no times"
        )


def column_times(column: Column, count: int, step: float | None, warnings: list[str]) -> Floats:
    """The first `count` times in `column`, in s from the first. `step` is the user's key."""
    written = column.numbers()[:count]
    column.require_finite(written)
    certain = bool(column.unit) or column.is_clock
    _require_rising(written, column.at, repeats=step is not None)
    if step and not (certain and np.all(np.diff(written) > 0)):
        _warn_if_overridden(column, written, step, warnings)
        return even_times(step, count)
    if not certain:
        _check_seconds(column, written, warnings)
    try:
        scale = factor(column.unit, "s") if column.unit and not column.is_clock else 1.0
    except ValueError as error:
        if step:
            return even_times(step, count)
        raise InputError(
            f"{column.header_place}: in {column.title}, {error}. Mend the heading, or give step"
        ) from None
    time = _from_first(written, scale, column.at, warnings)
    require_same_step(step, time[-1] / (count - 1), column.at(1))
    return time


def _require_rising(time: Floats, at: Callable[[int], str], repeats: bool = False) -> None:
    """Report the first time that is earlier than the one before, or equal unless `repeats`."""
    steps = np.diff(time)
    if (steps < 0).any():
        index = int(np.argmax(steps < 0)) + 1
        raise InputError(
            f"{at(index)}: time runs backwards, from {time[index - 1]:.12g} to {time[index]:.12g}"
        )
    if not repeats and (steps == 0).any():
        index = int(np.argmax(steps == 0)) + 1
        raise InputError(
            f"{at(index)}: the time {time[index]:.12g} is repeated. If the samples are evenly "
            "spaced and their times were rounded, give step"
        )


def _from_first(
    written: Floats, scale: float, at: Callable[[int], str], warnings: list[str]
) -> Floats:
    """Rising times in s from the first, made even where only their rounding made them uneven."""
    time = written - written[0]
    if step := _even_step(written):
        return even_times(scale * step, len(time))
    steps = np.diff(time)
    usual = float(np.median(steps))
    jumps = np.flatnonzero(steps > 1.75 * usual)
    if jumps.size and np.mean(np.abs(steps / usual - 1) < 0.3) > 0.9:
        warnings.append(
            named(
                "record_gap",
                f"{at(int(jumps[0]) + 1)}: there is a gap of {scale * steps[jumps[0]]:.6g} s "
                f"where the usual step is {scale * usual:.6g} s ({jumps.size} in all). A line "
                "bridges it.",
            )
        )
    return np.asarray(scale * time)


def _even_step(written: Floats) -> float | None:
    time, index = written - written[0], np.arange(len(written))
    step = float(time[-1] / index[-1])
    noise = 2 * float(np.spacing(np.abs(written).max()))
    if np.abs(time - step * index).max() <= max(EVEN * step, noise):
        return _simplest(step, noise / index[-1])
    digit = _last_digit(time, noise)
    if len(time) < FEWEST_ROUNDED or digit > step / 3:
        return None
    step, start = np.polyfit(index, time, 1)
    return step if np.abs(time - start - step * index).max() <= 0.65 * digit else None


def _simplest(value: float, slack: float) -> float:
    """The number with the fewest digits within `slack` of `value`."""
    rounded = (float(f"{value:.{digits}e}") for digits in range(17))
    return next(number for number in rounded if abs(number - value) <= slack)


def _last_digit(time: Floats, noise: float) -> float:
    """The power of ten to which the times were rounded, or 0."""
    for digit in 10.0 ** np.arange(0, -10, -1):
        if np.abs(time - digit * np.round(time / digit)).max() <= max(noise, 1e-6 * digit):
            return float(digit)
    return 0.0


def _check_seconds(column: Column, written: Floats, warnings: list[str]) -> None:
    """Times with no unit are in seconds, unless they look like something else."""
    step = float(np.median(np.diff(written)))
    spreadsheet_days = 35_000 < written[0] < 60_000 and step < 2e-5
    if written[0] > 1e11 or spreadsheet_days:
        raise InputError(
            f"{column.at(0)}: {column.title} has no unit, and {column.cells[0]} is not likely to "
            'be in seconds. Put the unit in its heading, as in "Time (ms)", or give step'
        )
    if column.step and not 0.5 < step / column.step < 2:
        raise InputError(
            f"{column.at(0)}: {column.title} has no unit, and in seconds it does not fit the step "
            f"of {column.step:.6g} s in the header. Put the unit in its heading, or give step"
        )
    if step >= 0.5 and len(written) >= FEWEST_ROUNDED:
        warnings.append(
            named(
                "record_step_doubtful",
                f"{column.at(0)}: {column.title} has no unit, so seconds were assumed, which "
                f"makes the step {step:.6g} s. If that is wrong, give step.",
            )
        )


def _warn_if_overridden(column: Column, written: Floats, step: float, warnings: list[str]) -> None:
    """Say so when `step` replaces times that it does not fit in any usual unit."""
    index = np.arange(len(written))
    time = written - written[0]
    rounding = np.diff(time).max() if (np.diff(time) == 0).any() else 0.0
    rounding = rounding if time[-1] else 1.0  # all within one second of a clock
    for size in (1.0, 1e-3, 1e-6, 1e-9):
        if np.abs(time - step / size * index).max() <= rounding + step / size * 0.5:
            return
    warnings.append(
        named(
            "record_step_overridden",
            f"{column.at(0)}: the times in {column.title} do not fit step = {step:.6g} s, "
            "which was used in their place.",
        )
    )
