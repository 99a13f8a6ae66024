"""The summary of all the waves of a strip."""

import numpy as np

from spectral.api.table import SummaryTable, number_text
from spectral.output import Output


def wavenumber_text(k: complex) -> str:
    """A wavenumber, without any part that is zero."""
    if not k.imag < 0:
        return number_text(k.real)
    return f"{number_text(k.real) if k.real else ''}{k.imag:.6g}i"


def add_wave_table(table: SummaryTable, output: Output, top: int) -> None:
    """Add the waves at the frequency of number `top`, but for those that the branches repeat."""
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
        return [str(output["wave"][i]), kinds[i], wavenumber_text(k[i]), number_text(speed[i])]

    waves.fill(len(shown), row)
    table.sections.append(waves)
    if damped:
        table.notes.append("only the table of all waves has the damping")
    if np.all(output["complete"]):
        table.notes.append("a count proves that no wave is missing, at any frequency")
