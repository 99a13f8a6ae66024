"""A description of a model, which needs no solving."""

from collections import Counter
from math import degrees

from spectral.analyses.total_mass import frame_mass, total_mass
from spectral.api.summaries.table import counted
from spectral.model import Case, Section
from spectral.model.case_tables import turned_support
from spectral.model.catalogue import rolled_section
from spectral.model.faults import MOST_LISTED, first_few
from spectral.model.frame import end_springs
from spectral.model.lattice import translations, vector_text
from spectral.sections.summary import UNITS, summary_of

PARTS = {
    "nodes": "node",
    "members": "member",
    "supports": "support",
    "foundations": "foundation",
    "springs": "spring",
    "bushes": "bush",
    "rigid_links": "rigid link",
    "constraints": "constraint",
    "masses": "mass",
    "loads": "load",
    "initial": "initial state",
    "probes": "probe",
}


def model_lines(case: Case) -> list[str]:
    """Its parts, joints, periodicity, load cases, sections and mass, as `spectral check` prints."""
    lines = [_inventory(case), *_joint_lines(case), *_periodic_lines(case), *_load_case_lines(case)]
    return [*lines, *(_section_line(*each) for each in case.sections.items()), mass_line(case)]


def mass_line(case: Case) -> str:
    """The total mass: per metre for an endless plate, and per cell for a periodic frame."""
    endless = case.plate is not None and not case.plate.length
    line = f"total mass {total_mass(case):.6g} {'kg/m' if endless else 'kg'}"
    if endless and (carried := frame_mass(case)):
        line += f", and {carried:.6g} kg fixed to the plate"
    return line + " in each cell" * bool(case.periodic)


def _section_line(name: str, section: Section) -> str:
    """A section's properties, with its principal axes if they are not its local ones."""
    values = summary_of(section)
    angle = values.pop("principal_angle", 0.0)
    askew = values.get("Iyz") or values.get("EIyz")
    parts = [
        f"{key} = {value:.4g} {UNITS[key]}"
        for key, value in values.items()
        if value and (askew or not key.endswith(("1", "2")))
    ]
    parts += [f"principal angle = {degrees(angle):.4g}°"] if askew else []
    rolled = rolled_section(section.designation) if section.designation else None
    kind = rolled.designation if rolled else section.shape or section.kind
    return f"section {name}{f' ({kind})' * (kind != name)}: {', '.join(parts)}"


def _counts_text(counts: dict[str, int]) -> str:
    """Such as "1 node, 2 masses", from the number of each thing."""
    return ", ".join(counted(count, noun) for noun, count in counts.items() if count)


def _joint_lines(case: Case) -> list[str]:
    ends = [end_springs(member, end).values() for member in case.members for end in (0, 1)]
    counts = {
        "offset": sum(any(arm) for member in case.members for arm in member.offsets or ()),
        "released end": sum(not all(rates) for rates in ends),
        "semi-rigid end": sum(any(rates) for rates in ends),
        "turned support": sum(bool(turned_support(case, node)) for node in case.supports),
        "eccentric mass": sum(any(mass.offset or ()) for mass in case.masses),
    }
    return [f"joints: {_counts_text(counts)}"] if any(counts.values()) else []


def _periodic_lines(case: Case) -> list[str]:
    lines = []
    for table, step in zip(case.periodic, translations(case), strict=True):
        pairs = first_few([f"{first} → {second}" for first, second in table.pairs], MOST_LISTED)
        lines.append(f"repeats every {vector_text(case, step)}: {', '.join(pairs)}")
    return lines


def _load_case_lines(case: Case) -> list[str]:
    counts = Counter(load.load_case for load in case.loads)
    rest = counts.pop(None, 0)
    listed = ", ".join(f"{name} ({counted(n, 'load')})" for name, n in counts.items())
    others = f"; {counted(rest, 'load')} in no case" if rest else ""
    return [f"load cases: {listed}{others}"] if counts else []


def _inventory(case: Case) -> str:
    if (plate := case.plate) is None:
        kind = f"{'space' if case.in_space else 'plane'} frame ({' '.join(case.kept_dofs)})"
    else:
        length = f"{plate.length:.6g} m long" if plate.length else "endless"
        if plate.walls:
            kind = f"cross-section of {counted(len(plate.walls), 'wall')}, {length}"
        else:
            kind = f"plate, {plate.width:.6g} m wide and {length}"
    parts = _counts_text({noun: len(getattr(case, key)) for key, noun in PARTS.items()})
    return f"{kind}: {parts}" if parts else kind
