"""A field through time as a GIF."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba_array
from PIL import Image

from spectral.arrays import Floats
from spectral.plots import style
from spectral.plots.colour_scales import typical_peak
from spectral.plots.fields.painters import FieldPainter, GraphPainter, PlanPainter

MOST_FRAMES = 80
DOTS_AN_INCH = 80
MILLISECONDS, LAST_MILLISECONDS = 80, 1000
# So many frames are read first, to decide which dofs move enough to be drawn.
SAMPLED = 6


def _palette(painter: FieldPainter) -> Image.Image:
    """A GIF palette: the painter's colours, and the tints of antialiased lines and text."""
    if isinstance(painter, GraphPainter):
        exact = lines = to_rgba_array(painter.colours)
    else:
        exact = painter.colour_map(np.arange(painter.colour_map.N))
        lines = exact[: 0 if isinstance(painter, PlanPainter) else None : 2]
    greys = np.linspace(0, 1, 11)[:, None] * np.ones(4)
    table = np.vstack([exact, greys, *(1 - share * (1 - lines) for share in (0.3, 0.65))])
    palette = Image.new("P", (1, 1))
    palette.putpalette((255 * table[:, :3]).astype(np.uint8).tobytes())
    return palette


@dataclass(frozen=True)
class Animation:
    """A `Movie` of a field, which the `painter` draws. `peak` is its largest value at each
    `time` (s)."""

    title: str
    painter: FieldPainter
    time: Floats
    peak: Floats

    def write_gif(self, path: Path, comment: str) -> None:
        """Write up to `MOST_FRAMES` evenly spaced instants as a looping GIF."""
        with style.styled():
            frames = list(self._frames())
        # One palette and no dither leave what stands still the same from frame to frame.
        palette = _palette(self.painter)
        first, *rest = (
            frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames
        )
        durations = [MILLISECONDS] * len(rest) + [LAST_MILLISECONDS]
        first.save(
            path,
            "GIF",
            save_all=True,
            append_images=rest,
            duration=durations,
            loop=0,
            comment=comment,
        )

    def _frames(self) -> Iterator[Image.Image]:
        painter = self.painter
        instants = range(0, len(self.time), -(-len(self.time) // MOST_FRAMES))
        height = float(np.clip(painter.aspect * (style.WIDTH - 1.6) + 0.5, 2.4, 5.0))
        figure, (axes,) = style.panels(self.title, 1, 1, height)
        figure.set_dpi(DOTS_AN_INCH)
        coloured = isinstance(painter, PlanPainter)
        limit = typical_peak(self.peak) if coloured else float(self.peak.max()) or 1.0
        sampled = [*instants[:: max(1, len(instants) // SAMPLED)], int(self.peak.argmax())]
        sample = np.array([painter.read(at) for at in sampled])
        painter.prepare(axes, sample)
        # An empty field fixes the scales, and an empty clock takes its room in the layout.
        painter.show(axes, sample[0] * np.nan, limit)
        painter.key(figure, [axes], limit, painter.unit)
        clock = axes.set_title(" ", loc="left" if coloured else "center")
        canvas = FigureCanvasAgg(figure)
        figure.draw_without_rendering()  # axes of a fixed shape settle only in a second layout
        canvas.draw()  # type: ignore[no-untyped-call]
        background = canvas.copy_from_bbox(figure.bbox)  # type: ignore[no-untyped-call]
        digits = max(0, 1 - int(np.floor(np.log10(1e3 * self.time[instants.step]))))
        for at in instants:
            canvas.restore_region(background)  # type: ignore[no-untyped-call]
            clock.set_text(f"t = {1e3 * self.time[at]:.{digits}f} ms")
            drawn = painter.show(axes, painter.read(at), limit)
            for artist in (*drawn, *(axes.spines.values() if coloured else ()), clock):
                axes.draw_artist(artist)
            for artist in drawn:
                artist.remove()
            yield Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")  # type: ignore[no-untyped-call]
