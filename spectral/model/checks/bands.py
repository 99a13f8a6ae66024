"""Faults between a `bands` analysis and the directions in which its model repeats."""

from collections.abc import Iterator

from spectral.model.analyses import Bands
from spectral.model.values import Range


def band_faults(analysis: Bands, directions: int) -> Iterator[tuple[str, str]]:
    """The key and the cause of each, for a model with so many `[[periodic]]` tables."""
    each = f"one phase for each [[periodic]] table, as in {[3.14, 0.0, 0.0][:directions]}"
    if not directions:
        yield "", 'needs a cell that repeats: add [[periodic]] with pairs = [["a", "b"]]'
    elif analysis.frequencies is not None and directions > 1:
        cause = f"are for one direction of periodicity, and this model has {directions}"
        yield "frequencies", f"{cause}. Give phases or a path, with a count"
    elif analysis.phases is not None:
        sizes = [1] if isinstance(analysis.phases, Range) else map(len, analysis.phases)
        if any(size != directions for size in sizes):
            yield "phases", f"must be a list of points, and every point needs {each}"
    for name, phases in analysis.corners.items() if directions else ():
        if len(phases) != directions:
            yield "corners", f'"{name}" needs {each}'
