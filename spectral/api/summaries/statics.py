"""The summary of a static result: probes, largest values, reactions and their balance."""

import numpy as np

from spectral.api.summaries.sweeps import fill_sweep
from spectral.api.summaries.table import SummaryTable, number_text, quantity_text
from spectral.arrays import Floats
from spectral.io import static_results as results
from spectral.io.labels import probe_units, swept
from spectral.model.values import DOFS, force_unit
from spectral.output import Output

# Totals that differ by less than this share of the forces balance.
_BALANCED = 1e-7


def fill_static(table: SummaryTable, output: Output) -> None:
    """Fill the table of one load case."""
    if "preload" in output.attrs:
        table.notes.append("the preload's own deflections and forces are not included")
    if swept(output):
        series = results.swept_values(output)
        columns = [f"{name} ({unit})" for name, unit, _ in series]
        fill_sweep(table, output, columns, lambda at, i: series[i][2][tuple(at.values())])
        return
    if "response" in output.variables:
        _probes(table, output)
    if "node_displacement" in output.variables:
        table.sections += [_largest_values(output), *_reactions(output)]
        table.notes.append(f"rounding error {output.attrs['state_error']:.0e} of the whole state")


def _probes(table: SummaryTable, output: Output) -> None:
    (error,) = {"error_estimate", "rounding_error"} & output.variables.keys()
    units = probe_units(output)

    def row(index: int) -> list[str]:
        value, share = output["response"][index], output[error][index]
        if np.isnan(value):
            return [str(output["probe"][index]), "-", "-"]
        return [str(output["probe"][index]), quantity_text(value, units[index]), f"{share:.2g}"]

    table.columns = ["probe", "value", error.replace("_", " ")]
    table.fill(len(units), row)


def _largest_values(output: Output) -> SummaryTable:
    table = SummaryTable("", ["largest", "value", "at"])
    motions = results.all_motions(output)
    moved, turned = np.linalg.norm(motions.reshape(-1, 2, 3), axis=2).T
    at = results.place_of_largest(moved)
    parts = zip(DOFS, motions[at, :3], strict=False)
    along = ", ".join(f"{dof} {x:.4g}" for dof, x in parts if abs(x) > results.ROUNDING * moved[at])
    value = f"{moved[at]:.5g} m" + f" ({along})" * bool(along)
    table.rows.append(["deflection", value, results.motion_place(output, at) * bool(along)])
    if results.largest(turned) * results.lever_of(output) > results.ROUNDING * moved[at]:
        at = results.place_of_largest(turned)
        table.rows.append(["rotation", f"{turned[at]:.5g} rad", results.motion_place(output, at)])
    for name, _, unit, values in results.section_forces(output):
        # Tension and compression, or sagging and hogging, are each checked by themselves.
        for signed in (np.maximum(values, 0), np.minimum(values, 0)):
            if results.largest(signed) > results.ROUNDING * results.largest(values):
                at = results.place_of_largest(signed)
                value = f"{values.flat[at]:.5g} {unit}"
                table.rows.append([name, value, results.member_place(output, at)])
    if "distance" in output.variables:
        table.notes.append(
            f"of {output['distance'].shape[1]} points on each member; forces are in local axes, "
            "and tension is positive"
        )
    return table


def _reactions(output: Output) -> list[SummaryTable]:
    """What each support applies to the frame, and then the totals about the origin."""
    supports = list(output["support"]) if "reaction" in output.variables else []
    each = np.asarray(output["reaction"]) if supports else np.zeros((0, len(DOFS)))
    totals = np.array([output["applied_load"], output["total_reaction"]])
    lever = results.lever_of(output)
    # The moments about a far origin are large, and so is their rounding.
    far = max(lever, results.largest(output["position"]) if "position" in output.variables else 0)
    weights, rest = np.repeat([1.0, far], 3), -totals.sum(axis=0)
    usual = results.largest(np.vstack([each, totals]) / weights) * weights
    totals[abs(totals) <= results.ROUNDING * usual] = 0
    rest[abs(rest) <= _BALANCED * usual] = 0

    reactions = _force_table("reaction at", supports, results.without_rounding(each, lever))
    names, carriers = ["loads", "reactions"], output.attrs.get("also_carried_by")
    if rest.any():
        names.append("the rest" if carriers else "out of balance")
        totals = np.vstack([totals, rest if carriers else -rest])
    balance = _force_table("total about the origin", names, totals)
    if rest.any() and carriers:
        balance.notes.append(f"the rest is carried by {carriers}")
    if np.isnan(each).any():
        reactions.notes.append("statics does not determine a reaction that is shown as -")
    return [reactions, balance]


def _force_table(heading: str, names: list[str], forces: Floats) -> SummaryTable:
    """A row for each of the `forces` (name, 6), with three columns if all lie in the plane."""
    shown = list(range(len(DOFS))) if forces[:, 2:5].any() else [0, 1, 5]
    columns = [f"{results.COMPONENTS[dof]} ({force_unit(DOFS[dof])})" for dof in shown]
    table = SummaryTable("", [heading, *columns])
    table.fill(len(names), lambda i: [str(names[i]), *map(number_text, forces[i, shown])])
    return table
