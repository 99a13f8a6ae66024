"""Checks on the arguments of a closed form."""

from collections.abc import Collection
from math import inf

from spectral.errors import InputError


def require_positive(**values: float) -> None:
    """Refuse any value that is not finite and above zero."""
    for name, value in values.items():
        if not 0 < value < inf:
            raise InputError(f"{name} must be finite and above zero, not {value}.")


def require_within(low: float, high: float, **values: float) -> None:
    """Refuse any value outside `low` to `high`, both included."""
    for name, value in values.items():
        if not low <= value <= high:
            raise InputError(f"{name} must lie from {low:g} to {high:g}, not at {value}.")


def require_among(choices: Collection[object], **values: object) -> None:
    """Refuse any value that is not one of `choices`."""
    for name, value in values.items():
        if value not in choices:
            listed = ", ".join(map(repr, choices))
            raise InputError(f"{name} must be one of {listed}, not {value!r}.")
