"""The parameter values that a sweep runs over."""

from dataclasses import dataclass, field
from math import prod
from typing import Self

import numpy as np

from spectral.model import Case
from spectral.model.parameters import written_unit
from spectral.model.values import expand
from spectral.output import Variable


@dataclass(frozen=True)
class SweepGrid:
    """An axis for each parameter. Points are numbered from 0, with the last axis fastest.

    The axes are in SI. `written` has the unit in which each is shown, and the size of that unit.
    """

    axes: dict[str, Variable]
    written: dict[str, tuple[str, float]] = field(default_factory=dict)

    @classmethod
    def of(cls, case: Case, analysis: str) -> Self:
        """The grid of an analysis. A parameter given as a bare number is in SI, of unknown kind."""
        given, axes, written = case.as_given(), {}, {}
        for name, values in case.analyses[analysis].sweep.items():
            axes[name] = Variable(expand(values), (name,), case.parameter_unit(name) or "SI")
            swept = given["analyses"][analysis]["sweep"][name]
            texts = (swept["stop"], swept["start"]) if isinstance(swept, dict) else swept
            written[name] = written_unit([*texts, given["parameters"][name]], axes[name].units)
        return cls(axes, written)

    @property
    def shape(self) -> tuple[int, ...]:
        """How many values each parameter takes."""
        return tuple(len(axis.values) for axis in self.axes.values())

    @property
    def size(self) -> int:
        """How many points there are."""
        return prod(self.shape)

    def place(self, point: int) -> tuple[int, ...]:
        """A point's position along each axis."""
        return tuple(int(index) for index in np.unravel_index(point, self.shape))

    def values_at(self, point: int) -> dict[str, float]:
        """Each parameter's value at a point, in SI."""
        places = zip(self.axes.items(), self.place(point), strict=True)
        return {name: float(axis.values[index]) for (name, axis), index in places}

    def label(self, point: int) -> str:
        """Such as "span = 20 m, depth = 500 mm"."""
        parts = []
        for name, value in self.values_at(point).items():
            unit, size = self.written.get(name, ("", 1.0))
            parts.append(f"{name} = {value / size:.9g} {unit}".rstrip())
        return ", ".join(parts)
