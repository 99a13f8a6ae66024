"""The printed table of a comparison of modes."""

import numpy as np

from spectral.api.summaries.table import SummaryTable
from spectral.output import Output

# By array, a column's heading, the factor on its values, and their format.
COLUMNS = {
    "measured_mode": ("measured", 1, "g"),
    "measured_frequency": ("Hz", 1, ".6g"),
    "paired_mode": ("computed", 1, "g"),
    "paired_frequency": ("Hz", 1, ".6g"),
    "frequency_error": ("error (%)", 100, "+z.2f"),
    "mac": ("MAC", 1, ".3f"),
    "measured_damping_ratio": ("measured ζ (%)", 100, ".3g"),
    "paired_damping_ratio": ("computed ζ (%)", 100, ".3g"),
}
MOST_LISTED = 20


def fill_comparison(table: SummaryTable, output: Output) -> None:
    """A row for each measured mode, and notes on the sensors and on the modes that are left."""
    arrays = {name: np.asarray(output[name], float) for name in COLUMNS if name in output.variables}
    arrays["paired_mode"][arrays["paired_mode"] == 0] = np.nan
    arrays = {name: values for name, values in arrays.items() if np.isfinite(values).any()}
    table.columns = [COLUMNS[name][0] for name in arrays]
    for row in zip(*arrays.values(), strict=True):
        cells = zip(row, (COLUMNS[name] for name in arrays), strict=True)
        table.rows.append(["-" if np.isnan(x) else f"{x * k:{form}}" for x, (_, k, form) in cells])
    note = f"against {output.attrs['measured']}, on {output.attrs['channels']} channels"
    if (offset := float(output.attrs["largest_offset"])) >= 1e-4:
        note += f" that lie up to {offset:.3g} m from the model"
    table.notes.append(note)
    if left := [f"{mode:g}" for mode in output["mode"] if mode not in output["paired_mode"]]:
        more = ", ..." * (len(left) > MOST_LISTED)
        table.notes.append(f"computed modes with no pair: {', '.join(left[:MOST_LISTED])}{more}")
