"""Running every analysis of a case, so that one that fails does not lose the others."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from spectral.context import Context, available_threads
from spectral.errors import InputError, SpectralError, explained
from spectral.io.archive import Archive, Source, read_archive
from spectral.io.archive_writer import ArchiveWriter, check_names, writing
from spectral.io.labels import with_all_axes
from spectral.io.replace import is_disk_full
from spectral.model import Case
from spectral.output import Output

Solver = Callable[[Case, str, Context], Output]


class Observer:
    """Hears how a run goes. This one does nothing with it."""

    def started(self, name: str) -> None:
        """An analysis begins."""

    def progress(self, done: int, total: int | None) -> None:
        """The current analysis has done so much, in its own unit of work."""

    def finished(self, name: str, output: Output) -> None:
        """An analysis has its results."""

    def failed(self, name: str, error: SpectralError) -> None:
        """An analysis has none."""


class _NothingFinished(Exception):
    """Abandons the draft, so that an earlier archive is not replaced by one with no results."""


def solve_here(case: Case, name: str, context: Context) -> Output:
    """Solve one analysis on this machine's threads."""
    from spectral.analyses.run import run_analysis

    return run_analysis(case, name, context)


def run_source(
    source: Source,
    output: Path | None,
    threads: int | None,
    observer: Observer,
    solve: Solver = solve_here,
) -> Archive:
    """Run all analyses and, if any finishes, write the archive `output` where one is given."""
    if not source.case.analyses:
        raise InputError(f"{source.name}: there is nothing to run. Add an [analyses.NAME] table")
    if threads is not None and threads < 1:
        raise InputError(f"threads: must be 1 or more, not {threads}")
    check_names(source.case.analyses)
    context = Context(threads or available_threads(), observer.progress)
    archive = Archive(source)
    if output is None:
        _run_each(archive, context, observer, solve, None)
        return archive
    try:
        with writing(output, source) as writer:
            _run_each(archive, replace(context, allocate=writer.allocate), observer, solve, writer)
            if not archive.outputs:
                raise _NothingFinished
    except _NothingFinished:
        return archive
    # Streamed datasets closed with the draft, so the results are those of the finished file.
    archive.outputs = read_archive(output).outputs
    return archive


def _run_each(
    archive: Archive,
    context: Context,
    observer: Observer,
    solve: Solver,
    writer: ArchiveWriter | None,
) -> None:
    case = archive.source.case
    for name in case.analyses:
        observer.started(name)
        try:
            output = with_all_axes(solve(case, name, context))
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
