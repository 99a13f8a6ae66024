"""The `spectral` command: its list of commands, and how it is run."""

from typing import Annotated

import typer

from spectral.cli.archive_commands import compare, export, plot, report, show
from spectral.cli.case_commands import check, example, import_, run, verify
from spectral.cli.terminal import complain, exit_code, say
from spectral.errors import explained
from spectral.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (run, check, import_, show, plot, report, compare, export, example, verify):
    app.command(name=_command.__name__.rstrip("_"))(_command)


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
