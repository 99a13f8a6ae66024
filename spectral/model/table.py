"""The base of every table in a case."""

import os
import reprlib
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import chain, repeat
from operator import is_
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self, get_args, get_origin

import numpy as np
from pydantic import BaseModel, ConfigDict, PrivateAttr, ValidationError, model_validator

from spectral.model import limits
from spectral.model.faults import Fault, TableError, listed, refusal
from spectral.model.schema_faults import schema_faults

SCALARS = {str, float, int, bool}
SMALL_ARRAY = 16


class Table(BaseModel):
    """One table of a case: validated and in SI. Only its dicts can be changed in place.

    A table that holds an expression keeps its values as given, until a `Case` supplies the
    parameters and makes a validated copy.
    """

    # Slots and not fields, so that a changed copy does not inherit a source that is out of date.
    # A table that the user built has its keys as `_given`, and a `_snapshot` of the values that
    # they gave. A copy has the `_original` that it descends from.
    __slots__ = ("_given", "_original", "_snapshot")
    if TYPE_CHECKING:
        _given: dict[str, Any] = PrivateAttr()
        _snapshot: dict[str, Any] = PrivateAttr()

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    #: The keys that the constructor also takes by position.
    _POSITIONAL: ClassVar[tuple[str, ...]] = ()

    def __init__(self, /, *values: Any, **data: Any) -> None:
        name, keys = type(self).__name__, self._POSITIONAL
        if len(values) > len(keys):
            takes = f"only {listed(keys)} by position" if keys else "its keys by name"
            raise TypeError(f"{name} takes {takes}")
        if twice := [key for key in keys[: len(values)] if key in data]:
            raise TypeError(f"{name} got {listed(twice)} both by position and by name")
        data = dict(zip(keys, values, strict=False)) | data
        source = plain(data)
        try:
            self.__pydantic_validator__.validate_python(source, self_instance=self)
        except ValidationError as error:
            faults = schema_faults(error, type(self))
            if any(fault.cause for fault in faults):
                raise refusal(faults, source, name) from None
            self.__setstate__(self.model_construct(**data).__getstate__())
        self._remember(source)

    # Without this mark, pydantic would call __init__ for every table inside another.
    __init__.__pydantic_base_init__ = True  # type: ignore[attr-defined]

    def __repr__(self) -> str:
        """The keys that were given, with their values in SI. Long values are cut short."""
        keys = (f"{key}={_brief(value)}" for key, value in _entries(self).items() if key != "type")
        return f"{type(self).__name__}({', '.join(keys)})"

    def __str__(self) -> str:
        return repr(self)

    def __copy__(self) -> Self:
        copy = super().__copy__()
        object.__setattr__(copy, "_original", _original(self))
        return copy

    def _remember(self, given: dict[str, Any]) -> None:
        """Keep `given`, the keys with their units and expressions, as the source of the present
        values.
        """
        object.__setattr__(self, "_given", given)
        object.__setattr__(self, "_snapshot", detached(_entries(self)))

    def _is_edited(self) -> bool:
        """Whether a dict in the table has changed since `_remember`."""
        return not _unchanged(_entries(self), self._snapshot)

    def _wording(self) -> dict[str, Any]:
        """The keys as they were given, with the edits since. It is shared: do not change it."""
        given: dict[str, Any] | None = getattr(self, "_given", None)
        if given is None:
            return dict(plain(_entries(self)))
        if not self._is_edited():
            return given
        before = self._snapshot
        return dict(_reworded(_entries(self), before, given, dict(_origins(before, given))))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if faults := [Fault((key,) if key else (), cause) for key, cause in self._faults()]:
            raise TableError(*faults)
        return self

    def _faults(self) -> Iterator[tuple[str, str]]:
        """Each key that does not go with the others, and why. No key means the whole table."""
        yield from ()

    def _keys(self) -> list[str]:
        """The keys that differ from their defaults."""
        fields, given = type(self).model_fields, sorted(self.model_fields_set)
        return [key for key in given if getattr(self, key) != fields[key].default]

    def _takes(
        self, kind: str, needed: Sequence[str], optional: Sequence[str]
    ) -> Iterator[tuple[str, str]]:
        """Faults for the keys that a table of this `kind` lacks, or has no use for."""
        for key in needed:
            if getattr(self, key) is None:
                yield key, f"is missing: {kind} needs it"
        for key in self._keys():
            if key not in needed and key not in optional:
                yield key, f"does not belong to {kind}"


