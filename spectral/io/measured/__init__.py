"""Measured frequency responses and histories, to lay over computed ones."""

from functools import partial
from pathlib import Path

from spectral.errors import InputError
from spectral.io.curves import Curve
from spectral.io.measured.functions import function_curve
from spectral.io.measured.tables import table_readers, with_headings, with_load_cases
from spectral.io.records.columns import Choice, ColumnSet, pick
from spectral.io.records.opening import open_file
from spectral.warning_names import named


def read_measured(
    path: Path | str,
    column: str | int | None = None,
    unit: str | None = None,
    step: float | None = None,
    decimal: str | None = None,
    columns: str | None = None,
) -> tuple[list[Curve], list[str]]:
    """The curves in a file, in SI, and warnings.

    `columns` gives a table's headings, with commas between. The rest are as a record's keys.
    A curve that cannot be understood is left out with a warning, as long as another remains.
    """
    choice, warnings = Choice(column, step, decimal=decimal), list[str]()
    content = open_file(Path(path), str(path), choice)
    if isinstance(content, ColumnSet):
        table = (
            with_load_cases(content, Path(path))
            if columns is None
            else with_headings(content, columns)
        )
        readers = table_readers(table, choice, unit, warnings)
    elif columns is not None:
        raise InputError(f"{path} is a universal file, and needs no --columns")
    else:
        functions = content if column is None else [pick(content, column, str(path))]
        readers = [partial(function_curve, function, unit, warnings) for function in functions]
    curves, faults = list[Curve](), list[str]()
    for read in readers:
        try:
            curves.append(read())
        except InputError as error:
            faults += error.faults
    if not curves:
        raise InputError(*dict.fromkeys(faults or [f"{path}: there is no column of values"]))
    warnings += [named("measured_curve_skipped", f"{fault}. It was left out.") for fault in faults]
    return curves, list(dict.fromkeys(warnings))
