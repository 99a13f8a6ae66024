"""Pydantic's errors, put in the words of the case file."""

import re
from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from spectral.model.faults import Fault, Path, TableError, listed, nearest
from spectral.model.remedies import advise

# The branches of a value that has several forms. Pydantic puts them in an error's path.
FORMS = {dict: "<table>", list: "<list>", object: "<one>"}
AT_THE_TOP = "at the top of the file, before any table"
BOUNDS = {"gt": "greater than", "ge": "at least", "lt": "less than", "le": "at most"}
NEEDED = {
    "string": "a name in quotes",
    "float": "a number",
    "finite": "a finite number",
    "int": "a whole number",
    "bool": "true or false",
    "tuple": "a list",
    "dict": "a table",
    "model": "a table",
    "is": "a Record",
}


def schema_faults(error: ValidationError, root: type[BaseModel]) -> list[Fault]:
    """One fault for each thing that is wrong in what was given for the table `root`."""
    faults, meant = [], set()
    details = error.errors(include_url=False)
    for detail in sorted(details, key=lambda detail: detail["type"] == "missing"):
        path, keys = _follow(detail["loc"], root)
        cause = detail.get("ctx", {}).get("error")
        if isinstance(cause, TableError):
            faults += [Fault(path + inner, text) for inner, text in cause.faults]
        elif detail["type"] == "extra_forbidden":
            key = str(path[-1])
            meant.add((*path[:-1], nearest(key, keys)))
            faults.append(Fault(path, "unknown key" + _key_hint(key, keys, root)))
        elif detail["type"] == "missing" and isinstance(path[-1], int):
            faults.append(Fault(path[:-1], f"has too few values: {len(detail['input'])}"))
        elif path not in meant:
            faults.append(Fault(path, str(cause or _cause(detail))))
    return faults


def _key_hint(key: str, keys: list[str], root: type[BaseModel]) -> str:
    if key in ("title", "dofs", "up", "accept") and key in root.model_fields:
        return f". Write {key} {AT_THE_TOP}"
    if key == "import" and "nodes" in keys and "members" in root.model_fields:
        return ". It belongs to a case file. In Python, give spectral.load an Import"
    return advise(key, keys)


def _follow(location: Path, root: type[BaseModel]) -> tuple[Path, list[str]]:
    """The path without pydantic's branch names, and the keys of the table where it ends."""
    path: list[str | int] = []
    owner, inside, named = root, [root], False
    for part in location:
        if part in FORMS.values():
            continue
        if len(inside) > 1 and not named:  # an analysis, and `part` is its type
            inside = [table for table in inside if table.model_fields["type"].default == part]
            continue
        path.append(part)
        if named or isinstance(part, int) or not inside:
            named = False
            continue
        owner = inside[0]
        field = owner.model_fields.get(part)
        annotation = field.annotation if field else None
        inside = list(_tables_in(annotation))
        named = getattr(annotation, "__origin__", None) is dict
    return tuple(path), list(owner.model_fields)


def _tables_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if inner := get_args(annotation):
        for each in inner:
            yield from _tables_in(each)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation


def _cause(detail: ErrorDetails) -> str:
    kind, value, context = detail["type"], detail["input"], detail.get("ctx", {})
    if kind == "missing":
        return "is missing"
    if kind == "literal_error":
        choices = re.findall("'(.*?)'", context["expected"])
        if isinstance(value, str):
            return f"unknown keyword {shown(value)}{advise(value, choices)}"
        return f"must be {listed(choices, 'or')}, not {shown(value)}"
    if kind == "too_long":
        return f"has too many values: it takes {context['max_length']:,}"
    if kind == "tuple_type" and isinstance(value, dict) and detail["loc"][-1] != "<list>":
        return "must be a list, not a table. A list of tables has [[double brackets]]"
    for bound, words in BOUNDS.items():
        if bound in context:
            return f"must be {words} {shown(context[bound])}, not {shown(value)}"
    needed = NEEDED.get(kind.partition("_")[0])
    return f"must be {needed}, not {shown(value)}" if needed else detail["msg"]


def shown(value: Any) -> str:
    """A value, briefly and as a case file writes it."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) and abs(value) < 10**18:
        return f"{value:,}"
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, str):
        return f'"{value[:80]}"'
    kinds = {dict: "a table", list: "a list", int: "a number so large"}
    return kinds.get(type(value), f"a {type(value).__name__}")
