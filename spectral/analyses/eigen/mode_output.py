"""The results of `modes`, whichever method found them."""

import numpy as np

from spectral.analyses.eigen.mode_shapes import add_shapes
from spectral.analyses.eigen.mode_shares import ModeShares
from spectral.analyses.total_mass import total_mass
from spectral.arrays import Floats
from spectral.assembly.mesh import Mesh
from spectral.assembly.vibrations import Vibrations
from spectral.model import Case, Modes
from spectral.output import Output
from spectral.warning_names import named


def modes_output(
    case: Case,
    analysis: Modes,
    mesh: Mesh,
    omega: Floats,
    vibrations: Vibrations | None,
    threads: int,
) -> Output:
    """The modes asked for, from rising `omega` (rad/s) and, for shapes, their `vibrations`.

    There may be more than were asked for. All the rigid ones come first, at exactly 0.
    """
    output = frequencies_output(case, analysis, omega)
    if vibrations is not None:
        count, shares = len(output["mode"]), None if case.plate else ModeShares(mesh)
        masses = add_shapes(output, case, mesh, vibrations, count, analysis.fill, threads, shares)
        output.add_axis("direction", ["x", "y", "z"])
        output.add("effective_mass", masses, ("mode", "direction"), "kg")
        if shares:
            shares.store(output)
    return output


def frequencies_output(case: Case, analysis: Modes, omega: Floats) -> Output:
    """The output of `modes` without shapes, from rising `omega` (rad/s)."""
    frequency = omega[: analysis.count] / (2 * np.pi)
    frequency = frequency[frequency < (analysis.below or np.inf)]
    count = len(frequency)
    output = Output("modes")
    output.attrs = {"total_mass": total_mass(case), "rigid_modes": int((omega == 0).sum())}
    output.add_axis("mode", np.arange(1, count + 1), "1")
    output.add("frequency", frequency, ("mode",), "Hz")
    if count < (analysis.count or 0):
        output.warnings.append(
            named(
                "fewer_modes",
                f"The model has only {count} of the {analysis.count} modes asked for: "
                "no other motion has mass.",
            )
        )
    return output
