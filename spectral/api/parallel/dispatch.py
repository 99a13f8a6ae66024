"""Where each analysis of a run is solved, and where its finished parts are kept."""

import hashlib
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from spectral.context import Context
from spectral.errors import InputError
from spectral.io.archive import Source
from spectral.io.disk_space import require_room
from spectral.io.saved_points import SavedPoints
from spectral.model import Case, FrequencyResponse
from spectral.model.analyses import AnyAnalysis
from spectral.model.case import preload_of
from spectral.output import Output
from spectral.warning_names import is_accepted, named, sift

if TYPE_CHECKING:
    from spectral.analyses.batches.parts import Arrivals, Solved
    from spectral.api.parallel.cluster import Cluster

Tell = Callable[[str], None]


class Dispatch:
    """Solves the analyses of one run: here, in processes or on a cluster.

    `note` and `warn` take its remarks and its warnings.
    """

    def __init__(self, source: Source, note: Tell, warn: Tell) -> None:
        self._source, self._note, self._tell_warning = source, note, warn
        self._cluster: Cluster | None = None
        self._saved: SavedPoints | None = None

    def open(self, archive: Path | None, scheduler: str | None, resume: bool) -> None:
        """Take up the saved points beside `archive`, and connect to the scheduler."""
        if resume and archive is None:
            raise InputError("resume: needs `output`, since points are saved beside the archive")
        swept = any(analysis.sweep for analysis in self._source.case.analyses.values())
        if archive and (swept or resume or scheduler is not None):
            self._saved = SavedPoints(archive, self._source)
            self._take_up(self._saved, resume)
        if scheduler is not None:
            from spectral.api.parallel.cluster import Cluster

            self._cluster = Cluster(scheduler, self._warn)

    def close(self, finished: Sequence[str] | None) -> None:
        """Disconnect, and remove the saved points unless a later run could resume from them.

        `finished` names the analyses in the archive, or is None if no archive was written.
        """
        if self._cluster:
            self._cluster.close()
        if self._saved:
            lost = self._cluster is not None and self._cluster.lost_parts
            needed = lost or any(name not in (finished or ()) for name in self._saved_names())
            self._saved.close(remove=finished is not None and not needed)
            if needed and self._saved_names():
                self._note(f"The finished points are kept in {self._saved.path}, to resume from.")

    def solve(self, name: str, context: Context) -> Output:
        """The results of one analysis, with the warnings that the case accepts set aside."""
        output = self._solve(name, context)
        if not self._source.case.analyses[name].sweep:  # a sweep reviews each of its points
            output.warnings += self._source.review.of_analysis(name, output)
        output.warnings, accepted = sift(output.warnings, self._source.case.accept, name)
        output.accepted += accepted
        return output

    def _warn(self, warning: str) -> None:
        if not is_accepted(warning, self._source.case.accept):
            self._tell_warning(warning)

    def _solve(self, name: str, context: Context) -> Output:
        case = self._source.case
        analysis = case.analyses[name]
        if analysis.sweep:
            return self._sweep(name, context)
        if isinstance(analysis, FrequencyResponse):
            if self._cluster or name in self._saved_names():
                from spectral.analyses.once import run_once

                return run_once(case, analysis, context, partial(self._in_pieces, name))
        elif self._cluster:
            self._note(f"{name}: solved here, as only sweeps and frequency responses are shared.")

        from spectral.analyses.run import run_analysis

        return run_analysis(case, name, context)

    def _take_up(self, saved: SavedPoints, resume: bool) -> None:
        if resume:
            saved.resume()
        if resume and not saved.earlier:
            self._warn(
                named(
                    "nothing_to_resume",
                    f"There is nothing to resume in {saved.path}: starting from the beginning.",
                )
            )
        elif saved.earlier and not resume:
            hint = " Resuming would use them." if saved.same_case else ""
            self._warn(
                named(
                    "saved_points_unused",
                    f"Starting afresh, without the earlier points in {saved.path}.{hint}",
                )
            )

    def _saved_names(self) -> set[str]:
        """The analyses that have saved parts. No name holds a slash."""
        return {key.partition("/")[0] for key in self._saved.filled()} if self._saved else set()

    def _solved(self, key: str, count: int, parts: str) -> "Solved":
        """The store for the `count` points or pieces under `key`, with any saved earlier."""
        solved: Solved = self._saved.parts(key) if self._saved else {}
        if len(solved):
            name = key.partition("/")[0]
            self._note(f"{name}: resuming with {len(solved)} of {count} {parts} already solved.")
        return solved

    def _sweep(self, name: str, context: Context) -> Output:
        from spectral.analyses.sweep import Sweep
        from spectral.api.parallel import local, worker

        sweep = Sweep(self._source.case, name)

        def solve(points: Sequence[int]) -> "Arrivals":
            if not (self._cluster and points):
                return local.solve_points(self._source, name, sweep, context, points)
            tasks = ((point, worker.point_task(point)) for point in points)
            return self._cluster.solve(worker.job_of(self._source, name), tasks)

        def within_room(points: Sequence[int]) -> "Arrivals":
            with closing(solve(points)) as arrivals:
                for done, (point, outcome) in enumerate(arrivals):
                    if self._saved and isinstance(outcome, Output):
                        # Each point is saved as it ends, and stored again in the archive.
                        copies = sweep.grid.size + (1 if done else len(points))
                        require_room(self._saved.archive, copies * outcome.nbytes)
                    yield point, outcome

        return sweep.run(context, self._solved(name, sweep.grid.size, "points"), within_room)

    def _in_pieces(self, name: str, case: Case, analysis: AnyAnalysis, context: Context) -> Output:
        from spectral.analyses.batches.frequency_pieces import join, solve_piece, split
        from spectral.api.parallel import worker

        assert isinstance(analysis, FrequencyResponse)
        pieces = split(case, analysis)
        tasks = [worker.piece_task(piece, context.resolution, preload_of(case)) for piece in pieces]

        def solve(numbers: Sequence[int]) -> "Arrivals":
            if not (self._cluster and numbers):
                return ((n, solve_piece(case, analysis, pieces[n], context)) for n in numbers)
            job = worker.job_of(self._source, name)
            return self._cluster.solve(job, ((n, tasks[n]) for n in numbers))

        # Refining a taper asks for one analysis several times, on other meshes and frequencies.
        key = f"{name}/{hashlib.sha256(b''.join(tasks)).hexdigest()}"
        return join(pieces, self._solved(key, len(pieces), "pieces"), solve, context)
