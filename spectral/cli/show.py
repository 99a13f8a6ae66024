"""`spectral show`: print an archive's summary."""

from pathlib import Path

from spectral.api.summaries.summary import summarise
from spectral.cli.terminal import say, warn
from spectral.io.archive import Source, read_archive


def describe(source: Source) -> None:
    """Print a case's title, and what was read from its records."""
    for line in [source.title or source.name, *source.notes]:
        say(line)
    warn(source.warnings)


def show_archive(path: Path, case_only: bool) -> None:
    """Print the summary that the run printed, or the text of its case."""
    archive = read_archive(path)
    if case_only:
        say(archive.source.text.replace("\r\n", "\n").rstrip("\n"))
        return
    describe(archive.source)
    say(f"from {archive.source.name}, by spectral {archive.version}")
    for name, output in archive.outputs.items():
        say(summarise(name, output).text())
        warn(output.warnings, f"{name}: ")
    for name, error in archive.failures.items():
        say(f"{name}: failed: {error}")
