"""The summaries of bands."""

import numpy as np

from spectral.api.summaries.sweeps import fill_sweep
from spectral.api.summaries.table import SummaryTable, counted, number_text
from spectral.io.labels import pick, swept
from spectral.output import Output

_MOST_MODES = 8


def fill_bands(table: SummaryTable, output: Output) -> None:
    """The gaps, or the frequencies at some points of the Brillouin zone."""
    name = next((name for name in ("gap", "path_gap") if name in output.variables), None)
    if swept(output):
        _fill_swept(table, output, name)
    elif name == "gap":
        _fill_gaps(table, output, name)
        hertz, count = output["frequency"], len(output["wave"])
        table.notes.append(f"{counted(count, 'wave')} each way, up to {hertz.max():.6g} Hz")
    else:
        _fill_points(table, output)
        if name and len(output[name]):
            table.sections.append(SummaryTable(""))
            _fill_gaps(table.sections[-1], output, name)
    if name and not output[name].shape[-2]:
        table.notes.append(
            "no gap between these modes"
            if name != "gap"
            else "no gap begins below the highest frequency"
        )
    elif name == "path_gap":
        table.notes.append(
            "the gaps are those of the path's points: a band may pass between or beside them"
        )
    elif name and output.attrs.get("damped", 1):
        table.notes.append("the gaps are those of the cell without its damping")


def _fill_gaps(table: SummaryTable, output: Output, name: str) -> None:
    edges, below = np.asarray(output[name]), output["bands_below"]
    table.columns = ["gap", "from (Hz)", "to (Hz)", "width (Hz)", "bands below"]

    def row(i: int) -> list[str]:
        low, high = edges[i]
        texts = [number_text(low, 9), number_text(high, 9), number_text(high - low)]
        return [str(i + 1), *texts, number_text(below[i])]

    table.fill(len(edges), row)


def _fill_points(table: SummaryTable, output: Output) -> None:
    """A row for each corner of a path, or else for each point."""
    frequency, phase = np.asarray(output["frequency"]), np.asarray(output["phase"])
    names = [str(number + 1) for number in range(len(phase))]
    if along := "corner" in output.variables:
        names = [str(name) for name in output["corner"]]
    shown = [names.index(name) for name in dict.fromkeys(names) if name]
    modes = range(min(frequency.shape[1], _MOST_MODES))
    table.columns = ["corner" if along else "point", "phase (rad)"]
    table.columns += [f"mode {mode + 1} (Hz)" for mode in modes]

    def row(i: int) -> list[str]:
        at = shown[i]
        phases = ", ".join(number_text(each, 4) for each in phase[at])
        return [names[at], phases, *(number_text(frequency[at, mode]) for mode in modes)]

    table.fill(len(shown), row)
    if len(modes) < frequency.shape[1]:
        table.notes.append(f"the first {len(modes)} of {frequency.shape[1]} modes are shown")


def _fill_swept(table: SummaryTable, output: Output, name: str | None) -> None:
    """The edges of the first gaps at each point, or with no gaps those of the first bands."""
    values = output.variables[name or "frequency"]
    count = values.values.shape[-2 if name else -1]
    kind = "gap" if name else "mode"
    columns = [f"{kind} {n + 1} {end} (Hz)" for n in range(count) for end in ("from", "to")]

    def edge(at: dict[str, int], column: int) -> float:
        own, (number, end) = pick(values, at).values, divmod(column, 2)
        return float(own[number, end] if name else (np.fmin, np.fmax)[end].reduce(own[:, number]))

    fill_sweep(table, output, columns, edge)
