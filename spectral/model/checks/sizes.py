"""How many values an analysis would store, found from its keys and its sweep alone."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import product
from math import prod
from typing import Any

import numpy as np
from pydantic import ValidationError

from spectral.model import limits
from spectral.model.analyses import (
    Analysis,
    FrequencyResponse,
    RandomResponse,
    TimeResponse,
    WaveField,
)
from spectral.model.case_tables import CaseTables
from spectral.model.faults import Fault
from spectral.model.load_cases import load_case_names
from spectral.model.parameters import Parameters, parameters_of
from spectral.model.values import expand, size

# A sweep with more combinations of the parameters that set a size is sampled, with its extremes.
_MOST_TRIED = 256


def size_faults(case: CaseTables, given: Mapping[str, Any]) -> Iterator[Fault]:
    """The analyses that are past their limit. `given` is the case with its expressions."""
    for name, analysis in case.analyses.items():
        limit = limits.FIELD_VALUES if isinstance(analysis, WaveField) else limits.RESULT_VALUES
        if (count := stored_values(case, name, given)) > limit:
            over = " over its sweep" if analysis.sweep else ""
            cause = f"would store {count:,} values{over}: the limit is {limit:,}"
            yield Fault(("analyses", name), cause)


def stored_values(case: CaseTables, name: str, given: Mapping[str, Any]) -> int:
    """Places × frequencies or times × load cases × sweep points, or 0 if only solving can tell.

    Every point of a sweep is padded to the longest of each axis.
    """
    analysis = case.analyses[name]
    reported = isinstance(analysis, RandomResponse) and analysis.frequencies
    if not (reported or isinstance(analysis, FrequencyResponse | TimeResponse | WaveField)):
        return 0
    shapes = [_shape(case, each) for each in _swept_forms(analysis, given, name)]
    longest = [max(lengths) for lengths in zip(*shapes, strict=True)]
    return prod(longest) * analysis.sweep_points * len(load_case_names(analysis)) if shapes else 0


def _shape(case: CaseTables, analysis: Any) -> tuple[int, ...]:
    frequencies = getattr(analysis, "frequencies", None)
    samples = size(frequencies) if frequencies else round(analysis.duration / analysis.step) + 1
    if not isinstance(analysis, WaveField):
        return len(case.probes), samples
    if analysis.x and case.plate and case.plate.walls:
        return len(case.plate.walls), size(analysis.x), analysis.points_across, samples
    if analysis.x and analysis.y:
        return size(analysis.x), size(analysis.y), samples
    return len(case.members), analysis.points, samples


def _swept_forms(analysis: Analysis, given: Mapping[str, Any], name: str) -> Iterator[Analysis]:
    """The analysis at each point of its sweep that changes its own keys. Invalid points are left
    out.
    """
    if not analysis.sweep:
        yield analysis
        return
    keys = {key: value for key, value in given["analyses"][name].items() if key != "sweep"}
    keys["type"] = type(analysis).model_fields["type"].default
    validate, parameters = analysis.__pydantic_validator__.validate_python, parameters_of(given)
    unswept = validate(keys, context=parameters)
    swept = [each for each in analysis.sweep if each in parameters.used]
    if not swept:
        yield unswept
        return
    most = max(2, int(_MOST_TRIED ** (1 / len(swept))))
    for values in product(*(_spread(expand(analysis.sweep[each]), most) for each in swept)):
        changed = {n: parameters.in_own_unit(n, v) for n, v in zip(swept, values, strict=True)}
        with suppress(ValidationError):  # such a point fails in its turn, and stores nothing
            yield validate(keys, context=Parameters({**parameters.given, **changed}))


def _spread(values: Any, most: int) -> list[float]:
    """At most so many of the `values`, evenly by rank, from the least to the greatest."""
    ranked = np.unique(values)
    chosen = np.linspace(0, len(ranked) - 1, min(most, len(ranked))).round().astype(int)
    return list(ranked[chosen].tolist())
