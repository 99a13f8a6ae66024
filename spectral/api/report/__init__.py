"""An archive as one HTML file that needs no network. docs/reference/report.md says what it shows.

Tables and warnings are plain HTML. The scripts in `assets` add the views, from packed data.
"""

from pathlib import Path

from spectral.api.report.document import document, plotly_script
from spectral.api.report.pages import Report
from spectral.errors import InputError, SpectralError
from spectral.io.archive import Archive
from spectral.io.replace import replacing

ENDINGS = (".html", ".htm")


def write_report(archive: Archive, path: Path) -> list[tuple[str, SpectralError]]:
    """Write the report. Returns the place and the error of each view that could not be made."""
    if path.suffix.lower() not in ENDINGS:
        raise InputError(f"{path}: end the report's name in .html")
    plotly = plotly_script()
    with replacing(path) as draft:
        report = Report(archive)
        draft.write_bytes(document(report, plotly).encode("utf-8", "replace"))
    return report.failures
