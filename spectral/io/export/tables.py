"""Any output as CSV: one table for each set of axes, with one row for each place along them."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from spectral.io.labels import Index, leading_axes, pick, probe_units, with_all_axes
from spectral.io.names import safe_names
from spectral.io.replace import replacing
from spectral.io.static_results import field_unit
from spectral.model.spectra import density_unit
from spectral.output import INDEX_SUFFIX, Output, Variable

# Short axes, which get a column for each label and not a row.
ACROSS = ("probe", "dof", "further_field", "axis", "direction", "edge")
# The table that holds one of these is the main one.
MAIN = ("response", "psd", "frequency", "eigenvalue", "wavenumber")
FORMULA_STARTS = ("=", "+", "-", "@")
BLOCK_ROWS = 50_000


@dataclass(frozen=True)
class Series:
    """One column: a variable, at one `index` along any axis of `ACROSS`."""

    name: str
    variable: Variable
    units: str
    index: Index


def write_tables(stem: str, output: Output, folder: Path) -> list[Path]:
    """STEM.csv for the main table, and STEM.VARIABLE.csv for each other."""
    output = with_all_axes(output)
    tables = _tables(output)
    names = safe_names(tables)
    paths: list[Path] = []
    for name, (dims, series) in tables.items():
        paths.append(folder / (f"{stem}.{names[name]}.csv" if paths else f"{stem}.csv"))
        # The byte-order mark is what makes spreadsheets read UTF-8.
        with (
            replacing(paths[-1]) as draft,
            draft.open("w", encoding="utf-8-sig", newline="") as file,
        ):
            writer = csv.writer(file)
            axes = [
                Series(dim, output.variables[dim], output.variables[dim].units, {}) for dim in dims
            ]
            writer.writerow(heading for one in axes + series for heading in _headings(one))
            for columns in _blocks(output, dims, axes + series):
                writer.writerows(zip(*columns, strict=True))
    return paths


def _tables(output: Output) -> dict[str, tuple[tuple[str, ...], list[Series]]]:
    """By the name of its first variable, each table's row axes and columns."""
    used = {dim for name, v in output.variables.items() if v.dims != (name,) for dim in v.dims}
    described = {"unit", "relative"} - set(leading_axes(output))  # they say what a probe reads
    names = [name for name in output.variables if name not in used | described]
    names.sort(key=lambda name: (name not in ("power", "psd"), name not in MAIN))
    # Programs read columns by position, so the true peaks go after the released ones.
    names.sort(key=lambda name: name.startswith("true_peak"))
    tables: dict[str, tuple[tuple[str, ...], list[Series]]] = {}
    shared: dict[tuple[str, ...], str] = {}
    for name in names:
        variable = output.variables[name]
        own = [dim for dim in variable.dims if dim not in leading_axes(output)]
        across = next((dim for dim in own if dim in ACROSS), None) if len(own) > 1 else None
        dims = tuple(dim for dim in variable.dims if dim != across)
        series = [Series(name, variable, variable.units, {})] if dims != (name,) else []
        if across:
            series = _spread(output, name, across)
        if variable.units == "SI" and own == ["probe"]:
            series.append(Series("unit", output.variables["unit"], "", {}))
        table = name if across == "probe" else shared.setdefault(dims, name)
        tables.setdefault(table, (dims, []))[1].extend(series)
    # An axis that differs within a sweep is only numbered, so each table gets its values too.
    for dims, series in tables.values():
        for name in (dim.removesuffix(INDEX_SUFFIX) for dim in dims):
            labels = output.variables.get(name) if name not in dims else None
            if labels and name not in (each.name for each in series):
                series.append(Series(name, labels, labels.units, {}))
    return tables


def _spread(output: Output, name: str, across: str) -> list[Series]:
    variable = output.variables[name]
    labels = [str(label) for label in np.asarray(output[across])]
    if across == "probe" and "unit" in output.variables:
        units = ["1"] * len(labels) if variable.units == "1" else probe_units(output)
        if name == "psd":
            units = [density_unit(unit) for unit in units]
    else:
        labels = [f"{name} {label}" for label in labels]
        units = [variable.units] * len(labels)
    if across in ("dof", "further_field") and output.type == "static":
        units = [field_unit(str(field), "displacement" not in name) for field in output[across]]
    if across == "dof" and output.type == "field":
        units = ["rad" if dof.startswith("r") else "m" for dof in output["dof"]]
    return [Series(label, variable, units[i], {across: i}) for i, label in enumerate(labels)]


def _headings(series: Series) -> list[str]:
    parts = (" real", " imag") if series.variable.values.dtype.kind == "c" else ("",)
    counted = series.units == "1" and series.variable.values.dtype.kind in "iu"
    units = f" ({series.units})" if series.units and not counted else ""
    return [_as_text(f"{series.name}{part}{units}") for part in parts]


def _as_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    text = " ".join(text.split())
    return f"'{text}" if text.startswith(FORMULA_STARTS) else text


def _blocks(
    output: Output, dims: tuple[str, ...], series: list[Series]
) -> Iterator[list[list[Any]]]:
    """The columns, some rows at a time, so that a large field is never whole in memory."""
    sizes = [len(output[dim]) for dim in dims]
    split = next((i for i in range(len(dims)) if prod(sizes[i + 1 :]) <= BLOCK_ROWS), 0)
    if not dims:
        yield [column for one in series for column in _columns(np.ravel(one.variable.values))]
        return
    stride = BLOCK_ROWS // max(1, prod(sizes[split + 1 :]))
    for outer in np.ndindex(*sizes[:split]):
        for start in range(0, sizes[split], stride):
            cuts = [*(slice(i, i + 1) for i in outer), slice(start, start + stride)]
            index = dict(zip(dims, cuts, strict=False))
            shape = [
                len(range(n)[index.get(dim, slice(None))])
                for dim, n in zip(dims, sizes, strict=True)
            ]
            columns = []
            for one in series:
                part = pick(one.variable, {**index, **one.index})
                spread = part.values[tuple(slice(None) if d in part.dims else None for d in dims)]
                columns += _columns(np.broadcast_to(spread, shape).ravel())
            yield columns


def _columns(values: Any) -> list[list[Any]]:
    """Python floats, which the writer spells with every digit needed to read them back."""
    if values.dtype.kind == "c":
        imag = np.where(np.isnan(values.real), np.nan, values.imag)
        return [values.real.tolist(), imag.tolist()]
    if values.dtype.kind in "OUST":
        return [[_as_text(text) for text in values.astype(str).tolist()]]
    return [values.tolist()]
