"""The commands that read an archive. Each imports its work when called, so that help is quick."""

import math
from pathlib import Path
from typing import Annotated

import typer

from spectral.cli.options import (
    ArchiveFile,
    Decimal,
    Exchange,
    Folder,
    LoadCase,
    NoPlots,
    Picture,
    PictureFormat,
)
from spectral.errors import InputError


def show(
    archive: ArchiveFile,
    case: Annotated[bool, typer.Option("--case", help="Print its case file instead.")] = False,
) -> None:
    """Summarise an archive."""
    from spectral.cli.show import show_archive

    show_archive(archive, case)


def plot(
    archive: ArchiveFile,
    folder: Folder = None,
    picture: PictureFormat = Picture.PNG,
    against: Annotated[
        Path | None,
        typer.Option(metavar="MEASURED", help="Overlay a UFF file, a table or another archive."),
    ] = None,
    column: Annotated[
        str | None, typer.Option(help="The measured column: its heading, or its number from 1.")
    ] = None,
    unit: Annotated[
        str | None, typer.Option(help="The measured unit, where the file has none or a wrong one.")
    ] = None,
    step: Annotated[
        float | None, typer.Option(help="Seconds between measured samples that have no times.")
    ] = None,
    decimal: Annotated[Decimal | None, typer.Option(help="The measured decimal mark.")] = None,
    columns: Annotated[
        str | None,
        typer.Option(help='Headings for the measured table: "frequency, real (m/N), imag (m/N)".'),
    ] = None,
    convert: Annotated[
        bool,
        typer.Option(
            "--convert", help="Differentiate or integrate a measured history to suit a probe."
        ),
    ] = False,
    load_case: LoadCase = None,
) -> None:
    """Redraw an archive's plots, or compare it with a measurement."""
    folder = folder or archive.parent
    if step is not None and not 0 < step < math.inf:
        raise InputError(f"--step must be a positive number of seconds, not {step}")
    if against is not None:
        from spectral.api.overlay.matching import Measurement
        from spectral.cli.against import plot_against

        measured = Measurement(
            against, column, unit, step, decimal.value if decimal else None, columns
        )
        raise typer.Exit(plot_against(archive, folder, picture.value, measured, convert, load_case))
    if convert or any(detail is not None for detail in (column, unit, step, decimal, columns)):
        raise InputError(
            "--column, --columns, --unit, --step, --decimal and --convert need a file under "
            "--against"
        )
    from spectral.cli.plot import plot_archive

    raise typer.Exit(plot_archive(archive, folder, picture.value, load_case))


def report(
    archive: ArchiveFile,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE.html",
            help="The file, or its folder.  [default: beside the archive]",
        ),
    ] = None,
    load_case: LoadCase = None,
    show: Annotated[bool, typer.Option("--open", help="Open it in a browser.")] = False,
) -> None:
    """Write an archive as one HTML file, with the model and its modes in 3D."""
    from spectral.cli.report import report_archive

    raise typer.Exit(report_archive(archive, output or archive.parent, load_case, show))


def compare(
    archive: ArchiveFile,
    measured: Annotated[
        Path, typer.Argument(metavar="MEASURED", help="Modes in a UFF file or a table.")
    ],
    analysis: Annotated[
        str | None, typer.Option(metavar="NAME", help="[default: every analysis of modes]")
    ] = None,
    min_mac: Annotated[float, typer.Option(metavar="MAC", help="The least MAC of a pair.")] = 0.7,
    distance: Annotated[
        str | None,
        typer.Option(
            metavar="LENGTH",
            help="How far a sensor may lie from the model.  [default: a tenth of its size]",
        ),
    ] = None,
    folder: Folder = None,
    picture: PictureFormat = Picture.PNG,
    no_plots: NoPlots = False,
    csv: Annotated[bool, typer.Option("--csv", help="Also write the tables as CSV.")] = False,
) -> None:
    """Pair an archive's modes with measured ones, by MAC and frequency."""
    from spectral.cli.compare import compare_archive

    folder, ending = folder or archive.parent, None if no_plots else picture.value
    raise typer.Exit(
        compare_archive(archive, measured, analysis, min_mac, distance, folder, ending, csv)
    )


def export(
    archive: ArchiveFile,
    folder: Folder = None,
    form: Annotated[Exchange, typer.Option("--format", case_sensitive=False)] = Exchange.CSV,
    load_case: LoadCase = None,
) -> None:
    """Write an archive's results as CSV, UFF or VTK."""
    from spectral.cli.export import export_archive

    raise typer.Exit(export_archive(archive, folder or archive.parent, form.value, load_case))