def _brief(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"<{' × '.join(map(str, value.shape))} array>"
    shortener = reprlib.Repr()
    shortener.maxstring, shortener.maxother = 80, 200
    return shortener.repr(value)


def plain(value: Any) -> Any:
    """A private copy of `value` in the types that TOML has. Matrices and records stay whole."""
    if type(value) in SCALARS:
        return value
    if isinstance(value, list | tuple):
        return [each if type(each) in SCALARS else plain(each) for each in value]
    if isinstance(value, dict | Mapping):
        return {
            str(key): each if type(each) in SCALARS else plain(each)
            for key, each in value.items()
            if each is not None
        }
    if isinstance(value, Table):
        return _with_type(value, value._wording())
    return _plain_array(value)


def detached(value: Any) -> Any:
    """`value` with copies of all that can be edited in place. The rest is shared."""
    if type(value) in SCALARS:
        return value
    if isinstance(value, dict):
        return {key: detached(each) for key, each in value.items()}
    if isinstance(value, tuple) and SCALARS.issuperset(map(type, value)):
        return value
    if isinstance(value, list | tuple):
        items = [each if type(each) in SCALARS else detached(each) for each in value]
        if isinstance(value, list):
            return items
        return value if all(map(is_, items, value)) else tuple(items)
    if isinstance(value, Table) and _has_dicts(type(value)):
        copies = {
            key: copy
            for key, each in vars(value).items()
            if each is not None and type(each) not in SCALARS
            if (copy := detached(each)) is not each
        }
        if copies:
            value = value.__copy__()
            vars(value).update(copies)
    return value


def _may_hold_dict(annotation: Any) -> bool:
    """Whether a value of this type may be, or may hold, a dict that can be edited in place."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        inner: Any = [field.annotation for field in annotation.model_fields.values()]
    else:
        inner = get_args(annotation)[: 1 if get_origin(annotation) is Annotated else None]
    return dict in (annotation, get_origin(annotation)) or any(map(_may_hold_dict, inner))


_has_dicts = cache(_may_hold_dict)


def _entries(table: Table) -> dict[str, Any]:
    """The values that were given, and the dicts that have been filled since."""
    given = table.model_fields_set
    return {k: v for k, v in vars(table).items() if k in given or (isinstance(v, dict) and v)}


def _original(value: Any) -> Any:
    """The table that `value` was copied from, or `value` itself."""
    return getattr(value, "_original", value) if isinstance(value, Table) else value


def _with_type(table: Table, wording: dict[str, Any]) -> dict[str, Any]:
    return wording | {"type": table.type} if hasattr(table, "type") else wording


def _unchanged(now: Any, before: Any) -> bool:
    """Whether `now` holds the very objects of its `detached` copy.

    An equal value that is assigned is an edit, since it takes the place of an expression.
    """
    if now is before:
        return True
    if type(now) is not type(before):
        return False
    if isinstance(now, Table):
        return _original(now) is _original(before) and _unchanged(vars(now), vars(before))
    if isinstance(now, dict):
        return list(now) == list(before) and all(map(_unchanged, now.values(), before.values()))
    if isinstance(now, list | tuple):
        # A tuple that is its own detached copy has been replaced.
        copied = isinstance(now, list) or not all(map(is_, now, before))
        return copied and len(now) == len(before) and all(map(_unchanged, now, before))
    return False


def _origins(value: Any, given: Any) -> Iterator[tuple[int, tuple[Any, Any]]]:
    """Each table and tuple in `value` by its identity, with the part of `given` that made it."""
    if isinstance(value, Table | tuple):
        yield id(_original(value)), (value, given)
    inside = vars(value) if isinstance(value, Table) else value
    if isinstance(inside, dict) and isinstance(given, dict):
        for key in inside.keys() & given.keys():
            yield from _origins(inside[key], given[key])
    elif isinstance(inside, list | tuple) and isinstance(given, list):
        for pair in zip(inside, given, strict=False):
            yield from _origins(*pair)


def _reworded(now: Any, before: Any, given: Any, origins: dict[int, tuple[Any, Any]]) -> Any:
    """`now` in plain types, with the units and expressions of whatever is left of `before`.

    `given` is the wording of `before`. `origins` finds that of a table that was moved or copied.
    """
    if _lists_dicts(now) and _lists_dicts(before) and isinstance(given, list):
        earlier = chain(zip(before, given, strict=False), repeat((None, None)))
        return [_reworded(each, *next(earlier), origins) for each in now]
    if isinstance(now, Table | tuple) and _original(now) is not _original(before):
        before, given = origins.get(id(_original(now)), (None, None))
    if given is not None and _unchanged(now, before):
        return given
    if isinstance(now, Table) and given is not None:
        return _with_type(now, _reworded(_entries(now), vars(before), given, origins))
    if isinstance(now, list | tuple):
        return [_reworded(each, None, None, origins) for each in now]
    if not isinstance(now, dict):
        return plain(now)
    if not (isinstance(before, dict) and isinstance(given, dict)):
        before = given = {}
    return {
        str(key): _reworded(each, before.get(key), given.get(str(key)), origins)
        for key, each in now.items()
        if each is not None
    }


def _lists_dicts(value: Any) -> bool:
    """Whether `value` is a list of dicts, which can be traced only by their places in it."""
    return isinstance(value, list | tuple) and any(isinstance(each, dict) for each in value)


def _plain_array(value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "toarray"):
        return value.copy()
    if isinstance(value, range) and len(value) <= limits.FREQUENCIES:
        return list(value)
    # An array that knows its unit would lose it here, so it is left to be refused.
    if not hasattr(value, "__array__") or hasattr(value, "magnitude"):
        return value
    array = np.asarray(value)
    if array.ndim == 2 and array.size > SMALL_ARRAY:
        return read_only(array.copy()) if array.flags.writeable else array
    return plain(array.tolist()) if array.size <= limits.FREQUENCIES else array


def read_only(array: Any) -> Any:
    """`array`, locked against change."""
    array.flags.writeable = False
    return array
