"""Validation of a whole case, which goes on past a fault so as to report all of them at once."""

from typing import Any

from pydantic import ValidationError

from spectral.model.case_tables import CaseTables
from spectral.model.checks.analyses import analysis_faults, request_faults
from spectral.model.checks.attachments import attachment_faults, frame_on_walls_faults
from spectral.model.checks.combinations import combination_faults
from spectral.model.checks.damping import ratio_faults
from spectral.model.checks.joints import joint_faults, vector_faults
from spectral.model.checks.loads import spread_load_faults, usage_faults
from spectral.model.checks.members import MemberGeometry, member_faults, node_faults
from spectral.model.checks.names import (
    entries,
    name_faults,
    orphans,
    repeated_names,
    with_rolled_sections,
)
from spectral.model.checks.periodic import periodic_faults
from spectral.model.checks.places import frame_place_faults, plate_faults
from spectral.model.checks.sizes import size_faults
from spectral.model.checks.spectra import spectrum_faults
from spectral.model.checks.theories import keyword_faults
from spectral.model.faults import Fault, nearest, refusal
from spectral.model.parameters import Parameters, parameters_of
from spectral.model.schema_faults import AT_THE_TOP, schema_faults


def validate(case: CaseTables, source: dict[str, Any]) -> Parameters:
    """Fill `case` from `source` and return its parameters, or raise every fault together."""
    given = source.get("parameters", {})
    parameters = parameters_of(source)
    values = {name: amount.value for name, amount in parameters.amounts.items()}
    data = source | {"parameters": values} if isinstance(given, dict) else source
    data = with_rolled_sections(data)

    faults = _fill(case, data, parameters)
    misshapen = {str(fault.path[0]) for fault in faults if len(fault.path) == 1}
    lost = {nearest(key, type(case).model_fields) or key for key in misshapen}
    faults += [*keyword_faults(source), *name_faults(with_rolled_sections(source), lost)]
    others = [
        *repeated_names(source),
        *request_faults(source, lost),
        *frame_on_walls_faults(source),
    ]
    if not faults:
        others += _faults_between(case, source, parameters, whole=not parameters.faults)
    elif not lost & {"dofs", "nodes", "plate"}:
        others += _faults_of_the_rest(case, source, data, parameters, faults)
    if faults := [_if_misplaced(fault, source) for fault in parameters.faults + faults + others]:
        order = {key: index for index, key in enumerate(source)}
        faults.sort(key=lambda fault: order.get(str(fault.path[0]), len(order)))
        raise refusal(faults, source)
    return parameters


def _fill(case: CaseTables, data: dict[str, Any], parameters: Parameters) -> list[Fault]:
    try:
        case.__pydantic_validator__.validate_python(data, self_instance=case, context=parameters)
    except ValidationError as error:
        return schema_faults(error, type(case))
    return []


def _if_misplaced(fault: Fault, source: dict[str, Any]) -> Fault:
    """`up` or `accept` below the heading of a table of names is read as one more of those names."""
    if len(fault.path) > 1 and fault.path[0] in ("nodes", "supports", "parameters"):
        table, key = fault.path[:2]
        value = dict(entries(source.get(str(table)))).get(key) if key == "up" else None
        if key == "accept" or (isinstance(value, str) and value.lower() in ("y", "z")):
            return Fault((table, key), f"belongs {AT_THE_TOP}")
    return fault


def _faults_between(
    case: CaseTables, source: dict[str, Any], parameters: Parameters, whole: bool
) -> list[Fault]:
    """The faults between tables.

    A case that is not `whole` has had its faulty entries removed, so the checks for what it lacks
    are skipped.
    """
    faults = [
        *size_faults(case, source),
        *analysis_faults(case, parameters.used if whole else None),
        *combination_faults(case),
        *usage_faults(case),
        *ratio_faults(case),
        *spectrum_faults(case, source, parameters),
    ]
    faults += (of_attachments := list(attachment_faults(case, whole)))
    if case.plate is not None:
        faults += plate_faults(case, case.plate)
    if of_attachments or (case.plate and (case.plate.walls or case.periodic or not case.nodes)):
        return faults
    if misplaced := list(node_faults(case)) or list(vector_faults(case)):
        return faults + misplaced
    geometry = MemberGeometry.of(case)
    of_members = list(member_faults(case, geometry))
    faults += [*of_members, *frame_place_faults(case, geometry, whole)]
    if whole and not of_members:
        faults += [*joint_faults(case, geometry.moves), *spread_load_faults(case)]
        faults += periodic_faults(case)
    return faults


def _faults_of_the_rest(
    case: CaseTables,
    source: dict[str, Any],
    data: dict[str, Any],
    parameters: Parameters,
    faults: list[Fault],
) -> list[Fault]:
    """The faults between the entries that are valid by themselves. The entries with `faults` are
    removed, with all that refer to them, and the rest are checked as a case.
    """
    dropped = {fault.path[:1] if fault.path[0] == "plate" else fault.path[:2] for fault in faults}
    if ("plate",) in dropped or any(path[0] == "dofs" for path in dropped):
        return []
    rest, numbers = _without(data, dropped)
    while newly := orphans(rest):
        dropped |= {(table, numbers[table][key]) for table, key in newly}
        rest, numbers = _without(data, dropped)
    if _fill(case, rest, parameters):
        return []
    return [
        Fault((table, numbers[str(table)][inner[0]], *inner[1:]) if inner else (table,), cause)
        for (table, *inner), cause in _faults_between(case, source, parameters, whole=False)
    ]


def _without(
    data: dict[str, Any], dropped: set[tuple[str | int, ...]]
) -> tuple[dict[str, Any], dict[str, dict[str | int, str | int]]]:
    """`data` less the `dropped` entries, and in each table the old key of each that is left."""
    rest: dict[str, Any] = {}
    numbers = {}
    for table, value in data.items():
        if (table,) in dropped:
            continue
        kept = {key: entry for key, entry in entries(value) if (table, key) not in dropped}
        if isinstance(value, list):
            rest[table], numbers[table] = list(kept.values()), dict(entries(list(kept)))
        else:
            rest[table] = kept if isinstance(value, dict) else value
            numbers[table] = {key: key for key in kept}
    return rest, numbers
