"""The summary of a sweep, as a row for each point."""

from collections.abc import Callable

from spectral.api.summaries.table import SummaryTable, number_text
from spectral.io.labels import as_written, sweep_points, swept
from spectral.output import Output

# A sweep's table has a column for at most this many probes or modes.
MOST_COLUMNS = 6


def fill_sweep(
    table: SummaryTable,
    output: Output,
    columns: list[str],
    value: Callable[[dict[str, int], int], float],
) -> None:
    """A row for each point, with `value(point, column)` in the first few columns."""
    points, shown = list(sweep_points(output)), columns[:MOST_COLUMNS]
    written = {name: as_written(output, name) for name in swept(output)}
    table.columns = [f"{name} ({unit})" if unit else name for name, (_, unit) in written.items()]
    table.columns += shown

    def row(index: int) -> list[str]:
        parameters = [written[name][0][place] for name, place in points[index].items()]
        values = [value(points[index], column) for column in range(len(shown))]
        return [number_text(number) for number in (*parameters, *values)]

    table.fill(len(points), row)
    if len(columns) > len(shown):
        table.notes.append(f"the first {len(shown)} of {len(columns)} columns are shown")
