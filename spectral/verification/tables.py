"""Checks against the values that tables.toml quotes."""

import tomllib
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from math import tau
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spectral.verification.checks import Check, CheckKind, Comparison, Group, each_value
from spectral.verification.models import Model, Run, Tables

DATA = Path(__file__).with_suffix(".toml")
PER_HERTZ = {"Hz": 1.0, "rad/s": tau}
# The lists that a table may have, and what each adds to the name of a check.
COLUMNS = {"values": "", "real": ", real", "imag": ", imag."}


def table_groups() -> list[Group]:
    """One group for each table."""
    return [_group(table) for table in tomllib.loads(DATA.read_text("utf-8"))["table"]]


def _group(table: Tables) -> Group:
    model = Model(table["case"], table.get("tables", {}), table.get("each_member", {}))
    run, kind = Run(model, table["analysis"] | {"shapes": False}), CheckKind[table["kind"].upper()]
    if kind is CheckKind.COMPUTED:
        name = f"modes 1-{run.analysis['count']} ({table['unit']})"
        checks = [Check(name, partial(_compare_all, run, table), table["tolerance"])]
    else:
        checks = list(_printed_checks(run, table))
    return Group(kind, table["title"], " ".join(table["source"].split()), checks)


def _printed_checks(run: Run, table: Tables) -> Iterator[Check]:
    """A check for each number in print, to one unit in its last digit."""
    for column in filter(table.__contains__, COLUMNS):
        for mode, text in enumerate(table[column]):
            last_digit = 10.0 ** int(Decimal(text).as_tuple().exponent)
            judged = table.get("judged", True) and mode + 1 not in table.get("unjudged_modes", ())
            yield Check(
                f"mode {mode + 1}{COLUMNS[column]} ({table['unit']})",
                partial(_compare_one, run, table, column, mode),
                last_digit / abs(float(text)) if judged else None,
                quoted=text,
            )


def _results(run: Run, table: Tables) -> NDArray[Any]:
    """The eigenvalues, or the frequencies in the table's own unit."""
    if "real" in table:
        return np.asarray(run.output["eigenvalue"])
    per_hertz = tau * table["time_scale"] if "time_scale" in table else PER_HERTZ[table["unit"]]
    return np.asarray(per_hertz * run.output["frequency"])


def _compare_one(run: Run, table: Tables, column: str, mode: int) -> Comparison:
    result = _results(run, table)[mode]
    part = result.imag if column == "imag" else result.real
    return each_value(np.array([float(table[column][mode])]), np.array([part]))


def _compare_all(run: Run, table: Tables) -> Comparison:
    values = table.get("values") or np.array(table["real"]) + 1j * np.array(table["imag"])
    return each_value(np.array(values), _results(run, table))
