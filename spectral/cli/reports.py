"""`spectral show` and `spectral check`: what an archive or a case holds, with no solving."""

from spectral.cli.terminal import say, warn
from spectral.io.archive import Source


def describe(source: Source) -> None:
    """Print a case's title, and what was read from its records."""
    for line in [source.title or source.name, *source.notes]:
        say(line)
    warn(source.warnings)
