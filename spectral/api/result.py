"""The results of one analysis."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from spectral.api.selection import Place, positions
from spectral.api.summaries.summary import summarise
from spectral.api.summaries.table import SummaryTable
from spectral.errors import InputError, SpectralError, SpectralWarning
from spectral.io.archive import Source
from spectral.io.labels import leading_axes, pick, swept
from spectral.output import Output, Variable

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

    from spectral.plots.figures import Drawings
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
        from spectral.plots.figures import drawings_of

        axes = [name for name, dims in self.dims.items() if dims == (name,)]
        if "ax" in axes and isinstance(ax, int | np.integer | slice | str):  # a swept parameter
            index, ax = index | {"ax": ax}, None
        chosen = positions(self._output, index, axes)
        drawings = partial(drawings_of, self._source.case, self.name, self._output, chosen)
        return self._figure(drawings, part, ax)

    def plot_against(
        self,
        measured: str | PathLike[str],
        part: str | None = None,
        /,
        *,
        ax: "Panels | None" = None,
        column: str | int | None = None,
        unit: str | None = None,
        step: float | None = None,
        decimal: Literal[".", ","] | None = None,
        columns: str | None = None,
        convert: bool = False,
        **index: Place,
    ) -> "Figure":
        """A frequency or time response under the curves in a universal file, a table or an archive.

        The keywords are the options of `spectral plot --against`, and `part` and `ax` are as in
        `plot`. `index` may pick a `load_case`, and must pick one value of each swept parameter.

        >>> frf = sp.run(sp.example("cantilever"), analyses=["frf"], output="earlier.h5")["frf"]
        >>> frf.plot_against("earlier.h5").savefig("against.png")
        """
        from spectral.api.overlay.drawing import overlays
        from spectral.api.overlay.matching import Measurement
        from spectral.plots.figures import titled_slice

        if self.type not in ("frequency_response", "time_response"):
            raise InputError(
                f"{self.name}: only a frequency or time response is drawn against a measurement. "
                "For modes, use compare"
            )
        if step is not None and not 0 < step < np.inf:
            raise InputError(f"step: must be a positive number of seconds, not {step}")
        chosen = positions(self._output, index, leading_axes(self._output))
        case, title, output = titled_slice(self._source.case, self.name, self._output, chosen)
        if left := swept(output):
            raise InputError(f"{self.name} is a sweep: pick one of its points, as with {left[0]}=0")
        heading = None if column is None else str(column)
        file = Measurement(Path(measured), heading, unit, step, decimal, columns)
        found = overlays(case, {self.name: (title, output)}, file, convert, self.name, _warn)
        return self._figure(found[self.name], part, ax)

    def _figure(self, drawings: "Callable[[], Drawings]", part: str | None, ax: object) -> "Figure":
        """The first of the `drawings` that is a figure with that `part`, in `ax` if it is given."""
        from matplotlib.figure import Figure

        from spectral.plots.own_axes import drawn_in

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
        doubts = {"warnings": self.warnings} if self.warnings else {}
        return xarray.Dataset(arrays, attrs={"type": self.type, **self.attrs, **doubts})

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


def _warn(messages: list[str]) -> None:
    for message in messages:
        warnings.warn(message, SpectralWarning, stacklevel=4)
