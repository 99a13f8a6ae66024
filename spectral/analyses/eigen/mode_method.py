"""Which method finds a model's undamped modes."""

from spectral.errors import InputError
from spectral.model import Case, Modes
from spectral.model.case_tables import anechoic_ends

# From this many elements, and for up to so many modes, Lanczos is the faster method.
_LARGE, _MOST_MODES = 500, 300


def takes_lanczos(case: Case, analysis: Modes) -> bool:
    """Whether to use Lanczos. Refuses a model that asks for it and is not all finite elements."""
    # Counting explains why a model with an anechoic end has no modes.
    if analysis.method == "count" or anechoic_ends(case):
        return False
    exact = [index for index, member in enumerate(case.members) if not member.elements]
    if analysis.method == "lanczos":
        refusal = 'method: "lanczos" needs a model of finite elements alone'
        if case.plate is not None:
            raise InputError(f"{refusal}, and a plate is exact. Leave method out.")
        if exact:
            name = case.member_name(exact[0])
            raise InputError(
                f'{refusal}, but member "{name}" has none. Give it elements, or leave method out.'
            )
        return True
    named = any(member.substructure for member in case.members)
    large = sum(member.elements or 0 for member in case.members) >= _LARGE
    return not exact and (named or (large and (analysis.count or 0) <= _MOST_MODES))
