"""The commands that write, check or solve cases.

Each imports its work when called, so that help is quick.
"""

from pathlib import Path
from typing import Annotated

import typer

from spectral.cli.options import OUTPUT, CaseFile, NoPlots, Picture, PictureFormat
from spectral.cli.terminal import exit_code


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


def check(
    case: CaseFile,
    folder: Annotated[Path, typer.Option("--output", "-o", metavar="FOLDER")] = OUTPUT,
    picture: PictureFormat = Picture.PNG,
    no_plots: NoPlots = False,
) -> None:
    """Validate a case, print its mass and draw it, with no solving."""
    from spectral.cli.check import check_case

    model = check_case(case)
    if not no_plots:
        from spectral.cli.plot import Plotting

        plotting = Plotting(folder / f"{case.stem}.h5", picture.value)
        plotting.model(model)
        raise typer.Exit(exit_code(plotting.errors))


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


def verify(
    markdown: Annotated[bool, typer.Option("--markdown", help="Print Markdown tables.")] = False,
) -> None:
    """Check the solver against closed forms and published tables."""
    from spectral.cli.verify import verify_product

    raise typer.Exit(verify_product(markdown))
