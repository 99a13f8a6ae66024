"""The summary of dispersion: the branches, and a strip's evanescent and complex waves."""

import numpy as np

from spectral.api.summaries.sweeps import fill_sweep
from spectral.api.summaries.table import SummaryTable, axis_span, number_text
from spectral.io.labels import swept
from spectral.output import Output


def fill_dispersion(table: SummaryTable, output: Output) -> None:
    """Each branch's cut-on, and its wavenumber and speeds at the highest frequency."""
    hertz = np.asarray(output["frequency"])
    table.notes.append(f"frequency: {axis_span(output, 'frequency')}")
    if swept(output):
        speed = output["group_speed"]
        top_at = np.broadcast_to(np.nan_to_num(hertz).argmax(axis=-1), speed.shape[:-2])
        names = output["branch"]
        if names.ndim > 1:  # they differ between the points
            names = [f"branch {number + 1}" for number in range(speed.shape[-2])]

        def at_top(at: dict[str, int], i: int) -> float:
            return float(speed[(*at.values(), i, top_at[tuple(at.values())])])

        fill_sweep(table, output, [f"{name} (m/s)" for name in names], at_top)
        table.notes.append("group speeds at the highest frequency, without damping")
        return
    top = int(hertz.argmax())
    k, phase, group = (output[key][:, top] for key in ("wavenumber", "phase_speed", "group_speed"))
    table.columns = ["branch", "propagates from (Hz)", "k (rad/m)", "phase (m/s)", "group (m/s)"]

    def row(i: int) -> list[str]:
        cells = [
            number_text(output["cut_on"][i], 9),
            _wavenumber_text(k[i]),
            number_text(phase[i]),
            number_text(group[i]),
        ]
        return [str(output["branch"][i]), *cells]

    table.fill(len(k), row)
    table.notes.append(f"k and the speeds are those at {hertz[top]:.6g} Hz, without damping")
    if "shape" in output.variables:
        _add_wave_table(table, output, top)


def _wavenumber_text(k: complex) -> str:
    """A wavenumber, without any part that is zero."""
    if not k.imag < 0:
        return number_text(k.real)
    return f"{number_text(k.real) if k.real else ''}{k.imag:.6g}i"


def _add_wave_table(table: SummaryTable, output: Output, top: int) -> None:
    """List a strip's waves at the frequency of index `top`, except those listed as branches."""
    if "complex_wavenumber" not in output.variables:
        table.notes.append(
            "evanescent and complex waves are not listed: max_wavenumber asks for them"
        )
        return
    k, speed, propagating, backward = (
        np.asarray(output[name])[:, top]
        for name in ("complex_wavenumber", "wave_group_speed", "wave_propagating", "wave_backward")
    )
    repeated = abs(k[:, None] - output["wavenumber"][:, top]) <= 1e-6 * abs(k[:, None])
    damped = bool(output.attrs["damped"])
    shown = np.flatnonzero(np.isfinite(k) & (damped | ~(repeated.any(axis=1) & (propagating == 1))))
    kinds = np.select(
        [backward == 1, propagating == 1, k.real == 0],
        ["backward", "propagating", "evanescent"],
        "complex",
    )
    title = "all waves with damping" if damped else "further waves"
    heading = f"  {title}, up to |k| = {output.attrs['max_wavenumber']:.6g} rad/m"
    waves = SummaryTable(heading, ["wave", "kind", "k (rad/m)", "group (m/s)"])

    def row(place: int) -> list[str]:
        i = shown[place]
        return [str(output["wave"][i]), kinds[i], _wavenumber_text(k[i]), number_text(speed[i])]

    waves.fill(len(shown), row)
    table.sections.append(waves)
    if damped:
        table.notes.append("only the table of all waves has the damping")
    if np.all(output["complete"]):
        table.notes.append("a count proves that no wave is missing, at any frequency")
