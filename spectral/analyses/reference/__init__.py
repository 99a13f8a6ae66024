"""The closed form that an analysis names, set beside its results."""

from spectral.analyses.reference.compare import add_reference, check_reference

__all__ = ["add_reference", "check_reference"]
