"""Excel workbooks (xlsx)."""

import datetime
import io
import warnings
from typing import Any

import openpyxl

from spectral.errors import InputError
from spectral.io.records.cells import Row, with_plain_signs
from spectral.io.records.columns import Choice, ColumnSet
from spectral.io.records.guessing.layout import find_table
from spectral.io.records.guessing.rows import CellGrid, value_columns
from spectral.io.records.headings import plain

FEWEST_ROWS = 2


def read_workbook(data: bytes, name: str, choice: Choice) -> ColumnSet:
    """The table of the sheet that `choice` names, or else of the only one that fits."""
    tables, faults = [], []
    for title, rows, stored in sheets_in(data, name):
        if sum(bool(value_columns(row)) for row in rows[:1000]) < FEWEST_ROWS:
            continue
        grid = CellGrid(title, f'{name}, sheet "{title}", row', rows, lambda i, _, r=rows: r[i])  # type: ignore[misc]
        try:
            table = find_table(grid)
        except InputError as error:
            faults.append(error)
            continue
        for column in table.columns:
            column.decimal = "." if column.number - 1 in stored else choice.decimal
        tables.append(table)
    if faults and not (tables and "!" in str(choice.column)):
        raise InputError(*(fault for error in faults for fault in error.faults))
    if not tables:
        raise InputError(f"{name}: no sheet has rows of numbers")
    table = _choose_sheet(tables, name, choice.column)
    table.name = f'{name}, sheet "{table.name}"'
    return table


def sheets_in(data: bytes, name: str) -> list[tuple[str, list[Row], set[int]]]:
    """Each visible sheet's title, its rows as text, and the columns that hold true numbers."""
    sheets = []
    results, formulas = _values(data, name, results=True), None
    for title, values in results.items():
        if any(value is None for row in values for value in row):
            formulas = formulas or _values(data, name, results=False)
            _require_results(values, formulas[title], f'{name}, sheet "{title}"')
        stored = {j for row in values for j, value in enumerate(row) if isinstance(value, float)}
        sheets.append((title, [tuple(map(_text, row)) for row in values], stored))
    return sheets


def _values(data: bytes, name: str, results: bool) -> dict[str, list[tuple[Any, ...]]]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and other parts left unread
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            for sheet in sheets:
                sheet.reset_dimensions()  # some programs state a size that would cut the data short
            return {sheet.title: list(sheet.iter_rows(values_only=True)) for sheet in sheets}
    except Exception as error:  # openpyxl passes on whatever the zip and XML parsers raise
        raise InputError(f"{name}: this is not a readable xlsx workbook ({error})") from None


def _require_results(
    values: list[tuple[Any, ...]], formulas: list[tuple[Any, ...]], place: str
) -> None:
    """Refuse a workbook that a program wrote with formulas, and no spreadsheet has calculated."""
    for number, (row, written) in enumerate(zip(values, formulas, strict=False), 1):
        results = [value for value, text in zip(row, written, strict=False) if str(text)[:1] == "="]
        labelled = any(isinstance(value, str) for value in row)
        if results and not labelled and all(value is None for value in results):
            raise InputError(
                f"{place}, row {number}: a formula has no stored result. "
                "Open the workbook in a spreadsheet program and save it again"
            )


def _text(value: Any) -> str:
    if isinstance(value, datetime.timedelta):
        value = (datetime.datetime.min + abs(value)).time()
    return "" if value is None else " ".join(with_plain_signs(str(value)).split())


def _choose_sheet(tables: list[ColumnSet], name: str, wanted: str | int | None) -> ColumnSet:
    """The sheet that `wanted` names as "Sheet!Column", or else the only one that has the column."""
    sheet, mark, _ = str(wanted).rpartition("!")
    fitting = tables
    if mark:
        fitting = [table for table in tables if plain(table.name) == plain(sheet.strip("'"))]
    elif isinstance(wanted, str) and len(tables) > 1:
        fitting = [
            table
            for table in tables
            if any(plain(wanted) in map(plain, column.names) for column in table.columns)
        ]
    if len(fitting) == 1:
        return fitting[0]
    titles = ", ".join(f'"{table.name}"' for table in tables)
    last = tables[0].columns[-1]
    raise InputError(
        f"{name}: the sheets with numbers are {titles}. Name one with its column, "
        f'as in column = "{tables[0].name}!{last.name or last.number}"'
    )
