"""Faults between an analysis and the rest of its case."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from spectral.model.analyses import (
    Bands,
    Dispersion,
    RandomResponse,
    Scattering,
    Static,
    TimeResponse,
    WaveField,
    field_probe,
)
from spectral.model.case_tables import CaseTables, anechoic_ends, further_fields
from spectral.model.checks.bands import band_faults
from spectral.model.checks.names import entries, tables_in
from spectral.model.checks.places import fibre_faults, off_plate, unbounded_under
from spectral.model.faults import MOST_SHOWN, Fault
from spectral.model.geometry import member_axes, moving_dofs
from spectral.model.load_cases import used_loads
from spectral.model.values import DOFS, expand, extremes, keyword

ARCHIVE_GROUPS = ("case",)
NEEDED_TABLES = {
    "frequency_response": ("loads", "probes"),
    "time_response": ("loads", "probes"),
    "random_response": ("loads", "probes"),
    "field": ("loads",),
    "static": ("loads",),
}


def request_faults(source: dict[str, Any], lost: Collection[str]) -> Iterator[Fault]:
    """What the analyses need and the case, as given, lacks. Tables that are `lost` may be there."""

    def lacks(*tables: str) -> bool:
        return not any(source.get(table) or table in lost for table in tables)

    several_members = len(list(entries(source.get("members")))) > 1
    for name, analysis in tables_in(source.get("analyses")):
        path, kind = ("analyses", name), keyword(str(analysis.get("type")))
        if cause := _name_fault(str(name)):
            yield Fault(path, cause)
        if lacks("members", "springs", "bushes", "masses", "matrices", "plate"):
            yield Fault(path, "there is nothing to analyse: no members, springs, masses or plate")
        elif kind in ("field", "dispersion") and lacks("members", "plate"):
            yield Fault(path, "needs members or a plate")
        elif kind == "dispersion" and "member" not in analysis and several_members:
            yield Fault((*path, "member"), "is missing: the frame has several members")
        in_time = kind == "time_response" or (kind == "field" and "frequencies" not in analysis)
        has_initial_state = in_time and not lacks("initial")
        needed = NEEDED_TABLES.get(kind, ())
        if kind == "static" and "plate" in source:
            needed += ("probes",)
        for table in filter(lacks, needed):
            if not (has_initial_state and table == "loads"):
                yield Fault(path, f"needs at least one entry under [[{table}]]")
        if "loads" in needed and kind != "random_response":
            yield from _selection_faults(source, str(name), analysis, in_time, has_initial_state)


def _selection_faults(
    source: dict[str, Any],
    name: str,
    analysis: dict[str, Any],
    in_time: bool,
    has_initial_state: bool,
) -> Iterator[Fault]:
    """An analysis that is left with no load, and the loads of one in time that have no signal."""
    chosen = [str(each) for _, each in entries(analysis.get("load_cases"))]
    loads = dict(tables_in(source.get("loads")))
    cases = {index: str(load["load_case"]) for index, load in loads.items() if "load_case" in load}
    if (
        "load_cases" not in analysis
        and loads
        and len(cases) == len(loads)
        and not has_initial_state
    ):
        names = ", ".join(f'"{each}"' for each in list(dict.fromkeys(cases.values()))[:MOST_SHOWN])
        cause = f"is missing: every load has a load_case, so none would act. Choose from [{names}]"
        yield Fault(("analyses", name, "load_cases"), cause)
    for index, load in loads.items() if in_time else ():
        used = cases.get(index) in chosen if chosen else index not in cases
        if used and not load.keys() & {"signal", "path"}:
            yield Fault(("loads", index, "signal"), f'is missing: "{name}" runs in time')


def _name_fault(name: str) -> str | None:
    if name in ARCHIVE_GROUPS:
        return f'the archive keeps the name "{name}" for itself: choose another'
    if "/" in name or not name.strip(". ") or not name.isprintable():
        return 'names a group of the archive, so it cannot be blank or dots, or hold "/"'
    return None


def analysis_faults(case: CaseTables, used: Collection[str] | None) -> Iterator[Fault]:
    """The faults of valid analyses. `used` is the parameters that values depend on, if known."""
    for name, analysis in case.analyses.items():
        faults: list[tuple[str, str]] = []
        for parameter in analysis.sweep:
            if used is not None and parameter not in used:
                cause = f'no value depends on "{parameter}": write "={parameter}" where it applies'
                faults.append(("sweep", cause))
        if getattr(analysis, "wavenumbers", None) and (not case.plate or case.plate.length):
            faults.append(("wavenumbers", "applies only to an endless plate"))
        if isinstance(analysis, Bands):
            faults += band_faults(analysis, len(case.periodic))
        if isinstance(analysis, WaveField) and not (case.plate and case.plate.walls):
            faults += list(_grid_faults(case, analysis)) or _reading_faults(case, analysis)
        elif isinstance(analysis, Scattering):
            faults += _port_faults(case)
        elif isinstance(analysis, Dispersion):
            faults += _dispersion_faults(case, analysis)
        elif isinstance(analysis, Static | TimeResponse | RandomResponse):
            for index in (n for n, probe in enumerate(case.probes) if probe.quantity == "power"):
                cause = f'a mean "power" needs a frequency_response, unlike the analysis "{name}"'
                yield Fault(("probes", index, "quantity"), f"{cause}. Run that in another case")
        for key, cause in faults:
            yield Fault(("analyses", name, key) if key else ("analyses", name), cause)


def _port_faults(case: CaseTables) -> Iterator[tuple[str, str]]:
    if not (anechoic_ends(case) or case.periodic or case.plate):
        cause = "scattering needs an end through which waves come and go"
        yield "", f'{cause}: under [supports], set the outer node of each such member to "anechoic"'


def _dispersion_faults(case: CaseTables, analysis: Dispersion) -> Iterator[tuple[str, str]]:
    if case.plate is None and analysis.max_wavenumber is not None:
        yield "max_wavenumber", "is for a plate strip. A member has few waves, and lists them all"
    if case.plate is None and analysis.damped:
        yield "damped", "is for a plate strip. A member's waves are those without damping"
    elif analysis.damped and analysis.max_wavenumber == 0:
        yield "damped", "applies to the list of all waves, which max_wavenumber = 0 leaves out"


def _grid_faults(case: CaseTables, field: WaveField) -> Iterator[tuple[str, str]]:
    theories = [case.theories.get(member.theory) for member in case.members]
    no_dofs = theories and all(each and set(DOFS).isdisjoint(each.fields) for each in theories)
    if no_dofs and field.quantity == "displacement":
        yield "", "a field holds the dofs alone, and no member's theory has one. Use probes"
    for axis, places in (("x", field.x), ("y", field.y)):
        if case.plate is None:
            if places is not None:
                yield axis, "is for a plate. A frame is sampled at points along each member"
        elif places is None:
            yield axis, "is missing: a plate's field needs a grid of x and y"
        else:
            causes = (off_plate(case.plate, axis, place) for place in extremes(places))
            yield from ((axis, cause) for cause in causes if cause)


def nearest_grid_point(field: WaveField, point: tuple[float, float]) -> tuple[float, float]:
    """The place (x, y) of a plate's field that is nearest to a `point`, in m."""
    x, y = expand(field.x or ()), expand(field.y or ())
    return x[abs(x - point[0]).argmin()], y[abs(y - point[1]).argmin()]


