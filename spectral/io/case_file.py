"""Case files: TOML to a validated case, and back."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from spectral.errors import InputError
from spectral.io.files import read_bytes
from spectral.io.text import decode
from spectral.model import Case, limits

# Stands where the file of a record from Python would be. The archive holds its samples.
NO_FILE = "(a record from Python)"

QUOTED = re.compile(r'"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:\\.|[^"\\\n])*"|\'[^\'\n]*\'|#.*')
ODD_SPACE = re.compile("[\xa0\u2000-\u200b\u202f\u3000\ufeff]")

# What a line that is not TOML may look like once its quoted text is taken out, and the remedy.
SLIPS = (
    (r"[“”„‘’«»]", 'use straight quotes, "like these"'),
    (r"=\s*[+-]?\d+,\d", "write a decimal point, and no commas in a number"),
    (r"(?<![\w.])\.\d|\d\.(?!\d)", "a decimal point needs a digit on each side, as in 0.5 or 5.0"),
    (r"[−–]", "write a minus sign as -"),
    (r"=\s*(True|False|TRUE|FALSE)\b", "write true or false in lower case"),
    (r"\d[dD][+-]?\d", "write the exponent with e"),
    (r"=.*\d\s*(?![eE][+-]?\d)([^\W\d]|[%°])", 'a value with a unit goes in quotes: "2 mm"'),
    (r"[=\[,]\s*=|=.*[\w)]\s*[*/^]\s*[\w(]", 'arithmetic goes in quotes: "=2 * span"'),
    (r"=\s*\[?\s*[^\W\d]", "a name or keyword goes in quotes"),
    (r"^\s*(//|;|%|!)", "a comment starts with #"),
    (r"^\s*\[?[^=]*[^\x00-\x7f][^=]*(=|\])", "a name with accents or symbols goes in quotes"),
    (r"^\s*\w+\s*:", "write = between a key and its value"),
)


def read_text(path: str | Path) -> str:
    """The text of a case file, which may come through a pipe."""
    return decode(read_bytes(Path(path), str(path), limits.CASE_FILE_BYTES, pipes=True), str(path))


def parse_case(text: str, name: str) -> Case:
    """The case that `text` describes. Each fault starts with `name`."""
    with faults_in(name):
        tables = parse_toml(text)
    return case_of(tables, name)


@contextmanager
def faults_in(name: str) -> Iterator[None]:
    """Start each fault that the block raises with the `name` of its file."""
    try:
        yield
    except InputError as error:
        raise InputError(*(f"{name}: {fault}" for fault in error.faults)) from None
    except RecursionError:
        raise InputError(f"{name}: lists or tables are nested too deeply") from None


def case_of(tables: dict[str, Any], name: str) -> Case:
    """The case that has these tables. Each fault starts with `name`."""
    with faults_in(name):
        case = Case(**tables)
    if not case.nodes and case.plate is None:
        raise InputError(f"{name}: describes no structure: it has neither [nodes] nor a [plate]")
    return case


def dump_case(case: Case) -> str:
    """The case as TOML, with its units and expressions. `with_records` puts its records back."""
    import tomli_w

    source = case.as_given()
    for load in source.get("loads", ()):
        if load.get("signal", {}).pop("record", None) is not None:
            load["signal"].setdefault("file", NO_FILE)
    return tomli_w.dumps(_with_lists(source))


def _with_lists(value: Any) -> Any:
    """`value` with lists in place of arrays and sparse matrices."""
    if isinstance(value, dict):
        return {key: _with_lists(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_with_lists(each) for each in value]
    array = value.toarray() if hasattr(value, "toarray") else value
    return array.tolist() if hasattr(array, "tolist") else value


def parse_toml(text: str) -> dict[str, Any]:
    """The tables in a text. A fault names its line, and the likely slip."""
    try:
        return tomllib.loads(_plain_spaces(text))
    except ValueError as error:
        raise InputError(_syntax_fault(str(error), text)) from None


def _plain_spaces(text: str) -> str:
    """`text` without the invisible spaces that pasting brings, except inside quotes."""
    if not ODD_SPACE.search(text):
        return text
    return re.sub(f"({QUOTED.pattern})|{ODD_SPACE.pattern}", lambda found: found[1] or " ", text)


def _syntax_fault(message: str, text: str) -> str:
    found = re.fullmatch(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", message, re.S)
    if not found:
        return f"is not valid TOML: {message}"
    lines = text.split("\n")
    number = int(found[2]) if found[2] else text.rstrip().count("\n") + 1
    line = "".join(c if c.isprintable() else " " for c in lines[number - 1][:200]).strip()
    cause = found[1][:1].lower() + found[1][1:]
    hint = _hint(cause, line)
    return f"line {number}: not valid TOML ({cause}): {line}" + (
        f"\n  Hint: {hint}" if hint else ""
    )


def _hint(cause: str, line: str) -> str | None:
    if "twice" in cause or "overwrite" in cause:
        return "a name is given only once. Each entry of a list has [[double brackets]]"
    if "\\" in line and re.search("escape|hex|unicode", cause, re.I):
        return "write a path with / or put it in 'single quotes'"
    bare = QUOTED.sub('""', line)
    return next((hint for pattern, hint in SLIPS if re.search(pattern, bare)), None)
