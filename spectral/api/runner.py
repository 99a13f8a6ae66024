"""Running every analysis of a case, so that one that fails does not lose the others."""

import sys
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from spectral.api.parallel.dispatch import Dispatch
from spectral.api.selection import chosen_analyses
from spectral.context import Context, available_threads
from spectral.errors import InputError, SpectralError, explained
from spectral.forecast import Forecast, Pace
from spectral.io.archive import Archive, Source, read_archive
from spectral.io.archive_writer import ArchiveWriter, writing
from spectral.io.disk_space import least_bytes, require_room
from spectral.io.labels import with_all_axes
from spectral.io.replace import is_disk_full
from spectral.model import Case, WaveField
from spectral.output import Output
from spectral.warning_names import sift


class Observer:
    """Callbacks on the course of a run. This base class ignores them all."""

    def started(self, name: str) -> None:
        """An analysis begins."""

    def progress(self, done: int, total: int | None) -> None:
        """The current analysis has `done` this much of its `total`, in its own unit of work."""

    def solved(self, count: int) -> None:
        """The current analysis has solved `count` more systems."""

    def forecast(self, text: str) -> None:
        """The current analysis will take minutes or gigabytes."""

    def finished(self, name: str, output: Output) -> None:
        """An analysis has its results."""

    def failed(self, name: str, error: SpectralError) -> None:
        """An analysis has ended with an error."""

    def note(self, text: str) -> None:
        """A remark on how the run is carried out, such as that it resumes."""

    def warn(self, text: str) -> None:
        """A warning about the run itself, and not about a result."""


class _NothingFinished(Exception):
    """Abandons the draft, so that an earlier archive is not replaced by one with no results."""


def run_source(
    source: Source,
    output: Path | None,
    threads: int | None,
    observer: Observer,
    scheduler: str | None = None,
    resume: bool = False,
    analyses: Iterable[str] | None = None,
) -> Archive:
    """Run the named `analyses`, or all. If any finishes, write the archive `output`, if given."""
    if not source.case.analyses:
        raise InputError(f"{source.name}: there is nothing to run. Add an [analyses.NAME] table")
    names = chosen_analyses(source.case, analyses)
    if threads is not None and threads < 1:
        raise InputError(f"threads: must be 1 or more, not {threads}")
    context = Context(threads or available_threads(), solved=observer.solved)
    archive = Archive(source)
    dispatch, stored = Dispatch(source, observer.note, observer.warn), None
    try:
        if output is None:
            dispatch.open(None, scheduler, resume)
            _run_each(archive, names, context, observer, dispatch, None)
            return archive
        with writing(output, source, finished=partial(_reopen, archive)) as writer:
            require_room(output, least_bytes(source.case, names))
            dispatch.open(output, scheduler, resume)
            context = replace(context, allocate=writer.allocate)
            _run_each(archive, names, context, observer, dispatch, writer)
            if not archive.outputs:
                raise _NothingFinished
        stored = list(archive.outputs)
    except _NothingFinished:
        return archive
    finally:
        dispatch.close(stored)
    assert archive.file
    archive.file.path = output.resolve()
    return archive


def _reopen(archive: Archive, draft: Path) -> None:
    """Take the results from the complete draft, since streamed datasets closed with its writer."""
    stored = read_archive(draft)
    archive.outputs, archive.file = stored.outputs, stored.file


def _with_forecasts(
    context: Context, observer: Observer, case: Case, name: str, written: bool
) -> Context:
    """The context for one analysis, whose results may be `written` to an archive."""
    forecast = Forecast(lambda text: observer.forecast(f"{name}: {text}"))
    pace, analysis = Pace(forecast.time), case.analyses[name]
    streamed = written and isinstance(analysis, WaveField)
    size = least_bytes(case, [name])
    (forecast.disk if streamed else forecast.memory)(size)

    def progress(done: int, total: int | None) -> None:
        pace(done, total)
        observer.progress(done, total)

    return replace(
        context, progress=progress, expect_seconds=forecast.time, expect_bytes=forecast.memory
    )


def _run_each(
    archive: Archive,
    names: list[str],
    context: Context,
    observer: Observer,
    dispatch: Dispatch,
    writer: ArchiveWriter | None,
) -> None:
    for name in names:
        observer.started(name)
        try:
            forecasting = _with_forecasts(
                context, observer, archive.source.case, name, bool(writer)
            )
            output = with_all_axes(dispatch.solve(name, forecasting))
        except Exception as error:
            if writer and is_disk_full(error):
                raise
            archive.failures[name] = failure = explained(error)
            if writer:
                writer.add_failure(name, failure)
            observer.failed(name, failure)
        else:
            archive.outputs[name] = output
            if writer:
                writer.add(name, output)
            observer.finished(name, output)
    # Numba is slow to import, and has nothing to report unless an analysis has needed it.
    if cache := sys.modules.get("spectral.lanes.cache"):
        for warning in sift(cache.cache_warnings(), archive.source.case.accept)[0]:
            observer.warn(warning)