def _reading_faults(case: CaseTables, field: WaveField) -> list[tuple[str, str]]:
    """Why a field's quantity cannot be read everywhere."""
    if field.quantity == "displacement" and case.plate is None:
        return []
    place: dict[str, Any] = {"member": "", "at": 0.0} if case.plate is None else {"point": (0, 0)}
    probe = field_probe(field, **place)
    faults = [(key, cause.replace("a probe", "a field")) for key, cause in probe._faults()]
    if faults:
        return faults
    if case.plate is not None:
        for load in (case.loads[number] for number in used_loads(case, field)):
            point = load.point and nearest_grid_point(field, load.point)
            if point and (cause := unbounded_under(case.plate, load, probe, point)):
                faults.append(("x", f"{cause}. Shift the grid, or spread the load over a patch"))
    elif field.quantity != "force":
        makes = {(m.section, m.material, m.theory, m.warping): m for m in case.members}
        faults += [
            fault for member in makes.values() for fault in fibre_faults(case, probe, member)
        ]
    elif case.members:
        with np.errstate(all="ignore"):
            moving = moving_dofs(case, member_axes(case)[1]).any(axis=0)
        fields = {
            *np.array(DOFS)[moving],
            *(f for m in case.members for f in further_fields(case, m)),
        }
        if field.dof not in fields:
            faults.append(("dof", f"no member has a local {field.dof} in this model"))
    return list(dict.fromkeys(faults))[:1]
