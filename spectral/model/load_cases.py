"""Which of a case's loads an analysis uses."""

from math import hypot

from spectral.model.analyses import Analysis, LoadedAnalysis, RandomResponse
from spectral.model.case_tables import CaseTables
from spectral.model.loads import amplitude_of


def loads_of(case: CaseTables, load_case: str | None) -> list[int]:
    """The numbers of the loads in a load case, or of those that are in none."""
    return [number for number, load in enumerate(case.loads) if load.load_case == load_case]


def is_loaded(analysis: Analysis) -> bool:
    """Whether an analysis is a response to loads."""
    return isinstance(analysis, LoadedAnalysis) or load_case_names(analysis) != (None,)


def load_sizes(case: CaseTables, load_case: str) -> list[tuple[float, str]]:
    """The size of each load in a load case, without its sign, and its SI unit."""
    loads = (case.loads[number] for number in loads_of(case, load_case))
    return [(hypot(*(load.gravity or [amplitude_of(load)])), load.unit) for load in loads]


def loads_at_rest(case: CaseTables, load_case: str | None) -> list[int]:
    """The numbers of the loads in a load case that act statically. An unbalance does not."""
    return [n for n in loads_of(case, load_case) if case.loads[n].unbalance is None]


def load_case_names(analysis: Analysis) -> tuple[str | None, ...]:
    """The load cases that an analysis solves. None stands for the loads that are in no case."""
    if isinstance(analysis, RandomResponse):
        return tuple(analysis.psd)
    return getattr(analysis, "load_cases", None) or (None,)


def load_case_groups(case: CaseTables, analysis: Analysis) -> list[list[int]]:
    """The numbers of the loads in each load case that an analysis solves."""
    return [loads_of(case, name) for name in load_case_names(analysis)]


def used_loads(case: CaseTables, analysis: Analysis) -> list[int]:
    """The numbers of all the loads that drive a response analysis."""
    return [number for numbers in load_case_groups(case, analysis) for number in numbers]
