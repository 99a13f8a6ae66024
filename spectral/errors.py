"""What the package raises and warns with."""


class SpectralError(Exception):
    """A failure whose message is meant for the user, and needs no traceback."""


class InputError(SpectralError):
    """One or more faults in what the user gave. Each names its place and its cause."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)


class SpectralWarning(UserWarning):
    """A result that stands, with a reservation that the user should read."""


def explained(error: Exception) -> SpectralError:
    """Any error as one with a message for the user. The original is kept as its cause."""
    if isinstance(error, SpectralError):
        return error
    if isinstance(error, MemoryError):
        told = SpectralError(f"there is not enough memory. {error}".strip())
    elif isinstance(error, OSError):
        told = SpectralError(str(error))
    else:
        told = SpectralError(f"unexpected {type(error).__name__}: {error}")
    told.__cause__ = error
    return told
