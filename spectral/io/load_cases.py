"""The `load_case` axis of an output: its names, and each load case as if it had been run alone.

Whatever summarises, draws or exports one set of loads serves several through `each_load_case`.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from spectral.errors import InputError
from spectral.io.names import safe_names
from spectral.model import Case, Load
from spectral.model.faults import suggest
from spectral.output import LOAD_CASE, Output, Variable


def load_cases_in(output: Output) -> list[str]:
    """The names along the axis, or none if there is no such axis."""
    axis = output.variables.get(LOAD_CASE)
    if axis is None or axis.values.dtype.kind not in "OUT":  # a swept parameter may have the name
        return []
    return [str(name) for name in axis.values]


def at_load_case(output: Output, place: int) -> Output:
    """One load case, without the axis. Its name becomes the attribute `load_case`."""
    part = replace(output, attrs={**output.attrs, LOAD_CASE: load_cases_in(output)[place]})
    part.variables = {
        name: _without_axis(variable, place) if LOAD_CASE in variable.dims else variable
        for name, variable in output.variables.items()
        if name != LOAD_CASE
    }
    return part


def each_load_case(output: Output) -> Iterator[Output]:
    """Each load case in turn. An output that has no such axis is its own only one."""
    count = len(load_cases_in(output))
    return (at_load_case(output, place) for place in range(count)) if count else iter([output])


def load_case_of(output: Output) -> str | None:
    """The name of the load case that was picked from an output, if one was."""
    name = output.attrs.get(LOAD_CASE)
    return name if isinstance(name, str) else None


def acting_loads(case: Case, output: Output) -> list[Load]:
    """The loads that a response of one load case, or of none, is the response to."""
    names = [load_case_of(output)]
    if output.type == "random_response":  # which adds up its load cases
        names = [str(name) for name in np.asarray(output["excitation"])]
    return [load for load in case.loads if load.load_case in names]


def file_parts(output: Output) -> dict[str, str]:
    """What stands for each load case in the name of a file."""
    return {name: f"case-{safe}" for name, safe in safe_names(load_cases_in(output)).items()}


def _without_axis(variable: Variable, place: int) -> Variable:
    axis = variable.dims.index(LOAD_CASE)
    values: Any = _Layer(variable.values, axis, place)
    if isinstance(variable.values, np.ndarray) or len(variable.dims) == 1:
        values = np.asarray(values)
    return Variable(values, variable.dims[:axis] + variable.dims[axis + 1 :], variable.units)


class _Layer:
    """One place along an axis of a large array, which stays on the disk until it is sliced."""

    def __init__(self, whole: Any, axis: int, place: int) -> None:
        self._whole, self._axis, self._place = whole, axis, place % whole.shape[axis]
        self.shape, self.dtype = whole.shape[:axis] + whole.shape[axis + 1 :], whole.dtype
        self.ndim = len(self.shape)

    def __len__(self) -> int:
        return int(self.shape[0])

    def __getitem__(self, key: Any) -> Any:
        keys = list(key) if isinstance(key, tuple) else [key]
        gap = next((at for at, each in enumerate(keys) if each is ...), len(keys))
        before, after = keys[:gap], keys[gap + 1 :]
        keys = [*before, *[slice(None)] * (self.ndim - len(before) - len(after)), *after]
        keys.insert(self._axis, self._place)
        return self._whole[tuple(keys)]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return np.asarray(self[...], dtype)


def chosen_load_case(outputs: dict[str, Output], name: str | None) -> dict[str, tuple[str, Output]]:
    """For each analysis that solved the load case `name`: its part of a file name, and its results.

    With no `name`, every analysis keeps all its results, and the part is "".
    """
    if name is None:
        return {analysis: ("", output) for analysis, output in outputs.items()}
    solved = {analysis: load_cases_in(output) for analysis, output in outputs.items()}
    known = list(dict.fromkeys(each for names in solved.values() for each in names))
    if name not in known:
        hint = suggest(name, known) if known else ". No analysis here has load_cases"
        raise InputError(f'--load-case: there are no results for "{name}"{hint}')
    return {
        analysis: (file_parts(output)[name], at_load_case(output, solved[analysis].index(name)))
        for analysis, output in outputs.items()
        if name in solved[analysis]
    }
