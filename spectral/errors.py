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
