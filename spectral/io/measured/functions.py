"""Measured curves from the functions of a universal file."""

from dataclasses import replace

import numpy as np

from spectral.errors import InputError
from spectral.io.curves import KINDS, Curve
from spectral.io.measured.quantities import history_curve, parse_unit, quantity_of
from spectral.io.records.columns import Choice
from spectral.io.records.formats.dataset58 import Function
from spectral.io.records.history import choose_history
from spectral.io.universal_codes import (
    ABSOLUTE,
    RELATIVE,
    DataType,
    FunctionType,
)
from spectral.warning_names import named

RATIO_TYPES = (FunctionType.FREQUENCY_RESPONSE, FunctionType.TRANSMISSIBILITY)
# The functions that are linear in the response, as a power spectrum is not.
LINEAR_TYPES = (*RATIO_TYPES, FunctionType.GENERAL, FunctionType.SPECTRUM)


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
    if header["func_type"] not in LINEAR_TYPES or not function.may_be_over(DataType.FREQUENCY):
        raise InputError(
            f'{function.at(6)}: "{label}" (function type {header["func_type"]}) is neither a '
            "frequency response nor a time history"
        )
    numerator, place = function.axis("ordinate"), function.at(9)
    warnings += function.unit_warnings()
    like_ratio = header["func_type"] == FunctionType.TRANSMISSIBILITY
    name = "transmissibility" if like_ratio and not numerator.coded else numerator.label or label
    found = quantity_of(unit or numerator.stated, name, place, warnings)
    per, scale = found.per, found.scale
    if not per and (denominator := function.axis("orddenom").stated):
        source = parse_unit(denominator, function.at(10))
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
    if numerator.coded and numerator.coded != found.unit and not unit:
        warnings.append(
            named(
                "measured_unit_conflict",
                f'{place}: the data type of "{label}" is '
                f"{KINDS.get(numerator.coded, numerator.coded)}, "
                f'but its unit "{numerator.unit}" is that of {KINDS[found.unit]}. The unit was '
                "trusted.",
            )
        )
    frequency, values = function.read()
    values = values if function.is_complex else np.abs(values.real)
    return Curve(label, "frequency", frequency, scale * values, found.unit, per)
