"""Results as universal files: dataset 58 for responses, and 55 for mode shapes."""

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from spectral.errors import InputError
from spectral.io.curves import Curve, case_at, curves_of, is_transmissibility
from spectral.io.export import universal_datasets as datasets
from spectral.io.export.shapes import Shapes, shapes_at
from spectral.io.export.universal_spectra import density_curves
from spectral.io.labels import pick, si_point_label, sweep_points
from spectral.io.replace import replacing
from spectral.io.universal_codes import (
    ABSOLUTE,
    RELATIVE,
    SI_UNITS,
    DataType,
    FunctionType,
)
from spectral.model.case import Case
from spectral.model.spectra import density_unit
from spectral.output import Output


def write_universal(stem: str, output: Output, case: Case, folder: Path) -> list[Path]:
    """STEM.uff. Swept modes take STEM.1.uff, STEM.2.uff, …, as each point has its own geometry."""
    random = output.type == "random_response"
    if curves := list(density_curves(output, case)) if random else curves_of(output, case):
        functions = (_function(curve, n, case, random) for n, curve in enumerate(curves, 1))
        return [_write(folder / f"{stem}.uff", functions)]
    if output.type not in ("modes", "damped_modes"):
        raise InputError(
            f"this {output.type} analysis has nothing for a UFF file: export it as CSV"
        )
    if not {"shape", "node_shape"} & output.variables.keys():
        raise InputError("UFF holds modes by their shapes, and none are stored: export them as CSV")
    paths = []
    for number, point in enumerate(sweep_points(output), 1):
        keys = ("frequency",) if output.type == "modes" else ("eigenvalue", "modal_a")
        constants = np.transpose([pick(output.variables[key], point).values for key in keys])
        if np.isfinite(constants).any():
            shapes = shapes_at(output, case_at(case, output, point), point)
            modes = _modes(
                constants, shapes, [case.title, si_point_label(output, point), "", "", ""]
            )
            name = f"{stem}.{number}.uff" if point else f"{stem}.uff"
            paths.append(_write(folder / name, chain(_geometry(shapes), modes)))
    return paths


def _write(path: Path, texts: Iterable[str]) -> Path:
    with replacing(path) as draft, draft.open("w", encoding="ascii") as file:
        file.writelines(chain([datasets.si_units()], texts))
    return path


def _function(curve: Curve, number: int, case: Case, density: bool) -> str:
    if curve.domain == "time":
        kind = FunctionType.TIME_RESPONSE
        abscissa = datasets.FunctionAxis(DataType.TIME, "Time", "s")
    else:
        kind = FunctionType.FREQUENCY_RESPONSE if curve.per else FunctionType.GENERAL
        if is_transmissibility(curve.unit, curve.per, curve.relative):
            kind = FunctionType.TRANSMISSIBILITY
        abscissa = datasets.FunctionAxis(DataType.FREQUENCY, "Frequency", "Hz")
    ordinate = datasets.FunctionAxis(_code(curve.unit), curve.kind.capitalize(), curve.unit)
    per_code = DataType.EXCITATION_FORCE if curve.per.startswith("N") else _code(curve.per)
    meaning = "Response per unit load" if curve.per else "Response to the loads of the case"
    if density:
        kind, meaning = FunctionType.SPECTRAL_DENSITY, "One-sided power spectral density"
        ordinate = ordinate._replace(unit=density_unit(curve.unit))
    if curve.relative:
        meaning += f", {RELATIVE}"
    elif curve.relative is not None and any(load.ground or load.support for load in case.loads):
        meaning += f", {ABSOLUTE}"
    return datasets.function(
        [curve.label, case.title, "", meaning, ""],
        kind,
        number,
        (curve.response, curve.reference),
        (abscissa, ordinate, datasets.FunctionAxis(per_code, unit=curve.per)),
        curve.abscissa,
        np.asarray(curve.values, dtype=float if density or curve.domain == "time" else complex),
    )


def _code(unit: str) -> int:
    """The data type of a unit, or 0 for unknown."""
    fitting = (code for code, (along, about) in SI_UNITS.items() if unit in (along[0], about[0]))
    return next(fitting, DataType.UNKNOWN)


def _geometry(shapes: Shapes) -> Iterator[str]:
    yield datasets.points(shapes.labels, shapes.positions)
    pieces = (
        line[start : start + datasets.LINE_ENTRIES]
        for line in shapes.lines
        for start in range(0, len(line) - 1, datasets.LINE_ENTRIES - 1)
    )
    for number, piece in enumerate(pieces, 1):
        yield datasets.trace_line(number, shapes.labels[piece].tolist())


def _modes(constants: Any, shapes: Shapes, ids: list[str]) -> Iterator[str]:
    """`constants` has a row for each mode: its frequency, or else its eigenvalue and modal A.

    A complex mode has translations alone, which is all that its readers take.
    """
    # A sweep pads the constants of a point that has fewer modes than others.
    for number, (row, motion) in enumerate(zip(constants, shapes.motions, strict=False), 1):
        if not np.isfinite(row[0]):
            continue
        if np.iscomplexobj(row):
            eigenvalue, modal_a = row
            yield datasets.complex_mode(
                ids, number, eigenvalue, modal_a, shapes.labels, motion[:, :3] + 0j
            )
        else:
            yield datasets.normal_mode(ids, number, row[0], shapes.labels, motion.real)
