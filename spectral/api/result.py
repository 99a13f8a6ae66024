"""The results of one analysis."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from spectral.api.selection import Place, positions
from spectral.api.summaries.summary import summarise
from spectral.api.summaries.table import SummaryTable
from spectral.errors import InputError, SpectralError
from spectral.io.archive import Source
from spectral.io.labels import pick
from spectral.output import Output, Variable

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

    from spectral.plots.own_axes import Panels


class Result:
    """Named NumPy arrays in SI, as `result.frequency` or `result["frequency"]`.

    `type` is the analysis's, `attrs` are its single figures, and `warnings` its reservations.
    Those that the case accepts are in `accepted_warnings`.

    >>> modes = sp.run(sp.example("cantilever"), analyses=["modes"])["modes"]
    >>> modes.dims["frequency"], modes.units["frequency"]
    (('mode',), 'Hz')
    >>> round(float(modes.read("frequency", mode=1)), 2)
    10.36
    """

    def __init__(self, name: str, output: Output, source: Source) -> None:
        self.name = name
        self.type = output.type
        self.attrs = output.attrs
        self.warnings = output.warnings
        self.accepted_warnings = output.accepted
        self._output = output
        self._source = source

    @property
    def dims(self) -> dict[str, tuple[str, ...]]:
        """The names of each array's axes. Every axis has an array of its own name."""
        return {name: variable.dims for name, variable in self._output.variables.items()}

    @property
    def units(self) -> dict[str, str]:
        """Each array's unit. For a response, the array `unit` gives that of each probe."""
        return {name: variable.units for name, variable in self._output.variables.items()}

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.read(name)

    def __getattr__(self, name: str) -> NDArray[Any]:
        if name.startswith("_"):
            raise AttributeError(name)
        try:
            return self.read(name)
        except KeyError as error:
            raise AttributeError(*error.args) from None

    def __contains__(self, name: object) -> bool:
        return name in self._output.variables

    def __iter__(self) -> Iterator[str]:
        return iter(self._output.variables)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def read(self, name: str, /, **index: Place) -> NDArray[Any]:
        """Part of an array: `read("node_shape", mode=2, node="tip", dof="uy")`.

        Each axis takes a position from 0, a slice, a name, or a value as text such as "20 mm".
        Of a large array in an archive, only this part is read from the disk.
        """
        variable = self._variable(name)
        chosen = positions(self._output, index, variable.dims)
        try:
            return np.asarray(pick(variable, chosen).values)
        except OSError as error:
            raise InputError(f"the archive is damaged: {self.name}/{name}: {error}") from None

    def at(self, probe: str, **index: Place) -> NDArray[Any]:
        """The response of one probe by its name, or each mode's value there. See `read`."""
        probes = self["probe"].tolist()
        if probe not in probes:
            raise KeyError(f"{self.name} has no probe {probe!r}. It has: {', '.join(probes)}")
        name = next((each for each in ("probe_shape", "psd") if each in self), "response")
        return self.read(name, probe=probe, **index)

    def plot(
        self, part: str | None = None, /, *, ax: "Panels | Place | None" = None, **index: Place
    ) -> "Figure":
        """The first figure, or the one that has `part` in its file's name, such as "frequencies".

        What is drawn is chosen as for `read`: `plot(mode=slice(20, 30))`, `plot(probe="tip")`.
        With `ax`, a matplotlib axes or several, the figure's first panels are drawn in those.
        """
        from matplotlib.figure import Figure

        from spectral.plots.figures import drawings_of
        from spectral.plots.own_axes import drawn_in

        axes = [name for name, dims in self.dims.items() if dims == (name,)]
        if "ax" in axes and isinstance(ax, int | np.integer | slice | str):  # a swept parameter
            index, ax = index | {"ax": ax}, None
        chosen = positions(self._output, index, axes)
        drawings = partial(drawings_of, self._source.case, self.name, self._output, chosen)
        parts = []
        for number, (name, drawing) in enumerate(drawings()):
            if not isinstance(drawing, Figure):
                continue
            if part not in (None, name, name.partition(".")[2] or name):  # of any load case
                parts.append(repr(name))
            elif ax is None:
                return drawing
            else:
                again = drawings()
                for _ in range(number):
                    next(again)
                return drawn_in(ax, again.__next__)
        if not parts:
            raise SpectralError(f"{self.name} has nothing to draw")
        raise KeyError(f"{self.name} has no figure {part!r}. It has: {', '.join(parts)}")

    def to_xarray(self) -> "xarray.Dataset":
        """All arrays, with their axes and units."""
        try:
            import xarray
        except ImportError:
            raise SpectralError("this needs xarray: pip install xarray") from None
        units = self.units
        arrays = {
            name: (dims, self[name], {"units": units[name]}) for name, dims in self.dims.items()
        }
        warnings = {"warnings": self.warnings} if self.warnings else {}
        return xarray.Dataset(arrays, attrs={"type": self.type, **self.attrs, **warnings})

    def __repr__(self) -> str:
        return self._table().text()

    def _repr_html_(self) -> str:
        return self._table().html()

    def _table(self) -> SummaryTable:
        table = summarise(self.name, self._output)
        table.notes += [f"warning: {warning}" for warning in self.warnings]
        table.notes.append(f"arrays: {', '.join(self)}")
        return table

    def _variable(self, name: str) -> Variable:
        if name not in self:
            raise KeyError(f"{self.name} has no array {name!r}. It has: {', '.join(self)}")
        return self._output.variables[name]
