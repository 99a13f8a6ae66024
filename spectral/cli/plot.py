"""`spectral plot`, and the plots of `run` and `check`."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from spectral.cli.terminal import complain, exit_code, remark, say, warn
from spectral.errors import SpectralError, explained
from spectral.io.archive import Archive, read_archive
from spectral.io.load_cases import chosen_load_case, load_cases_in
from spectral.io.names import safe_names
from spectral.model import Case
from spectral.plots.figures import MOST_LOAD_CASES, Drawings, drawings_of, model_figure, under
from spectral.plots.files import save

MODEL = "model"


class Plotting:
    """Writes plots named after the archive `path`, and goes on after one that fails."""

    def __init__(self, path: Path, ending: str) -> None:
        self.path, self.ending = path, ending
        self.errors: list[SpectralError] = []

    def model(self, case: Case) -> None:
        """Draw the structure."""
        with self._guarded("the model"):
            say(f"wrote {save(model_figure(case), self.path, [MODEL], self.ending)}")

    def everything(self, archive: Archive) -> None:
        """Draw the structure and every output."""
        case = archive.source.case
        self.model(case)
        for name, output in archive.outputs.items():
            self.analysis(archive, name, drawings_of(case, name, output))
            if (count := len(load_cases_in(output))) > MOST_LOAD_CASES:
                remark(
                    f"{name}: the first {MOST_LOAD_CASES} of {count} load cases have figures of "
                    "their own. For another, use spectral plot --load-case NAME."
                )

    def analysis(self, archive: Archive, name: str, drawings: Drawings) -> None:
        """Draw and write figures of one analysis."""
        # Reserve the model's stem, under a key that no analysis can have as its name.
        stems = safe_names([f"{MODEL}/", *archive.outputs])
        with self._guarded(name):
            for part, drawing in drawings:
                say(f"wrote {save(drawing, self.path, [stems[name], part], self.ending)}")

    @contextmanager
    def _guarded(self, what: str) -> Iterator[None]:
        with warnings.catch_warnings(record=True) as caught:
            try:
                yield
            except Exception as error:
                self.errors.append(failure := explained(error))
                complain(failure, f"plot of {what}: ")
        messages = (str(warning.message) for warning in caught)
        lacking = "the font lacks some letters of a name or a title"
        said = dict.fromkeys(lacking if "missing from" in text else text for text in messages)
        warn(list(said), f"plot of {what}: ")


def plot_archive(path: Path, folder: Path, ending: str, load_case: str | None = None) -> int:
    """Redraw all plots of an archive, or those of one load case, and return the exit code."""
    plotting, archive = Plotting(folder / path.name, ending), read_archive(path)
    if load_case is None:
        plotting.everything(archive)
    else:
        for name, (part, output) in chosen_load_case(archive.outputs, load_case).items():
            drawings = drawings_of(archive.source.case, name, output)
            plotting.analysis(archive, name, under(part, drawings))
    return exit_code(plotting.errors)
