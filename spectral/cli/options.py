"""The arguments, options and choices that the commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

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
