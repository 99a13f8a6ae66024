"""Writes spectral/api/signatures.pyi from the fields of the tables. `make signatures` runs it."""

import subprocess
import sys
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Literal, Union, get_args, get_origin

from spectral import model
from spectral.model.table import Table

STUB = Path(model.__file__).parent.parent / "api" / "signatures.pyi"
PUBLIC = {name: getattr(model, name) for name in sorted(model.__all__)}
TABLES = {each: name for name, each in PUBLIC.items() if issubclass(each, Table)}
SCALARS = {float: "_Number", int: "_Count", str: "_Text", bool: "bool", NoneType: "None"}
OPENING = """\
# What each table's constructor takes. `make signatures` writes this file from the fields.
# mypy: disable-error-code="assignment"

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from spectral import model

_Number: TypeAlias = float | np.floating[Any] | np.integer[Any] | str
_Count: TypeAlias = int | np.integer[Any] | str
_Text: TypeAlias = str | int

def __getattr__(name: str) -> Any: ...

"""


def taken(annotation):
    """The types that a constructor turns into a value of the type `annotation`."""
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return taken(inner[0])
    if origin is Literal:
        return [f"Literal[{', '.join(map(repr, inner))}]"]
    if origin in (Union, UnionType):
        return list(dict.fromkeys(each for part in inner for each in taken(part)))
    if origin is dict:
        return [f"Mapping[Any, {' | '.join(taken(inner[1]))}]"]
    if origin in (tuple, list):
        items = dict.fromkeys(each for part in inner if part is not ... for each in taken(part))
        numeric = items.keys() & {"_Number", "_Count", "NDArray[Any]"}
        return [f"Sequence[{' | '.join(items)}]", *["NDArray[Any]"] * bool(numeric)]
    if annotation in TABLES:
        return [f"model.{TABLES[annotation]}", "Mapping[str, Any]"]
    return [SCALARS.get(annotation, "Any")]


def held(annotation):
    """The type of a field, in which each table is the stub's own class."""
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return held(inner[0])
    if origin is Literal:
        return taken(annotation)[0]
    if origin in (Union, UnionType):
        return " | ".join(map(held, inner))
    if origin in (tuple, list, dict):
        return f"{origin.__name__}[{', '.join(map(held, inner))}]"
    plain = {...: "...", NoneType: "None"} | {
        kind: kind.__name__ for kind in (float, int, str, bool)
    }
    return (TABLES | plain).get(annotation, "Any")


def declaration(name, table):
    if table not in TABLES:
        return f"{name} = model.{name}\n"
    lines, keys = [f"class {name}(model.{name}):"], {}
    for key, field in table.model_fields.items():
        hint = " | ".join(["PathLike[str]"] * (key == "file") + taken(field.annotation))
        keys[key] = f"{key}: {hint}{'' if field.is_required() else ' = ...'}"
        if "model." in hint:
            lines.append(f"    {key}: {held(field.annotation)}")
    arguments = [*(keys.pop(key) for key in table._POSITIONAL), *["*"] * bool(keys), *keys.values()]
    return "\n".join([*lines, f"    def __init__(self, {', '.join(arguments)}) -> None: ...\n"])


def stub():
    """The text of the stub, before it is formatted."""
    return OPENING + "".join(declaration(name, table) for name, table in PUBLIC.items())


if __name__ == "__main__":
    STUB.write_text(stub(), "utf-8")
    subprocess.run([sys.executable, "-m", "ruff", "format", "--quiet", STUB], check=True)
