"""The `spectral` command."""

import gc
import os
import signal
import sys
from contextlib import suppress
from types import FrameType
from typing import NoReturn

from spectral.io.replace import discard_drafts

# Imports make many objects and no garbage, so collecting at Python's usual 700 only costs time.
COLLECT_EVERY = 500_000
SHOW_CURSOR = b"\x1b[?25h\n"


def main() -> NoReturn:
    """Set the process up for a short life, and run the command."""
    gc.set_threshold(COLLECT_EVERY)
    # The solver has threads of its own. BLAS's would only spin, and take time to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), _stop)

    from spectral.cli.app import invoke

    code = invoke(sys.argv[1:])
    gc.freeze()  # spares the last collection, which walks every object of every library
    sys.exit(code)


def _stop(number: int, frame: FrameType | None) -> None:
    """End at once. An exception could be swallowed by a callback, or wait on solver threads."""
    discard_drafts()
    with suppress(OSError):
        os.write(2, SHOW_CURSOR * os.isatty(2) + b"stopped\n")
    # Dying of the signal itself is what tells a shell's loop to stop too.
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    os._exit(128 + number)
