"""A case as TOML that is laid out for reading: a node on a line, and the requests at the top."""

import json
import re
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

from spectral.model import Case

_FIRST = ("parameters", "analyses", "damping", "materials", "sections", "nodes", "supports")
_WIDTH = 100


def case_text(case: Case, remarks: Iterable[str]) -> str:
    """The text of a case with no records from Python, which begins with `remarks` as comments."""
    source = case.as_given()
    lines = [
        f"# {line}"
        for remark in remarks
        for line in textwrap.wrap(_printable(remark), _WIDTH - 2, subsequent_indent="  ")
    ]
    tables = [key for key in (*_FIRST, *source) if _is_table(source.get(key))]
    lines += ["", *_pairs({key: value for key, value in source.items() if key not in tables})]
    for key in dict.fromkeys(tables):
        value = source[key]
        if isinstance(value, list):
            headed = [(f"[[{key}]]", entry) for entry in value]
        elif key in ("analyses", "materials", "sections", "theories"):
            headed = [(f"[{key}.{_key(name)}]", entry) for name, entry in value.items()]
        else:
            headed = [(f"[{key}]", value)]
        for heading, entry in headed:
            lines += ["", heading, *_pairs(entry)]
    return "\n".join(lines) + "\n"


def _is_table(value: Any) -> bool:
    return bool(value) and isinstance(value[0] if isinstance(value, list) else value, dict)


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else " " for each in text)


def _pairs(table: dict[str, Any]) -> Iterator[str]:
    for key, value in table.items():
        line = f"{_key(key)} = {_value(value)}"
        if len(line) > _WIDTH and isinstance(value, list) and isinstance(value[0], list):
            line = "\n".join([f"{_key(key)} = [", *(f"  {_value(row)}," for row in value), "]"])
        yield line


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _value(key)


def _value(value: Any) -> str:
    if isinstance(value, float):
        short = f"{value:.15g}"
        if 1e6 <= abs(value) < 1e15 and len(short.rstrip("0")) < len(short) - 3:
            short = re.sub(r"\.?0*e\+0?", "e", f"{value:.14e}")
        return short if float(short) == value else repr(value)
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{_key(key)} = {_value(each)}' for key, each in value.items())} }}"
    # JSON writes text, whole numbers and truth values as TOML does.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
