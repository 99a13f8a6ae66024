"""The table that brings in another program's model."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import StrictInt

from spectral.model.table import Table
from spectral.model.units import factor
from spectral.model.values import AnyCase


class Import(Table):
    """The keys of `[import]`: a Nastran deck or a SubDyn file, and how `load` is to read it.

    The `units` are those of length and force, with time in seconds.
    """

    _POSITIONAL = ("file",)

    file: str
    units: tuple[str, ...] | None = None
    subcase: StrictInt | None = None
    spc: StrictInt | None = None
    mpc: StrictInt | None = None
    skip: tuple[str, ...] = ()
    interface: Annotated[Literal["free", "rigid", "fixed"], AnyCase] | None = None
    finite_elements: bool = False

    def _faults(self) -> Iterator[tuple[str, str]]:
        if self.units is None:
            return
        form = 'are those of length and force, such as ["mm", "N"] or ["in", "lbf"]'
        if len(self.units) != 2:
            yield "units", form
            return
        try:
            deck_units(self)
        except ValueError as error:
            yield "units", f"{form}: {error}"


def deck_units(options: Import) -> tuple[float, float] | None:
    """The deck's unit of length in m and its unit of force in N, if `options` gives them."""
    units = options.units
    return (factor(units[0], "m"), factor(units[1], "N")) if units else None
