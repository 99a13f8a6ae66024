"""Loads that act straight on supports, so that nothing moves."""

from collections.abc import Iterator

from spectral.model import Case, Load, Support
from spectral.model.load_cases import is_loaded, load_case_names, loads_of
from spectral.warning_names import named


def held_load_doubts(case: Case) -> Iterator[str]:
    """Load cases that supports take up entirely. Where reactions are read, or other loads act too,
    a load on a support is usual."""
    if case.initial or any(probe.quantity == "reaction" for probe in case.probes):
        return
    analyses = [each for each in case.analyses.values() if is_loaded(each)]
    moving = (each for each in analyses if case.plate or each.type != "static")
    for name in dict.fromkeys(name for each in moving for name in load_case_names(each)):
        numbers = loads_of(case, name)
        if numbers and all(_is_held(case, case.loads[number]) for number in numbers):
            shake = "ground" if case.plate else "support, dof and motion"
            yield named(
                "held_load",
                f"loads[{numbers[0] + 1}]: acts on a motion that a support holds, so the response "
                f"is zero. Move the load or, to shake the support, give {shake} instead.",
            )


def _is_held(case: Case, load: Load) -> bool:
    if case.plate and load.point:
        return case.plate.holds_deflection(*load.point)
    if load.node is None:
        return False
    if case.plate and case.plate.walls:
        return load.dof in case.plate.held_dofs(load.node)
    # A turned support names its motions in its own axes.
    turned = isinstance(case.supports.get(load.node), Support)
    return not turned and load.dof in case.held_dofs(load.node)
