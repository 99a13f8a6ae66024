"""What the command prints. Results go to standard output, and all else to standard error."""

import os
import re
import sys
import traceback
from typing import TextIO

from spectral.errors import InputError, SpectralError

# Control characters in a name or a title would be commands to the terminal.
CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def say(text: str) -> None:
    """Print a result."""
    _write(text, sys.stdout)


def remark(text: str) -> None:
    """Print a note on standard error."""
    _write(text, sys.stderr)


def warn(warnings: list[str], place: str = "") -> None:
    """Print warnings, each after its `place`."""
    for warning in warnings:
        remark(f"warning: {place}{warning}")


def complain(error: SpectralError, place: str = "") -> None:
    """Print an error, with one line for each fault of the input."""
    if os.environ.get("SPECTRAL_DEBUG"):
        traceback.print_exception(error)
    for fault in error.faults if isinstance(error, InputError) else [str(error)]:
        remark(f"error: {place}{fault}")


def exit_code(errors: list[SpectralError]) -> int:
    """0 for no error, 2 when the input alone is at fault, and otherwise 1."""
    return min((2 if isinstance(error, InputError) else 1 for error in errors), default=0)


def printable(text: str) -> str:
    """`text` with its control characters escaped, so that a terminal does not act on them."""
    return CONTROLS.sub(lambda found: repr(found[0])[1:-1], text)


def _write(text: str, stream: TextIO) -> None:
    encoding = stream.encoding or "utf-8"
    text = printable(text).encode(encoding, "backslashreplace").decode(encoding)
    try:
        print(text, file=stream, flush=True)
    except OSError:  # the reader has gone, as after `| head`: the run still writes its archive
        with open(os.devnull, "w") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), stream.fileno())
