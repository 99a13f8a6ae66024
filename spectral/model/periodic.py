"""The directions in which a model repeats, as one cell of an endless structure."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BeforeValidator

from spectral.model.table import Table
from spectral.model.values import AsList, AsTable, Range, TableOrList, listing, measured_in


def _one_or_more(value: Any) -> Any:
    return (value,) if isinstance(value, int | float | str) else value


#: A point of the Brillouin zone: a phase in rad for each direction. One alone needs no list.
ZonePoint = Annotated[
    tuple[Annotated[float, measured_in("rad")], ...], BeforeValidator(_one_or_more)
]
ZonePoints = Annotated[
    Annotated[Range, AsTable] | Annotated[tuple[ZonePoint, ...], AsList],
    TableOrList,
    listing("rad"),
]


def _list_of_pairs(value: Any) -> Any:
    if isinstance(value, list | tuple) and not all(isinstance(e, list | tuple) for e in value):
        raise ValueError('must be a list of pairs, even if there is only one: [["a", "b"]]')
    return value


class Periodic(Table):
    """One direction of periodicity. In each of the `pairs` (A, B), node B is node A of the next
    cell, so that a Bloch wave has u(B) = exp(−i·phase)·u(A).

    >>> along_x = sp.Periodic(pairs=[("left", "right")])
    """

    pairs: Annotated[tuple[tuple[str, str], ...], BeforeValidator(_list_of_pairs)]

    def _faults(self) -> Iterator[tuple[str, str]]:
        if not self.pairs:
            yield "pairs", "is empty: name the nodes at which one cell joins the next"
        seen: set[str] = set()
        for first, second in self.pairs:
            if first == second:
                yield "pairs", f'pairs "{first}" with itself. Add a node where the next cell has it'
            elif again := [node for node in (first, second) if node in seen]:
                cause = f'names "{again[0]}" twice, and a node has one partner in each direction'
                yield "pairs", f"{cause}. Each direction takes a [[periodic]] table of its own"
            seen |= {first, second}
