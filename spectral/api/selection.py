"""What a user picks by name: places along the axes of a result, and analyses of a case."""

import operator
from collections.abc import Iterable, Mapping, Sequence
from typing import SupportsIndex

import numpy as np

from spectral.errors import InputError
from spectral.io.labels import Index
from spectral.model import Case
from spectral.model.faults import suggest
from spectral.model.parameters import in_unit
from spectral.output import Output, Variable

#: A position from 0, a slice of positions, or a label: a name, or a value such as "20 mm".
Place = SupportsIndex | slice | str
# A value picks a label that it matches to the six digits with which labels are shown.
_SAME_VALUE = 5e-6


def positions(output: Output, places: Mapping[str, Place], axes: Sequence[str]) -> Index:
    """`places` along some of `axes`, with the position of each label."""
    index: dict[str, int | slice] = {}
    for axis, place in places.items():
        if axis not in axes:
            raise KeyError(f"there is no axis {axis!r}. The axes are: {', '.join(axes)}")
        if isinstance(place, str):
            index[axis] = _position(axis, output.variables[axis], place)
        elif isinstance(place, slice | SupportsIndex):
            index[axis] = place if isinstance(place, slice) else operator.index(place)
        else:
            raise TypeError(
                f"{axis}: give a position from 0, a slice, a name, or a value as text such as "
                f'"20 mm", not {place!r}'
            )
    return index


def _position(axis: str, labels: Variable, label: str) -> int:
    values = np.asarray(labels.values)
    if values.dtype.kind not in "fiu" or not values.size:
        names = [str(name) for name in values]
        if label not in names:
            raise KeyError(f"there is no {axis} {label!r}{suggest(label, names)}")
        return names.index(label)
    try:
        wanted = in_unit(label, None if labels.units in ("", "SI") else labels.units)
    except ValueError as error:
        raise KeyError(f"{axis}: {error}") from None
    nearest = int(np.argmin(abs(values - wanted)))
    if abs(values[nearest] - wanted) > _SAME_VALUE * abs(wanted) + 1e-14 * abs(values).max():
        unit = "" if labels.units in ("", "1", "SI") else f" {labels.units}"
        raise KeyError(
            f"there is no {axis} {label!r}. The nearest is {values[nearest]:.9g}{unit}, at "
            f"position {nearest}"
        )
    return nearest


def chosen_analyses(case: Case, names: Iterable[str] | None) -> list[str]:
    """The analyses that `names` asks for, in the case's order. None asks for all."""
    if names is None:
        return list(case.analyses)
    wanted = [names] if isinstance(names, str) else [str(name) for name in names]
    if not wanted:
        raise InputError("analyses: names no analysis. Leave it out to run them all")
    if unknown := [name for name in wanted if name not in case.analyses]:
        raise InputError(
            *(f'analyses: unknown analysis "{n}"{suggest(n, case.analyses)}' for n in unknown)
        )
    return [name for name in case.analyses if name in wanted]
