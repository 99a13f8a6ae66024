"""`spectral run`: solve a case, store it and draw it."""

from contextlib import closing
from pathlib import Path

from spectral.api.runner import Observer, run_source
from spectral.api.sources import check_output, source_in
from spectral.api.summaries.summary import summarise
from spectral.cli.progress import Progress
from spectral.cli.show import describe
from spectral.cli.terminal import complain, exit_code, remark, say, warn
from spectral.errors import SpectralError
from spectral.output import Output
from spectral.plots.files import remove_plots


class Reporter(Observer):
    """Prints each analysis as it ends."""

    def __init__(self) -> None:
        self._progress: Progress | None = None
        self._first = True

    def started(self, name: str) -> None:
        if self._first:
            self._first = False
            mention_compiling()
        self._progress = Progress(name)

    def progress(self, done: int, total: int | None) -> None:
        if self._progress:
            self._progress.state = done, total

    def solved(self, count: int) -> None:
        if self._progress:
            self._progress.solves += count

    def forecast(self, text: str) -> None:
        remark(text)

    def finished(self, name: str, output: Output) -> None:
        self.close()
        say(summarise(name, output).text())
        warn(output.warnings, f"{name}: ")

    def failed(self, name: str, error: SpectralError) -> None:
        self.close()
        complain(error, f"{name}: ")

    def note(self, text: str) -> None:
        remark(text)

    def warn(self, text: str) -> None:
        warn([text])

    def close(self) -> None:
        """Take any progress bar off the screen."""
        if self._progress:
            self._progress.close()
            self._progress = None


def run_case(
    path: Path,
    output: Path,
    plots: bool,
    threads: int | None,
    scheduler: str | None,
    resume: bool,
    analyses: list[str] | None = None,
) -> int:
    """Run a case file or an archive's case, and return the exit code."""
    source = source_in(path)
    check_output(output, source, path)
    if analyses:  # commas separate names, unless the whole text is an analysis's name
        known = source.case.analyses
        analyses = [
            name for text in analyses for name in ([text] if text in known else text.split(","))
        ]
    describe(source)
    with closing(Reporter()) as reporter:
        archive = run_source(source, output, threads, reporter, scheduler, resume, analyses or None)
    errors = list(archive.failures.values())
    if not archive.outputs:
        if output.exists():
            remark(f"No analysis finished, so {output} still holds the earlier run.")
        return exit_code(errors)
    say(f"wrote {output}")
    if left := [name for name in source.case.analyses if analyses and name not in analyses]:
        remark(f"Not run, and so not in the archive: {', '.join(left)}.")
    remove_plots(output)
    if plots:
        from spectral.cli.plot import Plotting

        plotting = Plotting(output, "png")
        plotting.everything(archive)
        errors += plotting.errors
    return exit_code(errors)


def mention_compiling() -> None:
    """Say why a first run is slow."""
    from spectral.lanes.jit import is_compiled

    if not is_compiled():
        remark("Compiling the solver for this processor. It is kept, so later runs start at once.")
