"""The commands and their options. Each imports its work when called, so that help is quick."""

import math
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from spectral.cli.terminal import complain, exit_code, say
from spectral.errors import InputError, explained
from spectral.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

OUTPUT = Path("output")


class Picture(StrEnum):
    PNG = "png"
    SVG = "svg"
    PDF = "pdf"


class Decimal(StrEnum):
    POINT = "."
    COMMA = ","


class Exchange(StrEnum):
    CSV = "csv"
    UFF = "uff"
    VTK = "vtk"


CaseFile = Annotated[
    Path, typer.Argument(metavar="CASE", help="A case file, or an archive for the case it holds.")
]
ArchiveFile = Annotated[Path, typer.Argument(metavar="FILE.h5", help="An archive.")]
NoPlots = Annotated[bool, typer.Option("--no-plots", help="Draw nothing.")]
PictureFormat = Annotated[Picture, typer.Option("--format", case_sensitive=False)]
Folder = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FOLDER", help="[default: beside the archive]"),
]
LoadCase = Annotated[
    str | None, typer.Option(metavar="NAME", help="Only this load case.  [default: all]")
]


def invoke(arguments: list[str]) -> int:
    """Run the command and return its exit code. No error leaves as a traceback."""
    try:
        typer.main.get_command(app).main(arguments, prog_name="spectral")
    except SystemExit as end:
        return int(end.code or 0)
    except Exception as error:
        complain(failure := explained(error))
        return exit_code([failure])
    return 0


def _show_version(asked: bool) -> None:
    if asked:
        say(f"spectral {__version__}")
        raise typer.Exit


@app.callback()
def spectral(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Vibration and wave propagation in beams, frames and plates, by exact elements.

    To begin, try `spectral example`.
    """


@app.command()
def run(
    case: CaseFile,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE.h5", help="The archive.  [default: output/CASE.h5]"
        ),
    ] = None,
    no_plots: NoPlots = False,
    threads: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Threads.  [default: one a core]")
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Solve sweeps and frequency responses on Dask."),
    ] = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Use the points that an interrupted run saved.")
    ] = False,
    analyses: Annotated[
        list[str] | None,
        typer.Option(
            "--analyses", "-a", metavar="NAME,NAME", help="Run only these.  [default: all]"
        ),
    ] = None,
) -> None:
    """Solve a case, and write its archive and plots."""
    from spectral.cli.run import run_case

    output = output or OUTPUT / f"{case.stem}.h5"
    raise typer.Exit(run_case(case, output, not no_plots, threads, scheduler, resume, analyses))


@app.command()
def check(
    case: CaseFile,
    folder: Annotated[Path, typer.Option("--output", "-o", metavar="FOLDER")] = OUTPUT,
    picture: PictureFormat = Picture.PNG,
    no_plots: NoPlots = False,
) -> None:
    """Validate a case, print its mass and draw it, with no solving."""
    from spectral.cli.reports import check_case

    model = check_case(case)
    if not no_plots:
        from spectral.cli.plot import Plotting

        plotting = Plotting(folder / f"{case.stem}.h5", picture.value)
        plotting.model(model)
        raise typer.Exit(exit_code(plotting.errors))


@app.command(name="import")
def import_(
    deck: Annotated[Path, typer.Argument(metavar="FILE", help="A Nastran deck or a SubDyn file.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="CASE.toml", help="[default: FILE.toml, here]"),
    ] = None,
    units: Annotated[
        str | None, typer.Option(metavar="LENGTH,FORCE", help="The deck's units, such as mm,N.")
    ] = None,
    subcase: Annotated[
        int | None, typer.Option(metavar="N", help="Take its constraints.  [default: the first]")
    ] = None,
    spc: Annotated[int | None, typer.Option(metavar="N", help="This SPC set, or 0.")] = None,
    mpc: Annotated[int | None, typer.Option(metavar="N", help="This MPC set, or 0.")] = None,
    skip: Annotated[
        str | None, typer.Option(metavar="CARD,CARD", help="Do without these cards.")
    ] = None,
    interface: Annotated[
        str | None, typer.Option(metavar="free|rigid|fixed", help="SubDyn's interface joints.")
    ] = None,
    finite_elements: Annotated[
        bool, typer.Option("--finite-elements", help="Keep the deck's own mesh and mass.")
    ] = False,
    force: Annotated[bool, typer.Option("--force", help="Replace a file that differs.")] = False,
) -> None:
    """Write a Nastran deck or a SubDyn file as a case file."""
    from spectral.cli.importing import import_deck

    lists = {"units": units, "skip": skip}
    keys = {"subcase": subcase, "spc": spc, "mpc": mpc, "interface": interface}
    words = {key: text.replace(",", " ").split() for key, text in lists.items() if text is not None}
    output = output or Path(f"{deck.stem}.toml")
    import_deck(deck, output, force, {**keys, **words, "finite_elements": finite_elements})


@app.command()
def show(
    archive: ArchiveFile,
    case: Annotated[bool, typer.Option("--case", help="Print its case file instead.")] = False,
) -> None:
    """Summarise an archive."""
    from spectral.cli.reports import show_archive

    show_archive(archive, case)


@app.command()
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
        from spectral.api.comparison import Measurement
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


@app.command()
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
    from spectral.cli.html_report import report_archive

    raise typer.Exit(report_archive(archive, output or archive.parent, load_case, show))


@app.command()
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


@app.command()
def export(
    archive: ArchiveFile,
    folder: Folder = None,
    form: Annotated[Exchange, typer.Option("--format", case_sensitive=False)] = Exchange.CSV,
    load_case: LoadCase = None,
) -> None:
    """Write an archive's results as CSV, UFF or VTK."""
    from spectral.cli.export import export_archive

    raise typer.Exit(export_archive(archive, folder or archive.parent, form.value, load_case))


@app.command()
def example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The case.")] = None,
    folder: Annotated[Path, typer.Option("--output", "-o", metavar="FOLDER")] = Path(),
    force: Annotated[bool, typer.Option("--force", help="Replace files that differ.")] = False,
) -> None:
    """List the bundled cases, or write one out."""
    from spectral.cli.examples import list_examples, write_example

    if name is None:
        list_examples()
    else:
        write_example(name, folder, force)


@app.command()
def verify(
    markdown: Annotated[bool, typer.Option("--markdown", help="Print Markdown tables.")] = False,
) -> None:
    """Check the solver against closed forms and published tables."""
    from spectral.cli.verify import verify_product

    raise typer.Exit(verify_product(markdown))
