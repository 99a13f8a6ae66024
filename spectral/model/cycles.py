"""Warnings where cycles and radians could be confused, which would put a value out by 2π.

SI tells Hz from rad/s by name alone. A parameter in Hz enters an expression in cycles a second,
and one in rpm or rad/s in radians a second.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from math import isclose
from typing import Any

from spectral.model.expressions import Amount, Origin
from spectral.model.faults import Path, key_path
from spectral.model.parameters import Parameters, Uses, is_expression, parameters_of
from spectral.model.units import readings
from spectral.warning_names import named

RATE, TIME, NUMBER = (0, 0, -1), (0, 0, 1), (0, 0, 0)


def cycle_warnings(given: Mapping[str, Any], uses: Uses) -> list[str]:
    """Warnings about the expressions and the swept values of a valid case. `given` is its source,
    with units and expressions.
    """
    parameters, warnings = parameters_of(given), []
    if not uses:
        return []
    for path, text in _expressions(given, ()):
        # A value of no stated unit is an entry of a matrix, or else the value of a parameter.
        units = (unit for unit in uses.get(text, ()) if unit or path[0] == "matrices")
        for unit in units:
            if cause := _doubt(parameters.amount(text), unit, path[-1]):
                warnings.append(_warning(key_path(path, given), f'"{text}" {cause}'))
    for analysis, table in given.get("analyses", {}).items():
        for name, values in table.get("sweep", {}).items():
            ends = [values["start"], values["stop"]] if isinstance(values, dict) else values
            place = key_path(("analyses", analysis, "sweep", name), given)
            warnings += change_warnings(parameters, uses, name, ends, place)
    return list(dict.fromkeys(warnings))


def change_warnings(
    parameters: Parameters, uses: Uses, name: str, values: list[Any], place: str
) -> list[str]:
    """At most one warning, on the new `values` that the parameter `name` is to take."""
    old = parameters.amounts.get(name)
    if old is None:
        return []
    # The doubt is the same for all numbers in one unit.
    kinds = {str(value).lstrip("+-0123456789.e "): value for value in reversed(values) if value}
    for value in kinds.values():
        with suppress(ValueError, TypeError):  # a value that is refused needs no warning
            if cause := _change_doubt(parameters, uses, name, value):
                return [_warning(place, cause)]
    return []


def _change_doubt(parameters: Parameters, uses: Uses, name: str, value: Any) -> str | None:
    """Why a new `value` of the parameter `name` may be out by 2π, or None."""
    old, unit = parameters.amounts[name], parameters.unit(name)
    as_written = Parameters({**parameters.given, name: value})
    new = as_written.amounts.get(name)
    if new is None or is_expression(value):
        return None
    if new.unit.dimension != RATE:
        if Origin.REVOLUTIONS in old.origin and old.unit.dimension == RATE and not new.certain:
            return (
                f"the bare number {new.value:g} is read as {unit}, though the parameter is written "
                f'in revolutions. Give the unit: "{new.value:g} rpm" or "{new.value:g} {unit}"'
            )
        return None
    converted = Parameters({**parameters.given, name: parameters.in_own_unit(name, value)})
    read_as = f"{converted.amounts[name].value:.6g} {unit or 'with no unit'}"
    for text, needed in ((each, wanted) for each in uses for wanted in uses[each]):
        if not isclose(converted.value(text, needed), as_written.value(text, needed)):
            return (
                f'"{value}" is converted to {read_as}, but the same text under [parameters] would '
                f'enter "{text}" as {new.value:.6g}. Give it in the unit that the case has there'
            )
        if unit is None and needed and (cause := _doubt(as_written.amount(text), needed, "")):
            return f'with "{value}", "{text}" {cause}'
    return None


def _doubt(amount: Amount, unit: str | None, key: str | int) -> str | None:
    """Why `amount` may be out by a power of 2π, as the value of `key` in the SI `unit`."""
    found, origin = amount.unit, amount.origin
    if Origin.RADIANS_TIMES_PI in origin:
        return (
            "multiplies rpm or rad/s by π, but they enter an expression in rad/s already. Leave "
            "out the conversion, or give the parameter in Hz"
        )
    if Origin.PI in origin:
        return None
    needed = readings(unit or "kg")[0]
    if needed.hertz:
        if Origin.ROOT in origin and not (found.hertz or found.angle):
            return "is read in Hz, but a root such as sqrt(k / m) gives rad/s. Divide it by 2 * pi"
        return None
    if needed.dimension == NUMBER and found.hertz == -found.angle != 0:
        return "compares Hz with rpm or rad/s, which differ by 2π. Give both in one unit"
    if needed.dimension == TIME and key != "beta":
        if Origin.REVOLUTIONS in origin and found.angle < 0:
            return "divides by rpm, which enters in rad/s. One revolution takes 2 * pi / speed"
        return None
    # Inertia and damping go by radians. A modulus is often found from a wave speed, 2·L·f.
    by_radians = needed.mass or needed.dimension in (RATE, TIME, (1, 0, -2))
    if by_radians and unit != "Pa" and found.hertz and Origin.HERTZ_RATIO not in origin:
        return (
            "takes a parameter in Hz as cycles a second, with no π. If the formula is for rad/s, "
            "multiply the parameter by 2 * pi, or give it in rpm or rad/s"
        )
    return None


def _expressions(value: Any, path: Path) -> Iterator[tuple[Path, str]]:
    """Every expression in `value` that is outside `[parameters]`, with its path."""
    if isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            if isinstance(each, dict | list | str):
                yield from _expressions(each, (*path, key))
    elif is_expression(value) and path[0] != "parameters":
        yield path, value


def _warning(place: str, cause: str) -> str:
    return named("cycles_or_radians", f"{place}: {cause}.")
