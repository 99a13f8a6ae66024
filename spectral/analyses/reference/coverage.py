"""The keys that the closed forms take into account. Any other key is refused by its name."""

from collections.abc import Iterator

from spectral.errors import InputError
from spectral.model import Case, Modes, TimeResponse
from spectral.model.analyses import Analysis
from spectral.model.case_tables import used_materials
from spectral.model.known_keys import keys_beyond
from spectral.model.load_cases import loads_of
from spectral.model.table import Table

# Each of these is used or refused where a closed form is fitted, or changes no exact result.
_CASE = """title dofs up accept parameters materials sections theories nodes members supports plate
    damping loads probes analyses"""
_ANALYSIS = """type sweep reference frequencies duration step tolerance max_frequency wavenumbers
    count below shapes fill method"""
_MEMBER = "nodes section material name theory orientation elements mass_matrix substructure"
_MATERIAL = "E G nu density loss_factor rayleigh prony"
_SECTION = """designation shape width height diameter thickness flange_thickness web_thickness
    A Iy Iz Iyz J Cw shear_coefficient EA EIy EIz EIyz GJ kGAy kGAz ECw mass mass_offset
    polar_inertia rotary_inertia_y rotary_inertia_z rotary_inertia_yz
    shear_coefficient_y shear_coefficient_z stiffness_matrix mass_matrix"""
_LOAD = """node member at point dof amplitude unbalance phase signal
    per_length ground line patch pressure"""
_SIGNAL = """shape delay duration frequency cycles frequencies spacing
    file column unit step wrapped decimal convert record"""
# With no motion of the ground, which is refused, every motion is absolute.
_PROBE = "name node member at point dof quantity fibre sectorial component absolute"


def require_coverage(case: Case, analysis: Analysis) -> None:
    """Refuse the first key that bears on the analysis and that no closed form knows."""
    for place, table, known in _tables(case, analysis):
        for key in keys_beyond(table, known.split()):
            raise InputError(f"{place} has {_spelled(table, key)}")


def _spelled(table: Table, key: str) -> str:
    """A key as a case file has it, such as `[[springs]]`."""
    if isinstance(table, Case):
        return f"[[{key}]]" if isinstance(getattr(table, key), tuple) else f"[{key}]"
    return {"hinges": "a hinge", "x": "turned axes (x)"}.get(key, key)


def _tables(case: Case, analysis: Analysis) -> Iterator[tuple[str, Table, str]]:
    """Each table that bears on the analysis, with its place and its known keys."""
    yield "the model", case, _CASE + " initial" * (not isinstance(analysis, TimeResponse))
    yield "the analysis", analysis, _ANALYSIS
    for index, member in enumerate(case.members):
        yield f"member {case.member_name(index)}", member, _MEMBER
    for name in dict.fromkeys(name for member in case.members for name in member.section_names):
        if name in case.sections:
            yield f"section {name}", case.sections[name], _SECTION
    for node, support in case.supports.items():
        if isinstance(support, Table):
            yield f"the support at {node}", support, "held"
    panels = case.plate.panels if case.plate else ()
    if case.plate:
        yield "the plate", case.plate, "edges panels length"
    for number, panel in enumerate(panels, start=1):
        yield f"plate.panels[{number}]", panel, "width thickness material"
    for name in used_materials(case):
        yield f"material {name}", case.materials[name], _MATERIAL
    if isinstance(analysis, Modes):
        return
    if case.damping:
        yield "[damping]", case.damping, "rayleigh"
    for index in loads_of(case, None):
        yield f"loads[{index + 1}]", case.loads[index], _LOAD
        if (signal := case.loads[index].signal) and isinstance(analysis, TimeResponse):
            yield f"the signal of loads[{index + 1}]", signal, _SIGNAL
    for probe in case.probes:
        yield f'probe "{probe.name}"', probe, _PROBE
