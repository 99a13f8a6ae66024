"""Nodes and directions as a vibration test numbers them."""

import re
from itertools import count
from typing import NamedTuple

from spectral.model import Case, Load, Probe
from spectral.model.case_tables import turned_support
from spectral.model.lattice import cell_of
from spectral.model.values import DOFS

DIRECTIONS = ("", "X", "Y", "Z", "RX", "RY", "RZ")


class FunctionEnd(NamedTuple):
    """Where a function's response or its reference lies. A place that is no node has number 0.

    `direction` counts the dofs from 1, and is negative for the opposite sense, or 0 for none.
    """

    name: str = ""
    node: int = 0
    direction: int = 0

    @property
    def point(self) -> str:
        """Such as "12+Z", or "" without both a node and a direction."""
        if not (self.node and 0 < abs(self.direction) < len(DIRECTIONS)):
            return ""
        return f"{self.node}{'+-'[self.direction < 0]}{DIRECTIONS[abs(self.direction)]}"


def named_numbers(case: Case) -> dict[str, int]:
    """The nodes whose names are numbers that a universal file can hold."""
    return {name: int(name) for name in case.nodes if re.fullmatch("[1-9][0-9]{0,8}", name)}


def node_numbers(case: Case) -> dict[str, int]:
    """Each node's number: its name if that is one, or else the lowest that is still free."""
    own = named_numbers(case)
    taken = set(own.values())
    free = (number for number in count(1) if number not in taken)
    return {name: own.get(name) or next(free) for name in case.nodes}


def end_of(item: Probe | Load, case: Case, numbers: dict[str, int]) -> FunctionEnd:
    """The node of a probe or a load, and its direction if that is a global one."""
    node, dof = item.node, item.dof or (case.plate and "uz")
    if isinstance(item, Load):
        node, dof = node or item.support, item.ground or dof
        if item.axes == "local" or (item.support and turned_support(case, item.support)):
            dof = None
    elif any(cell_of(case, item)):
        node = None  # the numbers are those of cell 0
    direction = DOFS.index(dof) + 1 if dof in DOFS else 0
    return FunctionEnd(node or "", numbers.get(node or "", 0), direction)
