"""All the doubts about one case."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

import numpy as np

from spectral.analyses.doubts.attachments import attachment_doubts
from spectral.analyses.doubts.connections import connection_doubts
from spectral.analyses.doubts.frame_facts import FrameFacts
from spectral.analyses.doubts.given_matrices import matrix_doubts
from spectral.analyses.doubts.held_loads import held_load_doubts
from spectral.analyses.doubts.highest_frequency import highest_frequency
from spectral.analyses.doubts.idle_parts import idle_part_doubts
from spectral.analyses.doubts.joints import joint_doubts
from spectral.analyses.doubts.laminates import laminate_doubts, narrow_panels
from spectral.analyses.doubts.loading import load_doubts
from spectral.analyses.doubts.magnitudes import magnitude_doubts
from spectral.analyses.doubts.member_theories import member_theory_doubts
from spectral.analyses.doubts.omissions import omission_doubts, static_moduli_doubts
from spectral.analyses.doubts.orientations import orientation_doubts, sideways_bending_doubts
from spectral.analyses.doubts.periodic import periodic_doubts
from spectral.analyses.doubts.sizes import size_doubts
from spectral.analyses.doubts.theory_range import theory_limits
from spectral.analyses.doubts.walls import wall_doubts
from spectral.model import Case
from spectral.model.analyses import AnyAnalysis
from spectral.output import Output
from spectral.warning_names import is_accepted, name_of, named, named_like

_SHOWN = 5  # warnings of one name
_CHECKS_WITH_FRAME = (
    magnitude_doubts,
    size_doubts,
    connection_doubts,
    orientation_doubts,
    omission_doubts,
    sideways_bending_doubts,
    member_theory_doubts,
    periodic_doubts,
    joint_doubts,
    load_doubts,
    idle_part_doubts,
    attachment_doubts,
)


class Review:
    """The checks of a case, which take time in proportion to its size and solve nothing."""

    def __init__(self, case: Case) -> None:
        self._case = case

    @cached_property
    def _frame(self) -> FrameFacts:
        return FrameFacts(self._case)

    def of_model(self) -> list[str]:
        """The warnings that hold whatever is analysed."""
        return self._first_of_each_name(self._model_doubts())

    def of_analysis(self, name: str, output: Output | None = None) -> list[str]:
        """The theories that an analysis takes past their range, as far as `output` shows.

        Without one, only the frequencies that the case itself names are judged.
        """
        return self._first_of_each_name(self._theory_doubts(self._case.analyses[name], output))

    def _model_doubts(self) -> Iterator[str]:
        for check in _CHECKS_WITH_FRAME:
            yield from check(self._case, self._frame)
        for other in (held_load_doubts, narrow_panels, laminate_doubts, wall_doubts, matrix_doubts):
            yield from other(self._case)

    def _theory_doubts(self, analysis: AnyAnalysis, output: Output | None) -> Iterator[str]:
        yield from static_moduli_doubts(self._case, analysis, output)
        reached = None
        preload = (
            output["axial_force"] if output and "preloaded_member" in output.variables else 0.0
        )
        for limit in theory_limits(self._case, self._frame, analysis, preload):
            if reached is None:
                reached = highest_frequency(self._case, analysis, output, limit.hertz)
            if not limit.hertz < reached:
                return
            yield named(
                "theory_range",
                f"{limit.place}: above {_hertz(limit.hertz)}, {limit.fault}, and this result "
                f"reaches {_hertz(reached)}. {limit.remedy}.",
            )

    def _first_of_each_name(self, warnings: Iterator[str]) -> list[str]:
        """The first few warnings of each name, and a count of the rest. Those that the case accepts
        at their own place are all kept, and do not count.
        """
        placed = [entry for entry in self._case.accept if ":" in entry]
        kept, alike = [], defaultdict(list)
        # Sizes so absurd that they overflow end the checks, and are left for the solver to report.
        with suppress(ArithmeticError), np.errstate(all="ignore"):
            for warning in warnings:
                if placed and is_accepted(warning, placed):
                    kept.append(warning)
                else:
                    alike[name_of(warning)].append(warning)
        for some in alike.values():
            kept += some[:_SHOWN]
            if (more := len(some) - _SHOWN) > 0:
                places = "place" if more == 1 else "places"
                kept.append(named_like(some[0], f"Likewise at {more:,} more {places}."))
        return kept


def _hertz(frequency: float) -> str:
    return f"{float(f'{frequency:.3g}'):,.10g} Hz"
