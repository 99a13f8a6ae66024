"""The commands and their options. Each imports its work when called, so that help is quick."""

from pathlib import Path
from typing import Annotated

import typer

from spectral.cli.terminal import complain, exit_code, say
from spectral.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

CaseFile = Annotated[
    Path, typer.Argument(metavar="CASE", help="A case file, or an archive for the case it holds.")
]
ArchiveFile = Annotated[Path, typer.Argument(metavar="FILE.h5", help="An archive.")]
NoPlots = Annotated[bool, typer.Option("--no-plots", help="Draw nothing.")]


def invoke(arguments: list[str]) -> int:
    """Run the command and return its exit code. No error leaves as a traceback."""
    try:
        typer.main.get_command(app).main(arguments, prog_name="spectral")
    except SystemExit as end:
        return int(end.code or 0)
    except Exception as error:
        from spectral.api.runner import explained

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
        typer.Option("--output", "-o", help="The archive.  [default: output/CASE.h5]"),
    ] = None,
    no_plots: NoPlots = False,
    threads: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Threads.  [default: one a core]")
    ] = None,
) -> None:
    """Solve a case, and write its archive and plots."""
    from spectral.cli.run import run_case

    raise typer.Exit(run_case(case, output, not no_plots, threads))
