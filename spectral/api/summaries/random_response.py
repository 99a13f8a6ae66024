"""The summary of a random response."""

import numpy as np

from spectral.api.summaries.sweeps import fill_sweep
from spectral.api.summaries.table import SummaryTable, number_text, quantity_text
from spectral.io.labels import probe_units, swept
from spectral.model.spectra import density_unit
from spectral.model.unit_names import GRAVITY
from spectral.output import Output


def fill_random(table: SummaryTable, output: Output) -> None:
    """Each probe's RMS and its highest reported spectral density, and then the loads' RMS."""
    units, hertz = probe_units(output), np.asarray(output["frequency"])
    if swept(output):
        columns = [
            f"RMS {name} ({unit})" for name, unit in zip(output["probe"], units, strict=True)
        ]
        fill_sweep(table, output, columns, lambda at, i: output["rms"][(*at.values(), i)])
        return
    table.columns = ["probe", "RMS", "error estimate", "highest reported density", "at"]

    def row(index: int) -> list[str]:
        psd, error = np.asarray(output["psd"][index]), output["error_estimate"][index]
        top = int(np.nan_to_num(psd).argmax())
        return [
            str(output["probe"][index]),
            _rms(output["rms"][index], units[index]),
            number_text(error, 2),
            f"{psd[top]:.6g} {density_unit(units[index])}",
            f"{hertz[top]:.6g} Hz",
        ]

    table.fill(len(units), row)
    loads = zip(*(output[f"excitation{end}"] for end in ("", "_rms", "_unit")), strict=True)
    table.notes += [f"load case {name}: RMS {_rms(rms, str(unit))}" for name, rms, unit in loads]


def _rms(value: float, unit: str) -> str:
    if np.isinf(value):
        return "infinite"
    in_g = f" ({value / GRAVITY.scale:.6g} g)" * (unit == "m/s^2")
    return quantity_text(value, unit) + in_g
