"""`spectral show` and `spectral check`: what an archive or a case holds, with no solving."""

from collections import Counter
from math import degrees
from pathlib import Path

from spectral.analyses.total_mass import frame_mass, total_mass
from spectral.api.mode_summary import mass_line
from spectral.api.sources import source_in
from spectral.api.summary import summarise
from spectral.cli.terminal import say, warn
from spectral.io.archive import Source, read_archive
from spectral.model import Case, Section
from spectral.model.case_tables import turned_support
from spectral.model.catalogue import rolled_section
from spectral.model.faults import MOST_LISTED, first_few
from spectral.model.frame import end_springs
from spectral.model.lattice import translations, vector_text
from spectral.sections.summary import UNITS, summary_of
from spectral.warning_names import sift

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


def describe(source: Source) -> None:
    """Print a case's title, and what was read from its records."""
    for line in [source.title or source.name, *source.notes]:
        say(line)
    warn(source.warnings)


def show_archive(path: Path, case_only: bool) -> None:
    """Print the summary that the run printed, or the text of its case."""
    archive = read_archive(path)
    if case_only:
        say(archive.source.text.replace("\r\n", "\n").rstrip("\n"))
        return
    describe(archive.source)
    say(f"from {archive.source.name}, by spectral {archive.version}")
    for name, output in archive.outputs.items():
        say(summarise(name, output).text())
        warn(output.warnings, f"{name}: ")
    for name, error in archive.failures.items():
        say(f"{name}: failed: {error}")


def check_case(path: Path) -> Case:
    """Validate a case and read its records, and print what it amounts to."""
    source = source_in(path)
    case = source.case
    if case.theories:
        from spectral.assembly.frame.member_properties import member_lines
        from spectral.assembly.frame.shared_fields import shared_fields

        shared_fields(case, member_lines(case))  # refuses a field that its members read differently
    describe(source)
    say(_inventory(case))
    for line in (*_joint_lines(case), *_periodic_lines(case), *_load_case_lines(case)):
        say(line)
    for name, section in case.sections.items():
        say(_section_line(name, section))
    mass = mass_line(total_mass(case), endless=case.plate is not None and not case.plate.length)
    if case.plate and not case.plate.length and (carried := frame_mass(case)):
        mass += f", and {carried:.6g} kg fixed to the plate"
    say(mass + " in each cell" * bool(case.periodic))
    listed = (f"{name} ({each.type.replace('_', ' ')})" for name, each in case.analyses.items())
    say(f"analyses: {', '.join(listed) or 'none'}")
    for name, analysis in case.analyses.items():
        if analysis.sweep:
            from spectral.analyses.sweep import Sweep

            found = Sweep(case, name).doubts()
        else:
            found = source.review.of_analysis(name)
        warn(sift(found, case.accept, name)[0], f"{name}: ")
    return case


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


def _counted(counts: dict[str, int]) -> str:
    """Such as "1 node, 2 masses", from the number of each thing."""
    plural = {one: one + ("es" if one.endswith(("s", "sh")) else "s") for one in counts}
    return ", ".join(f"{n} {one if n == 1 else plural[one]}" for one, n in counts.items() if n)


def _joint_lines(case: Case) -> list[str]:
    ends = [end_springs(member, end).values() for member in case.members for end in (0, 1)]
    counts = {
        "offset": sum(any(arm) for member in case.members for arm in member.offsets or ()),
        "released end": sum(not all(rates) for rates in ends),
        "semi-rigid end": sum(any(rates) for rates in ends),
        "turned support": sum(bool(turned_support(case, node)) for node in case.supports),
        "eccentric mass": sum(any(mass.offset or ()) for mass in case.masses),
    }
    return [f"joints: {_counted(counts)}"] if any(counts.values()) else []


def _periodic_lines(case: Case) -> list[str]:
    lines = []
    for table, step in zip(case.periodic, translations(case), strict=True):
        pairs = first_few([f"{first} → {second}" for first, second in table.pairs], MOST_LISTED)
        lines.append(f"repeats every {vector_text(case, step)}: {', '.join(pairs)}")
    return lines


def _load_case_lines(case: Case) -> list[str]:
    counts = Counter(load.load_case for load in case.loads)
    rest = counts.pop(None, 0)
    listed = ", ".join(f"{name} ({_counted({'load': n})})" for name, n in counts.items())
    others = f"; {_counted({'load': rest})} in no case" if rest else ""
    return [f"load cases: {listed}{others}"] if counts else []


def _inventory(case: Case) -> str:
    parts = _counted({one: len(getattr(case, key)) for key, one in PARTS.items()})
    if case.plate is None:
        return (
            f"{'space' if case.in_space else 'plane'} frame ({' '.join(case.kept_dofs)}): {parts}"
        )
    length = f"{case.plate.length:.6g} m long" if case.plate.length else "endless"
    if walls := case.plate.walls:
        return f"cross-section of {_counted({'wall': len(walls)})}, {length}: {parts}".removesuffix(
            ": "
        )
    return f"plate, {case.plate.width:.6g} m wide and {length}: {parts}".removesuffix(": ")
