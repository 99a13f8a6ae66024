"""The state in which a history begins."""

from collections.abc import Iterator
from typing import Any

from pydantic import model_validator

from spectral.model.table import Table
from spectral.model.values import Dof, InContext, motion_unit, with_units


class Initial(Table):
    """A state at t = 0, which adds to that of rest.

    Either some `members`, and the masses at some `nodes`, have a uniform `velocity` along a global
    `dof`. Or the structure rests in the static shape of the load case `release`, whose loads are
    then taken off.
    """

    members: tuple[str, ...] = ()
    nodes: tuple[str, ...] = ()
    dof: Dof | None = None
    velocity: InContext | None = None
    release: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _mark_units(cls, table: Any) -> Any:
        dof = table.get("dof") if isinstance(table, dict) else None
        return with_units(table, {"velocity": f"{motion_unit(dof)}/s"})

    def _faults(self) -> Iterator[tuple[str, str]]:
        if self.release is not None:
            yield from self._takes("a release", ("release",), ())
        elif self.members or self.nodes:
            yield from self._takes("an initial velocity", ("dof", "velocity"), ("members", "nodes"))
        else:
            yield "", "needs members or nodes, with a dof and a velocity, or else release"
