"""A case's parameters, and the values that are written in terms of them."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from math import isclose, isfinite, tau
from typing import Any

from spectral.model.expressions import NAME, RESERVED, Amount, Origin, bare, evaluate
from spectral.model.faults import Fault, TableError, suggest, unsettled
from spectral.model.schema_faults import shown
from spectral.model.unit_names import GRAVITY, SECOND_MEANINGS, Unit
from spectral.model.units import convert, readings, scaled, si_name, split_value, to_si

GRAM_OR_GRAVITY = 'a lone "g" may be a gram or gravity here: write "gram" or "gn"'
#: The expressions in a case's values, each with the SI units that it is wanted in.
Uses = dict[str, list[str | None]]


def is_expression(value: Any) -> bool:
    """Whether `value` is text that starts with "="."""
    return isinstance(value, str) and value.lstrip().startswith("=")


class Parameters:
    """The `[parameters]` table, evaluated.

    `used` gathers the parameters that the case depends on, and `uses` the expressions on them.
    """

    def __init__(self, given: Mapping[str, Any]) -> None:
        self.given = given
        self.amounts: dict[str, Amount] = {}
        self.faults: list[Fault] = []
        self.used: set[str] = set()
        self.uses: Uses = {}
        self._failed: set[str] = set()
        self._sources: dict[str, set[str]] = {}
        self._open: list[str] = []
        for name in given:
            self._settle(name)
        self.used.clear()

    def amount(self, expression: str) -> Amount:
        """An expression's value, with what can be told of its unit."""
        return evaluate(expression, self._look_up)

    def value(self, expression: str, unit: str | None) -> float:
        """An expression's value, as one in the SI `unit`. With no unit, any will do."""
        amount = self.amount(expression)
        if unit not in self.uses.setdefault(expression, []):
            self.uses[expression].append(unit)
        if unit is None:
            return amount.value
        needed = readings(unit)[0]
        if amount.unit.dimension != needed.dimension:
            if amount.gram:
                raise ValueError(f"in a parameter, {GRAM_OR_GRAVITY}")
            weight = needed.mass and amount.unit.dimension == (needed * GRAVITY).dimension
            if (amount.certain and any(amount.unit.dimension)) or (
                weight and not amount.has_gravity
            ):
                convert((amount.unit,), needed, expression, unit)  # raises, and says why
        if needed.hertz and amount.unit.angle == 1:
            return scaled(amount.value, 1 / tau)
        return amount.value

    def unit(self, name: str) -> str | None:
        """The SI unit of a parameter, if that is known."""
        amount = self.amounts.get(name)
        if amount is None or amount.unit == Unit():
            return None
        return si_name(amount.unit) if amount.certain or amount.unit.angle else None

    def in_own_unit(self, name: str, value: Any) -> Any:
        """A parameter's new value in its old unit, so that expressions keep their meaning."""
        unit = self.unit(name)
        if isinstance(value, str) and not is_expression(value):
            value = in_unit(value, unit)
        return f"{value!r} {unit}" if unit and type(value) in (int, float) else value

    def _look_up(self, name: str) -> Amount:
        if name not in self.given:
            raise ValueError(f'unknown parameter "{name}"{suggest(name, self.given)}')
        if name in self._open:
            circle = " → ".join([*self._open[self._open.index(name) :], name])
            raise ValueError(f"parameters refer to each other in a circle: {circle}")
        self._settle(name)
        reached = self._sources[self._open[-1]] if self._open else self.used
        reached |= self._sources[name]
        if name in self._failed:
            raise unsettled()
        return self.amounts[name]

    def _settle(self, name: str) -> None:
        if name in self._sources:
            return
        self._sources[name] = {name}
        self._failed.add(name)
        self._open.append(name)
        try:
            self.amounts[name] = self._amount(name, self.given[name])
            self._failed.remove(name)
        except (ValueError, OverflowError) as error:
            cause = "" if isinstance(error, TableError) else str(error)
            self.faults.append(Fault(("parameters", name), cause))
        finally:
            self._open.pop()

    def _amount(self, name: str, value: Any) -> Amount:
        if name in RESERVED:
            raise ValueError("this name is taken by arithmetic: choose another")
        if not NAME.fullmatch(name):
            raise ValueError("a name is letters, digits and _, and does not start with a digit")
        if is_expression(value):
            return self.amount(value)
        if isinstance(value, str):
            return _with_any_unit(value)
        if type(value) not in (int, float) or not isfinite(value):
            raise ValueError(f"must be a finite number, not {shown(value)}")
        return bare(float(value))


