"""The base of every table in a case."""

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from spectral.model import limits
from spectral.model.faults import Fault, TableError, refusal
from spectral.model.schema_faults import schema_faults

SCALARS = {str, float, int, bool}
SMALL_ARRAY = 16


class Table(BaseModel):
    """One table of a case: validated, immutable and in SI.

    A table that holds an expression keeps its values as given, until a `Case` supplies the
    parameters and makes a validated copy.
    """

    # A slot and not a field, so that a changed copy does not inherit a source that is out of date.
    __slots__ = ("_given",)

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    def __init__(self, /, **data: Any) -> None:
        source = plain(data)
        try:
            self.__pydantic_validator__.validate_python(source, self_instance=self)
        except ValidationError as error:
            faults = schema_faults(error, type(self))
            if any(fault.cause for fault in faults):
                raise refusal(faults, source, type(self).__name__) from None
            self.__setstate__(self.model_construct(**data).__getstate__())
        object.__setattr__(self, "_given", source)

    # Without this mark, pydantic would call __init__ for every table inside another.
    __init__.__pydantic_base_init__ = True  # type: ignore[attr-defined]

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
        given = getattr(value, "_given", None)
        if given is None:
            given = plain({key: each for key, each in value if key in value.model_fields_set})
        return given | {"type": value.type} if hasattr(value, "type") else given
    return _plain_array(value)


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
