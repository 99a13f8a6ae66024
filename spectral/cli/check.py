"""`spectral check`: validate a case and describe it, without solving."""

from pathlib import Path

from spectral.api.sources import source_in
from spectral.api.summaries.model import model_lines
from spectral.cli.show import describe
from spectral.cli.terminal import say, warn
from spectral.model import Case
from spectral.warning_names import sift


def check_case(path: Path) -> Case:
    """Validate a case and read its records, and print its description and its warnings."""
    source = source_in(path)
    case = source.case
    if case.theories:
        from spectral.assembly.frame.member_properties import member_lines
        from spectral.assembly.frame.shared_fields import shared_fields

        shared_fields(case, member_lines(case))  # refuses a field that its members read differently
    describe(source)
    for line in model_lines(case):
        say(line)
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
