"""A frame's frequency response to a tolerance: from a reduced basis where that meets it, and exact
elsewhere.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.context import Context, ReductionBudget
from spectral.warning_names import name_of

#: From frequencies (Hz) to values (probe, group, frequency), their relative errors, and warnings.
Steady = Callable[[Floats, Context], tuple[Complexes, Floats, list[str]]]

# These speak of errors at single frequencies. They are given again for those that are solved again.
_OF_ERRORS = ("probe_rounding", "modal_tolerance")
# A curve that is 0 throughout is checked at so many frequencies.
_CHECKED = 4


def within_tolerance(
    solve: Steady, hertz: Floats, tolerance: float, share: float, context: Context
) -> tuple[Complexes, Floats, list[str]]:
    """`solve`, with the frame's own readings approximated to this `share` of the `tolerance`.

    Sums and products of those readings may cancel. So each frequency at which the result misses the
    tolerance, or has been taken as 0, is solved again exactly.
    """
    reduction = ReductionBudget(share * tolerance)
    values, error, warnings = solve(hertz, replace(context, reduction=reduction))
    if not reduction.taken:
        return values, error, warnings
    warnings = [warning for warning in warnings if name_of(warning) not in _OF_ERRORS]
    zero, exact = values == 0, np.zeros(len(hertz), dtype=bool)
    again = np.asarray((error > tolerance).any(axis=(0, 1)))
    if zero.all(axis=2).any():
        again[np.argsort(hertz)[np.linspace(0, len(hertz) - 1, _CHECKED).astype(int)]] = True
    while True:
        again |= (zero & (values != 0).any(axis=2, keepdims=True)).any(axis=(0, 1))
        again &= ~exact
        if not again.any():
            return values, error, warnings
        values[:, :, again], error[:, :, again], more = solve(hertz[again], context)
        warnings += [warning for warning in more if warning not in warnings]
        exact |= again