def parameters_of(source: Mapping[str, Any]) -> Parameters:
    """A case's parameters, in which a lone "g" is gravity if it sizes a ground motion."""
    given, loads = source.get("parameters"), source.get("loads")
    parameters = Parameters(given if isinstance(given, dict) else {})
    if not any(amount.gram for amount in parameters.amounts.values()):
        return parameters
    for load in loads if isinstance(loads, list) else ():
        if isinstance(load, dict) and "ground" in load and is_expression(load.get("amplitude")):
            with suppress(ValueError):  # reported when the load is checked
                parameters = _with_gravity(parameters, load["amplitude"])
    return Parameters(parameters.given)


def _with_gravity(parameters: Parameters, acceleration: str) -> Parameters:
    """`parameters` with gravity for grams, where that makes the expression an acceleration."""
    parameters.used.clear()
    if parameters.amount(acceleration).unit.dimension == GRAVITY.dimension:
        return parameters
    given = dict(parameters.given)
    for name in parameters.used:
        if parameters.amounts[name].gram and not is_expression(given[name]):
            given[name] = f"{to_si(given[name], 'm/s^2')!r} m/s^2"
    changed = Parameters(given)
    fits = changed.amount(acceleration).unit.dimension == GRAVITY.dimension
    return changed if fits else parameters


def has_unit(value: Any, parameters: Parameters) -> bool:
    """Whether a valid value carries a dimension of its own, or takes one from parameters."""
    if isinstance(value, list):
        return any(has_unit(each, parameters) for each in value)
    if is_expression(value):
        return any(parameters.amount(value).unit.dimension)
    return isinstance(value, str) and bool(split_value(value)[1])


def in_unit(text: str, unit: str | None) -> float:
    """The value of `text` in the SI `unit`, or, with none, in the SI unit of its own kind."""
    if unit is not None:
        return to_si(text, unit)
    amount = _with_any_unit(text)
    if amount.gram:
        raise ValueError(GRAM_OR_GRAVITY)
    if amount.unit.angle and amount.unit.dimension == (0, 0, -1):
        raise ValueError(f'"{text}" could be wanted in Hz or in rad/s: give the parameter a unit')
    return amount.value


def written_unit(values: Iterable[Any], unit: str) -> tuple[str, float]:
    """The unit of the first of `values` that is written with one, and its size in the SI `unit`.

    With none, it is `unit` itself. That is "SI" if its kind is not known, and is then given as "".
    """
    for value in values:
        if isinstance(value, str) and not is_expression(value):
            with suppress(ValueError):
                if name := split_value(value)[1]:
                    return name, in_unit(f"1 {name}", None if unit == "SI" else unit)
    return "" if unit in ("SI", "1") else unit, 1.0


def _with_any_unit(text: str) -> Amount:
    number, name = split_value(text)
    if not name:
        return bare(scaled(number, 1))
    unit = readings(name)[0]
    rate = unit.dimension == (0, 0, -1)
    per_minute = rate and not unit.angle and isclose(unit.scale, 1 / 60)  # counts revolutions
    si = Unit(1.0, unit.length, unit.mass, unit.time, unit.angle, unit.hertz or int(per_minute))
    turns = rate and any(isclose(unit.scale, size * tau) for size in (1, 1 / 60, 1000 / 60))
    origin = Origin.REVOLUTIONS if turns or per_minute else Origin.NONE
    gram = name in SECOND_MEANINGS
    return Amount(scaled(number, unit.scale), si, certain=True, gram=gram, origin=origin)
