"""The summary of a scattering analysis."""

import numpy as np

from spectral.api.summaries.sweeps import fill_sweep
from spectral.api.summaries.table import SummaryTable, number_text
from spectral.arrays import Floats
from spectral.io.labels import pick, swept, wave_labels
from spectral.output import Output

# Smaller shares are rounding, and are shown as 0.
_LEAST_SHARE = 1e-24


def fill_scattering(table: SummaryTable, output: Output) -> None:
    """Where each incident wave's power goes, at the highest frequency at which it propagates."""
    labels, hertz = wave_labels(output, "incident"), np.asarray(output["frequency"])
    carried = np.isfinite(output["absorbed"]).any(axis=-1).reshape(-1, len(labels)).any(axis=0)
    waves = np.flatnonzero(carried).tolist()
    table.notes.append("shares of power, at the highest frequency at which the wave propagates")
    if swept(output):
        columns = [f"{labels[wave]} reflected" for wave in waves]
        fill_sweep(table, output, columns, lambda at, i: _reflected(output, at, waves[i]))
        return
    table.columns = ["incident", "at (Hz)", "reflected", "transmitted", "absorbed", "most goes to"]

    def row(index: int) -> list[str]:
        wave = waves[index]
        top, back, on = _shares(output, {}, wave)
        shares = (back.sum(), on.sum(), output["absorbed"][wave, top])
        cells = [number_text(share * (share > _LEAST_SHARE)) for share in shares]
        return [labels[wave], number_text(hertz[top]), *cells, labels[(back + on).argmax()]]

    table.fill(len(waves), row)
    error = np.fmax.reduce(np.ravel(output["error_estimate"]))
    table.notes.append(f"largest error estimate of any share: {number_text(error, 2)}")


def _shares(output: Output, point: dict[str, int], wave: int) -> tuple[int, Floats, Floats]:
    """The index of the highest frequency at which a wave propagates, and its power there.

    The power is split into the shares (outgoing,) that are reflected and those that are
    transmitted.
    """
    hertz, ports = (pick(output.variables[name], point).values for name in ("frequency", "port"))
    power = np.asarray(output["power"][(*point.values(), wave)])[ports != ""]
    top = int(np.where(np.isfinite(power).any(axis=0), hertz, -1).argmax())
    own = ports[ports != ""] == ports[wave]
    return top, power[:, top] * own, power[:, top] * ~own


def _reflected(output: Output, point: dict[str, int], wave: int) -> float:
    back = _shares(output, point, wave)[1]
    return float(back.sum() * (back.sum() > _LEAST_SHARE)) if len(back) else np.nan
