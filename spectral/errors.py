"""What the package raises and warns with."""

import os
import traceback
from itertools import takewhile
from pathlib import Path


class SpectralError(Exception):
    """A failure whose message is meant for the user, and needs no traceback."""


class InputError(SpectralError):
    """One or more faults in what the user gave. Each names its place and its cause."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)

    def _render_traceback_(self) -> list[str]:
        """What IPython and notebooks show: only the user's own line, and the faults."""
        if os.environ.get("SPECTRAL_DEBUG"):
            return "".join(traceback.format_exception(self)).splitlines()
        package = Path(__file__).parent
        frames = traceback.extract_tb(self.__traceback__)
        own = list(takewhile(lambda frame: package not in Path(frame.filename).parents, frames))
        lines = [f"Line {frame.lineno}: {frame.line}" for frame in own[-1:]]
        return [*lines, *(f"InputError: {fault}" for fault in self.faults)]


class SpectralWarning(UserWarning):
    """A result was computed, but there is a doubt about it that the user should read."""


def explained(error: Exception) -> SpectralError:
    """Any error as one with a message for the user. The original is kept as its cause."""
    if isinstance(error, SpectralError):
        return error
    if isinstance(error, MemoryError):
        failure = SpectralError(f"there is not enough memory. {error}".strip())
    elif isinstance(error, OSError):
        failure = SpectralError(str(error))
    else:
        failure = SpectralError(f"unexpected {type(error).__name__}: {error}")
    failure.__cause__ = error
    return failure
