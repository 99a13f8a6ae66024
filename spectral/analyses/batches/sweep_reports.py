"""What went wrong in a sweep: in full for each point, and in a few sentences for the whole."""

from collections.abc import Callable, Iterable, Iterator, Mapping

import numpy as np

from spectral.analyses.batches.grid import SweepGrid
from spectral.analyses.batches.parts import Solved, kinds_of
from spectral.errors import InputError, SpectralError
from spectral.output import Output
from spectral.warning_names import named, named_like

_NAMED_POINTS = 3
_NAMED_KINDS = 10


def report_points(
    grid: SweepGrid,
    solved: Solved,
    failures: Mapping[int, SpectralError],
    accepted: Callable[[str], bool],
) -> Output:
    """The warnings of a sweep, with all of each point's own messages as variables on the grid.

    Those that are `accepted` are summed up apart, so that they crowd out no other.
    """
    causes = {point: _cause(failures[point]) for point in sorted(failures)}
    warned = {point: solved[point].warnings for point in sorted(solved)}
    report = Output("sweep")
    for name, texts in (
        ("sweep_failure", causes),
        ("sweep_warnings", {point: "\n".join(lines) for point, lines in warned.items()}),
    ):
        everywhere = [texts.get(point, "") for point in range(grid.size)]
        report.add(name, np.array(everywhere, dtype=str).reshape(grid.shape), ())
    failed = ((point, named("sweep_point_failed", cause)) for point, cause in causes.items())
    report.warnings += _sentences(grid, failed, "No results (NaN) at", "sweep_failure")
    each = [(point, line) for point, lines in warned.items() for line in lines]
    for quiet, sentences in ((False, report.warnings), (True, report.accepted)):
        chosen = ((point, line) for point, line in each if accepted(line) == quiet)
        sentences.extend(_sentences(grid, chosen, "At", "sweep_warnings"))
    return report


def failure_of_all(grid: SweepGrid, failures: Mapping[int, SpectralError]) -> SpectralError:
    """The error of a sweep in which no point has results."""
    causes = ((point, _cause(failures[point])) for point in sorted(failures))
    lines = list(_sentences(grid, causes, "The sweep has no results. It failed at", None))
    if all(isinstance(failure, InputError) for failure in failures.values()):
        return InputError(*lines)
    return SpectralError("\n".join(lines))


def _cause(failure: SpectralError) -> str:
    return "; ".join(str(failure).splitlines()) or type(failure).__name__


def _sentences(
    grid: SweepGrid, messages: Iterable[tuple[int, str]], opening: str, variable: str | None
) -> Iterator[str]:
    """A few sentences for each kind of message among `messages`, which are (point, text). Each
    starts with `opening`. `variable` names where the rest can be read.
    """
    kinds = kinds_of(messages)
    see = f": see {variable}" if variable else ""
    for wordings in kinds[:_NAMED_KINDS]:
        for message, points in list(wordings.items())[:_NAMED_POINTS]:
            yield f"{opening} {_where(grid, points)}: {message}"
        if rest := {point for each in list(wordings.values())[_NAMED_POINTS:] for point in each}:
            likewise = f"Likewise, with other figures, at {_where(grid, sorted(rest))}{see}."
            yield named_like(next(iter(wordings)), likewise)
    if len(kinds) > _NAMED_KINDS:
        more = f"There are {len(kinds) - _NAMED_KINDS} more kinds of message{see}."
        yield named("more_warnings", more) if variable else more


def _where(grid: SweepGrid, points: list[int]) -> str:
    if len(points) == grid.size > 1:
        return "every point"
    more = f" and {len(points) - _NAMED_POINTS} more" if len(points) > _NAMED_POINTS else ""
    return "; ".join(grid.label(point) for point in points[:_NAMED_POINTS]) + more
