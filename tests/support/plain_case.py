"""A case file as plain tables in SI, read with pint and none of the product."""

import re
import tomllib
from functools import cache

import pint

_SPELLINGS = {"m2": "m^2", "rpm": "1/minute", "g^2": "standard_gravity^2"}
_registry = cache(pint.UnitRegistry)


def _in_si(value, parameters):
    if isinstance(value, dict):
        return {k: v if k in ("name", "title") else _in_si(v, parameters) for k, v in value.items()}
    if isinstance(value, list):
        return [_in_si(each, parameters) for each in value]
    if not isinstance(value, str) or not re.match(r"=|-?\d", value):
        return value
    for ours, pints in _SPELLINGS.items():
        value = value.replace(ours, pints)
    found = _registry().parse_expression(value.removeprefix("="), **parameters)
    return float(_registry().Quantity(found).to_base_units().magnitude)


class PlainCase(dict):
    """The tables of the file at `path`, with any `parameters` in place of its own."""

    def __init__(self, path, **parameters):
        self.path, tables = path, tomllib.loads(path.read_text("utf-8"))
        tables["parameters"] = _in_si(tables.get("parameters", {}), {}) | parameters
        super().__init__(_in_si(tables, tables["parameters"]))

    def at(self, **parameters):
        return PlainCase(self.path, **{name: float(value) for name, value in parameters.items()})
