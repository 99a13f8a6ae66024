"""A frequency response in pieces, which join into the results of the whole."""

from functools import partial

import numpy as np

from spectral.analyses.batches.parts import (
    Outcome,
    PartSolver,
    Solved,
    complete,
    kinds_of,
    outcome_of,
)
from spectral.analyses.frequency_response import frequency_response
from spectral.analyses.responses.steady_response import may_approximate
from spectral.arrays import Floats
from spectral.context import Context
from spectral.model import Case, FrequencyResponse
from spectral.model.load_cases import load_case_names
from spectral.model.values import expand
from spectral.output import Output
from spectral.warning_names import named_like

# Each piece sets the model up anew, so it should be worth that; and enough pieces keep a cluster
# busy. They never depend on the workers, so that a run can be resumed with others.
_LEAST_FREQUENCIES = 64
# Under a tolerance, only the frequencies within one piece share their solves.
_LEAST_SHARING = 1024
_ENOUGH_PIECES = 128
_MOST_VALUES = 2**21
_NAMED_WORDINGS = 3


def split(case: Case, analysis: FrequencyResponse) -> list[Floats]:
    """The frequencies (Hz) of each piece."""
    frequencies = expand(analysis.frequencies)
    least = _LEAST_SHARING if may_approximate(case, analysis) else _LEAST_FREQUENCIES
    length = max(least, -(-len(frequencies) // _ENOUGH_PIECES))
    curves = len(case.probes) * len(load_case_names(analysis))
    length = min(length, max(1, _MOST_VALUES // curves))
    return [frequencies[start : start + length] for start in range(0, len(frequencies), length)]


def solve_piece(
    case: Case, analysis: FrequencyResponse, frequencies: Floats, context: Context
) -> Outcome:
    """The response at some frequencies, with tapers meshed as `context` says for the whole."""
    piece = analysis.model_copy(update={"frequencies": tuple(frequencies.tolist())})
    return outcome_of(partial(frequency_response, case, piece, context.quiet()))


def join(pieces: list[Floats], solved: Solved, solve: PartSolver, context: Context) -> Output:
    """The results of all `pieces`. Those not yet in `solved` are put there as they end."""
    for _, failure in complete(len(pieces), solved, solve, context):
        raise failure
    parts = [solved[number] for number in range(len(pieces))]
    output = Output(parts[0].type, attrs=parts[0].attrs)
    for name, variable in parts[0].variables.items():
        if "frequency" in variable.dims:
            along = variable.dims.index("frequency")
            values = np.concatenate([part[name][...] for part in parts], axis=along)
        else:
            values = np.array(variable.values[...])
        output.add(name, values, variable.dims, variable.units)
    for kind in kinds_of((n, line) for n, part in enumerate(parts) for line in part.warnings):
        output.warnings += list(kind)[:_NAMED_WORDINGS]
        if rest := [n for numbers in list(kind.values())[_NAMED_WORDINGS:] for n in numbers]:
            among = np.concatenate([pieces[number] for number in rest])
            likewise = (
                f"Likewise, with other figures, at further frequencies from {among.min():.6g} to "
                f"{among.max():.6g} Hz."
            )
            output.warnings.append(named_like(next(iter(kind)), likewise))
    return output
