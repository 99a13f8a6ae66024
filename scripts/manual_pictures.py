"""Draw the manual's pictures from its own snippets and from the bundled cases.

    python scripts/manual_pictures.py [NAME ...]

A NAME is that of a page, such as `unbalance`, or of a bundled case, or `overview`. With none, all
are drawn.
"""

import contextlib
import io
import re
import sys
import tempfile
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

import spectral
from spectral.plots.style import styled

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests" / "support"))
from manual_pages import CHECKED, ROOT, follow, pictures

DOCS = ROOT / "docs"
PAGE_WIDTH, THUMBNAIL_WIDTH = 800, 420  # pixels


def shrink(source: Path | io.BytesIO, target: Path, width: int) -> None:
    """Save a picture at that width, with a palette, which makes its file a third of the size."""
    picture = Image.open(source).convert("RGB")
    picture.thumbnail((width, 4 * width), Image.Resampling.LANCZOS)
    picture.quantize(256, Image.Quantize.MAXCOVERAGE).save(target, optimize=True)


def draw_page(page: Path) -> None:
    """Follow the page, and keep each picture that it shows."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        follow(page)
        for target, source in pictures(page).items():
            shrink(source, target, PAGE_WIDTH)


def draw_thumbnail(name: str) -> None:
    """Draw the plot that `spectral run` names so: CASE.ANALYSIS.png or CASE.ANALYSIS.PART.png."""
    case, analysis, *part = name.split(".")[:-1]
    figure = spectral.run(spectral.example(case), analyses=[analysis])[analysis].plot(*part)
    figure.suptitle("")
    figure.savefig(drawn := io.BytesIO(), format="png")
    shrink(drawn, DOCS / "images" / "gallery" / name, THUMBNAIL_WIDTH)


def draw_overview() -> None:
    """The README's picture: one panel from each of six bundled cases."""
    panels = [
        ("A mode of a space frame", "space_frame", "modes", {"mode": 3}),
        ("A frequency response", "cantilever", "frf", {"probe": "tip"}),
        ("An impact on a split bar", "hopkinson_bar", "gauges", {}),
        ("A mode of a stiffened panel", "stiffened_panel", "modes", {"mode": 2}),
        ("A burst in a stepped plate", "plate_wavefield", "wave", {"time": slice(34, 35)}),
        ("A band gap of a lattice", "square_lattice", "bands", {}),
    ]
    with styled():
        figure = Figure(figsize=(10, 4.6), layout="constrained")
        for ax, (title, case, name, place) in zip(figure.subplots(2, 3).flat, panels, strict=True):
            spectral.run(spectral.example(case), analyses=[name])[name].plot(ax=ax, **place)
            ax.set_title(title, size=11)
            if ax.get_legend():
                ax.get_legend().remove()
        for colour_bar in figure.axes[len(panels) :]:
            colour_bar.remove()
        figure.savefig(drawn := io.BytesIO(), format="png")
    shrink(drawn, DOCS / "images" / "overview.png", 1200)


def main(chosen: list[str]) -> None:
    for page in CHECKED:
        if not chosen or page.stem in chosen:
            draw_page(page)
    for name in re.findall(r"images/gallery/([^)]+)", (DOCS / "gallery.md").read_text("utf-8")):
        if not chosen or name.partition(".")[0] in chosen:
            draw_thumbnail(name)
    if not chosen or "overview" in chosen:
        draw_overview()


if __name__ == "__main__":
    main(sys.argv[1:])
