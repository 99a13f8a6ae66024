"""The plot files that belong to an archive. Finding and removing them needs no matplotlib."""

import hashlib
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, runtime_checkable

from spectral.io.replace import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The field of each format's metadata that holds the stamp.
STAMP_FIELDS = {"png": "Comment", "svg": "Description", "pdf": "Subject"}
ENDINGS = {f".{ending}" for ending in (*STAMP_FIELDS, "gif")}


@runtime_checkable
class Movie(Protocol):
    """An animation, which is a GIF whatever the format of the figures."""

    def write_gif(self, path: Path, comment: str) -> None:
        """Write to `path`, which has another ending, with `comment` in the GIF's comment block."""


def save(drawing: "Figure | Movie", archive: Path, parts: list[str], ending: str) -> Path:
    """Write ARCHIVE.PART.PART.ENDING beside the archive. The parts must be safe names."""
    ending = "gif" if isinstance(drawing, Movie) else ending
    path = archive.with_name(".".join([archive.stem, *filter(None, parts), ending]))
    stamp = _stamp(archive, path)
    with replacing(path) as draft:
        if isinstance(drawing, Movie):
            drawing.write_gif(draft, stamp)
        else:
            drawing.savefig(draft, format=ending, metadata={STAMP_FIELDS[ending]: stamp})
    return path


def remove_plots(archive: Path) -> None:
    """Remove what `save` wrote for an earlier run. A copy under another name is the user's."""
    with suppress(OSError):
        for path in archive.parent.iterdir():
            if path.name.startswith(f"{archive.stem}.") and path.suffix in ENDINGS:
                with suppress(OSError):
                    if path.is_file() and _stamp(archive, path).encode() in path.read_bytes():
                        path.unlink()


def _stamp(archive: Path, plot: Path) -> str:
    names = f"{archive.name}/{plot.name}".encode(errors="replace")
    return f"spectral-plot-{hashlib.sha256(names).hexdigest()[:16]}"
