"""Errors as the user is told them."""

from spectral.errors import SpectralError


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
