"""Spectral densities whose units do not fit their load cases."""

from collections.abc import Iterator, Mapping
from math import isclose
from typing import Any

from spectral.model.analyses import RandomResponse
from spectral.model.case_tables import CaseTables
from spectral.model.faults import Fault, listed
from spectral.model.load_cases import load_sizes
from spectral.model.parameters import Parameters
from spectral.model.spectra import density_unit, level_of
from spectral.model.units import readings


def spectrum_faults(
    case: CaseTables, given: Mapping[str, Any], parameters: Parameters
) -> Iterator[Fault]:
    """The faults of each `psd` beside its loads. `given` is the case as it was worded."""
    for name, analysis in case.analyses.items():
        if not isinstance(analysis, RandomResponse):
            continue
        for load_case, rows in given["analyses"][name]["psd"].items():
            units = {level_of(value, parameters).unit for _, value in rows}
            if cause := _misfit(units, load_sizes(case, str(load_case))):
                yield Fault(("analyses", name, "psd", load_case), cause)


def _misfit(units: set[str | None], sizes: list[tuple[float, str]]) -> str | None:
    """Why a table whose values have these `units` cannot scale loads of these `sizes`."""
    if len(units) > 1:
        return "has values of different kinds. Give each its unit, since a bare number is in SI"
    (unit,) = units
    if unit in (None, "1") or not sizes:
        return None
    alike = [size for size, own in sizes if own == "SI" or _same_kind(own, unit or "")]
    if not alike:
        own = list(dict.fromkeys(own for _, own in sizes))
        needed = listed([density_unit(each) for each in own], "or")
        return (
            f"is in {density_unit(unit or '')}, but its loads are in {listed(own)}: give {needed}"
        )
    if not any(isclose(size, 1) for size in alike):
        return (
            f"has a unit, and its load has a size too, {max(alike):g} {unit}, whose square would "
            "multiply it. Leave the load's size at 1, or give bare numbers here"
        )
    return None


def _same_kind(one: str, other: str) -> bool:
    return readings(one)[0] == readings(other)[0]
