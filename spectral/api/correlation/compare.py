"""From an analysis of modes and a measurement to their comparison."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from spectral.api.correlation.pairing import compare_modes
from spectral.errors import InputError
from spectral.io.curves import case_at
from spectral.io.labels import Index, select, swept
from spectral.io.measured.mode_tables import modes_in_arrays
from spectral.io.measured.modes import read_modes
from spectral.model import Case
from spectral.model.case_tables import motion_probes
from spectral.model.faults import listed
from spectral.model.parameters import in_unit
from spectral.output import Output
from spectral.warning_names import sift

MODE_TYPES = ("modes", "damped_modes")


def compare_with_test(
    case: Case,
    name: str,
    output: Output,
    measured: str | PathLike[str] | Mapping[str, Any],
    min_mac: float,
    distance: float | str | None,
    point: Index,
) -> Output:
    """The modes of the analysis `name`, at one `point` if it is swept, beside `measured` ones."""
    if output.type not in MODE_TYPES:
        raise InputError(f"{name}: is a {output.type} analysis. Only modes can be compared")
    at = {axis: place for axis, place in point.items() if isinstance(place, int)}
    if lacking := [axis for axis in swept(output) if axis not in at]:
        raise InputError(
            f"{name}: is swept over {listed(lacking)}. Compare one point, as in "
            f"spectral.compare(result, measured, {lacking[0]}=0)"
        )
    if at:
        case, output = case_at(case, output, at), select(output, at)
        if "sweep_failure" in output.variables and output["sweep_failure"]:
            raise InputError(f"{name}: this point has no results: {output['sweep_failure']}")
    try:
        metres = in_unit(distance, "m") if isinstance(distance, str) else distance
    except ValueError as error:
        raise InputError(f"distance: {error}") from None
    probes = [probe.name for probe in motion_probes(case)]
    if isinstance(measured, str | PathLike):
        test = read_modes(Path(measured), probes)
    elif hasattr(measured, "items"):
        test = modes_in_arrays(measured, probes)
    else:
        raise InputError('measured: must be a file, or columns such as {"frequency": [12, 75]}')
    found = compare_modes(case, output, test, min_mac, metres)
    found.attrs |= {key: value for key, value in output.attrs.items() if key.startswith("preload")}
    found.warnings, found.accepted = sift(found.warnings, case.accept, name)
    return found
