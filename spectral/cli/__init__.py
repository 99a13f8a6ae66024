"""The `spectral` command."""

import gc
import os
import signal
import sys
from contextlib import suppress
from types import FrameType
from typing import NoReturn

# Imports make many objects and no garbage, so collecting at Python's usual 700 only costs time.
COLLECT_EVERY = 500_000


def main() -> NoReturn:
    """Set the process up for a short life, and run the command."""
    gc.set_threshold(COLLECT_EVERY)
    # The solver has threads of its own. BLAS's would only spin, and take time to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), _stop)
    try:
        from spectral.cli.app import invoke

        code = invoke(sys.argv[1:])
    except Stopped as stop:
        with suppress(OSError):
            print("stopped", file=sys.stderr, flush=True)
        os._exit(128 + stop.args[0])  # drafts are gone by now: do not wait for solver threads
    gc.freeze()  # spares the last collection, which walks every object of every library
    sys.exit(code)


class Stopped(BaseException):
    """A signal, raised as an exception so that drafts are removed on the way out."""


def _stop(number: int, frame: FrameType | None) -> None:
    raise Stopped(number)
