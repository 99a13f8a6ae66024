"""The summaries of modes, damped modes and buckling."""

from typing import Any

import numpy as np

from spectral.api.summaries.sweeps import MOST_COLUMNS, fill_sweep
from spectral.api.summaries.table import SummaryTable, number_text
from spectral.io.labels import swept
from spectral.output import Output


def fill_modes(table: SummaryTable, output: Output) -> None:
    """Natural frequencies, with the mass that each mode moves."""
    frequency = output["frequency"]
    if swept(output) and not frequency.size:
        table.notes.append("no modes")
        return
    if swept(output):
        columns = [f"mode {mode} (Hz)" for mode in range(1, frequency.shape[-1] + 1)]
        fill_sweep(table, output, columns, lambda at, i: frequency[(*at.values(), i)])
        return
    masses = _effective_masses(output)
    _mode_rows(table, {"Hz": frequency, "rad/s": 2 * np.pi * frequency}, masses)
    if masses and len(frequency):
        table.rows.append(
            ["sum", "", "", *(number_text(mass.sum(), 5) for mass in masses.values())]
        )
    if "total_mass" in output.attrs:
        table.notes.append(f"total mass {output.attrs['total_mass']:.6g} kg")
    if rigid := output.attrs.get("rigid_modes"):
        table.notes.append(f"rigid-body modes: {rigid}")
    if len(frequency):
        _add_mode_shares(table, output)


def _add_mode_shares(table: SummaryTable, output: Output) -> None:
    """Columns for the rotational effective masses, and for the member that is strained most."""
    columns: dict[str, list[str]] = {}
    if "total_inertia" in output.variables:
        whole = np.asarray(output["total_inertia"])
        shares = np.asarray(output["rotational_effective_mass"]) / np.where(whole > 0, whole, 1)
        turned = np.flatnonzero(whole > 1e-12 * whole.max())
        for axis in turned:
            percent = 100 * np.append(shares[:, axis], shares[:, axis].sum())
            columns[f"about {'xyz'[axis]}"] = [f"{each:.1f} %" for each in percent]
        if len(turned):
            centre = np.asarray(output["centre_of_mass"])
            place = ", ".join(number_text(round(each, 12) + 0.0, 5) for each in centre.tolist())
            sizes = ", ".join(f"{number_text(whole[i], 5)} about {'xyz'[i]}" for i in turned)
            table.notes.append(f"total inertia (kg m^2) at the centre of mass [{place}] m: {sizes}")
    if "strain_energy_share" in output.variables and len(names := output["member"]) > 1:
        shares = np.asarray(output["strain_energy_share"])
        most = zip(shares.round(6).argmax(axis=1), shares.max(axis=1), strict=True)
        cells = [f"{names[i]} ({100 * share:.3g} %)" * bool(share > 1e-6) for i, share in most]
        columns["most strain energy"] = [*cells, ""]
    table.columns += columns
    for row in table.rows:
        if row[0] == "...":
            row += [""] * len(columns)
        else:
            index = -1 if row[0] == "sum" else int(row[0]) - 1
            row += [cells[index] for cells in columns.values()]


def _effective_masses(output: Output) -> dict[str, Any]:
    """A column for each direction in which some mode moves mass."""
    if "effective_mass" not in output.variables:
        return {}
    masses = np.asarray(output["effective_mass"])
    # Rounding leaves a trace of mass in directions that a mode does not move in.
    whole = float(output.attrs.get("total_mass", masses.max(initial=0.0)))
    masses = np.where(np.abs(masses) < 1e-12 * whole, 0.0, masses)
    columns = zip(output["direction"], masses.T, strict=True)
    return {f"effective mass {axis} (kg)": column for axis, column in columns if column.any()}


def fill_damped_modes(table: SummaryTable, output: Output) -> None:
    """Eigenvalues and damping ratios."""
    roots = output["eigenvalue"]
    if swept(output):
        columns = [f"mode {mode} (damped Hz)" for mode in range(1, roots.shape[-1] + 1)]
        fill_sweep(
            table, output, columns, lambda at, i: roots[(*at.values(), i)].imag / (2 * np.pi)
        )
        return
    precise = {
        "Re s (rad/s)": roots.real,
        "Im s (rad/s)": roots.imag,
        "damped Hz": roots.imag / (2 * np.pi),
    }
    _mode_rows(table, precise, {"damping ratio": output["damping_ratio"]})
    if "real_root" in output.variables and len(real := output["real_root"]):
        listed = ", ".join(number_text(root, 8) for root in real[:MOST_COLUMNS])
        more = f", ... ({len(real)} in all)" if len(real) > MOST_COLUMNS else ""
        table.notes.append(f"overdamped real roots (rad/s): {listed}{more}")


def fill_buckling(table: SummaryTable, output: Output) -> None:
    """Load factors."""
    factors = np.asarray(output["load_factor"])
    if swept(output) and factors.size:
        columns = [f"load factor {mode}" for mode in range(1, factors.shape[-1] + 1)]
        fill_sweep(table, output, columns, lambda at, i: factors[(*at.values(), i)])
    else:
        _mode_rows(table, {"load factor": factors.ravel()}, {})
    if (factors < 1).any():
        table.notes.append("a factor below 1: the frame buckles before it carries the preload")


def _mode_rows(table: SummaryTable, precise: dict[str, Any], rough: dict[str, Any]) -> None:
    """A row for each mode, with the `precise` columns to 9 digits and the `rough` ones to 5."""
    columns = [(c, 9) for c in precise.values()] + [(c, 5) for c in rough.values()]
    count = len(columns[0][0])
    table.columns = ["mode", *precise, *rough]
    table.fill(count, lambda i: [str(i + 1), *(number_text(c[i], digits) for c, digits in columns)])
    if not count:
        table.notes.append("no modes")
