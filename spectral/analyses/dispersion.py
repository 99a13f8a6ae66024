"""Wavenumbers and wave speeds against frequency."""

import numpy as np

from spectral.analyses.waves.branches import Branches
from spectral.analyses.waves.member_waves import member_branches
from spectral.arrays import Floats
from spectral.context import Context
from spectral.errors import InputError
from spectral.model import Case, Dispersion, Plate, limits
from spectral.model.case_tables import member_numbers
from spectral.model.values import expand
from spectral.output import Output
from spectral.sections.taper import tapers
from spectral.warning_names import named


def dispersion(case: Case, analysis: Dispersion, context: Context) -> Output:
    """Every branch of a member, or the guided branches of a plate strip and then all its waves."""
    hertz = expand(analysis.frequencies)
    output = Output("dispersion")
    output.add_axis("frequency", hertz, "Hz")
    if case.plate is None:
        _add_member(output, case, analysis.member or case.member_name(0), 2 * np.pi * hertz)
    else:
        _add_plate(output, case, case.plate, analysis, context)
    return output


def _add_member(output: Output, case: Case, name: str, omega: Floats) -> None:
    number = member_numbers(case)[name]
    channels = member_branches(case, number, omega)
    if not channels:
        raise InputError(f'member "{name}" moves no mass in any kept dof, so it carries no waves.')
    _add_branches(output, Branches._make(map(np.concatenate, zip(*channels, strict=True))), omega)
    output.attrs["member"] = name
    if tapers(case, case.members[number]):
        output.warnings.append(
            named(
                "taper_dispersion",
                f'Member "{name}" tapers. These are the waves of the section at its middle.',
            )
        )


def _add_plate(
    output: Output, case: Case, plate: Plate, analysis: Dispersion, context: Context
) -> None:
    from spectral.analyses.waves.strip_waves import StripWaves
    from spectral.analyses.waves.wall_waves import WallWaves
    from spectral.analyses.waves.wave_spectrum import add_spectrum

    omega = 2 * np.pi * output["frequency"]
    waves = (WallWaves if plate.walls else StripWaves)(case, plate, float(omega.max()), context)
    if (size := len(waves.cut_on) * len(omega)) > limits.FREQUENCIES:
        raise InputError(
            f"frequencies: {len(waves.cut_on)} branches would have {size:,} wavenumbers. "
            f"The limit is {limits.FREQUENCIES:,}."
        )
    branches = waves.branches(omega)
    _add_branches(output, branches, omega)
    waves.add_shapes(output, omega, branches.wavenumber.real)
    output.warnings += waves.warnings
    # The search for all waves is slow in walls, and so waits to be asked for.
    if plate.panels or analysis.max_wavenumber or analysis.damped:
        add_spectrum(output, waves.section, analysis, context)


def _add_branches(output: Output, branches: Branches, omega: Floats) -> None:
    k, axes = branches.wavenumber.real, ("branch", "frequency")
    # At 0 Hz both speeds have the same limit.
    phase_speed = branches.group_speed.copy()
    np.divide(omega, k, out=phase_speed, where=branches.propagating & (k != 0))
    output.add_axis("branch", branches.names)
    output.add("wavenumber", branches.wavenumber, axes, "rad/m")
    output.add("phase_speed", phase_speed, axes, "m/s")
    output.add("group_speed", branches.group_speed, axes, "m/s")
    output.add("propagating", branches.propagating.astype(np.int8), axes, "1")
    output.add("cut_on", branches.cut_on / (2 * np.pi), ("branch",), "Hz")
