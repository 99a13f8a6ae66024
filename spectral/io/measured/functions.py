"""Measured curves from the functions of a universal file."""

from dataclasses import replace

import numpy as np

from spectral.errors import InputError
from spectral.io.curves import KINDS, Curve
from spectral.io.measured.quantities import history_curve, identify, understand
from spectral.io.records.columns import Choice
from spectral.io.records.formats.dataset58 import (
    ABSOLUTE,
    FREQUENCY,
    GENERAL,
    RELATIVE,
    TRANSMISSIBILITY,
    Function,
)
from spectral.io.records.history import choose_history
from spectral.warning_names import named

# General, frequency response, transmissibility and spectrum: those that are linear in the response.
LINEAR_TYPES = (0, 4, 5, 12)
RATIO_TYPES = (4, 5)


def function_curve(function: Function, unit: str | None, warnings: list[str]) -> Curve:
    """One dataset 58 in SI, with its points. `unit` overrides the file's."""
    response, reference, note = function.end("rsp"), function.end("ref"), function.header["id4"]
    relative = note.endswith(RELATIVE) if note.endswith((RELATIVE, ABSOLUTE)) else None
    curve = _values(function, unit, warnings)
    return replace(curve, response=response, reference=reference, relative=relative)


def _values(function: Function, unit: str | None, warnings: list[str]) -> Curve:
    label, header = function.names[0] or f"function {function.number}", function.header
    if function.is_history:
        return history_curve(choose_history(function.history(), Choice()), label, unit, warnings)
    of_frequency = header["abscissa_spec_data_type"] in (0, GENERAL, FREQUENCY)
    if header["func_type"] not in LINEAR_TYPES or not of_frequency:
        raise InputError(
            f'{function.at(6)}: "{label}" (function type {header["func_type"]}) is neither a '
            "frequency response nor a time history"
        )
    over, place = function.axis("ordinate"), function.at(9)
    warnings += function.unit_warnings()
    like_ratio = header["func_type"] == TRANSMISSIBILITY
    name = "transmissibility" if like_ratio and not over.coded else over.label or label
    found = understand(unit or over.stated, name, place, warnings)
    per, scale = found.per, found.scale
    if not per and (under := function.axis("orddenom").stated):
        source = identify(under, function.at(10))
        per, scale = source.unit, scale / source.scale
    if not per and header["func_type"] in RATIO_TYPES:
        per, assumed = (
            (found.unit, "its response's unit was") if like_ratio else ("N", "newtons were")
        )
        warnings.append(
            named(
                "measured_unit_assumed",
                f'{function.at(10)}: "{label}" names no input, so {assumed} assumed.',
            )
        )
    if over.coded and over.coded != found.unit and not unit:
        warnings.append(
            named(
                "measured_unit_conflict",
                f'{place}: the data type of "{label}" is {KINDS.get(over.coded, over.coded)}, '
                f'but its unit "{over.unit}" is that of {KINDS[found.unit]}. The unit was '
                "trusted.",
            )
        )
    frequency, values = function.read()
    values = values if header["ord_data_type"] > 4 else np.abs(values.real)
    return Curve(label, "frequency", frequency, scale * values, found.unit, per)
