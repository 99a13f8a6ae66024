"""`spectral report`: an archive as one HTML file."""

import webbrowser
from pathlib import Path

from spectral.api.report import ENDINGS, write_report
from spectral.cli.terminal import complain, exit_code, remark, say
from spectral.io.archive import read_archive
from spectral.io.load_cases import chosen_load_case


def report_archive(path: Path, output: Path, load_case: str | None, show: bool) -> int:
    """Write the report to `output`, a file or a folder, and return the exit code."""
    archive, stem = read_archive(path), path.stem
    if load_case is not None:
        chosen = chosen_load_case(archive.outputs, load_case)
        archive.outputs = {name: part for name, (_, part) in chosen.items()}
        stem += f".{next(iter(chosen.values()))[0]}"
    if output.is_dir() or not output.suffix:
        output /= stem + ENDINGS[0]
    failures = write_report(archive, output)
    for place, error in failures:
        complain(error, f"report of {place}: ")
    say(f"wrote {output} ({output.stat().st_size / 1e6:.1f} MB)")
    if show and not webbrowser.open(output.resolve().as_uri()):
        remark("No browser was found. Open the file in one.")
    return exit_code([error for _, error in failures])
