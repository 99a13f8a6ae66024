"""The loads of a model, grouped by load case as every drawing shows them."""

from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import NamedTuple

from spectral.model import Load
from spectral.plots.style import LOAD_CASE_COLOURS


class LoadGroup(NamedTuple):
    """The `loads` of the load case `name`, or of none. Only a named one has a `colour`.

    `rank` runs from 0 to 3 and repeats. Symbols grow with it, so that those of several load cases
    at one place do not hide each other.
    """

    name: str | None
    loads: list[Load]
    colour: str | None
    rank: int

    @property
    def prefix(self) -> str:
        """The start of its entries in a legend."""
        return "" if self.name is None else f"{self.name}: "


def load_groups(loads: Sequence[Load]) -> Iterator[LoadGroup]:
    """A group for each load case, in the order of their first loads."""
    by_name: dict[str | None, list[Load]] = {}
    for load in loads:
        by_name.setdefault(load.load_case, []).append(load)
    colours = cycle(LOAD_CASE_COLOURS)
    for number, (name, own) in enumerate(by_name.items()):
        yield LoadGroup(name, own, None if name is None else next(colours), number % 4)
