"""The figures of measured curves over responses, for the command and for Python."""

from collections.abc import Callable
from functools import partial

from spectral.api.overlay.matching import Measurement, curves_in, lay_over
from spectral.errors import InputError
from spectral.model import Case
from spectral.output import Output
from spectral.plots.figures import Drawings, overlay_drawings
from spectral.plots.responses.overlay import MOST_CURVES
from spectral.warning_names import named, sift

_MOST_REASONS = 5


def overlays(
    case: Case,
    titled: dict[str, tuple[str, Output]],
    measured: Measurement,
    convert: bool,
    subject: str,
    warn: Callable[[list[str]], None],
) -> dict[str, Callable[[], Drawings]]:
    """For each analysis that the measurement fits, a function that draws it under those curves.

    `titled` has each analysis's title and output. If none fits, the error calls them `subject`.
    With `convert`, a history of motion is differentiated or integrated to suit a probe.
    """
    curves, warnings = curves_in(measured)
    warn(sift(warnings, case.accept)[0])
    found = lay_over(case, {name: output for name, (_, output) in titled.items()}, curves, convert)
    if not found.pairings:
        other_domain = (
            f"it was read as a function of {curves[0].domain}, and no analysis here is one. "
            "If that is a misreading, say what its columns are with --columns"
        )
        raise InputError(
            f"nothing in {measured.path} can be drawn over {subject}:",
            *(found.reasons[:_MOST_REASONS] or [other_domain]),
        )
    warn(sift(found.warnings, case.accept)[0])
    for name, by_case in found.pairings.items():
        if any(len(fitting) > MOST_CURVES for paired in by_case for fitting in paired.values()):
            more = f"only the first {MOST_CURVES} curves are drawn: choose one with --column"
            warn(sift([named("measured_curve_skipped", more)], case.accept, name)[0])
    return {
        name: partial(overlay_drawings, case, *titled[name], by_case, measured.path.name)
        for name, by_case in found.pairings.items()
    }
