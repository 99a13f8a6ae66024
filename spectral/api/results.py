"""The results of a whole case."""

import warnings
from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Self, cast

from spectral.api import signatures
from spectral.api.result import Result
from spectral.api.sources import check_output
from spectral.api.summaries.table import SummaryTable
from spectral.errors import SpectralError, SpectralWarning
from spectral.io.archive import Archive
from spectral.io.archive_writer import write_archive
from spectral.model import Case
from spectral.plots.files import remove_plots


class Results(Mapping[str, Result]):
    """The `Result` of each analysis that finished, by name. A `with` block closes them.

    >>> results = sp.run(sp.example("cantilever"), analyses=["frf", "modes"])
    >>> list(results), results.failures
    (['frf', 'modes'], {})
    """

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._case: Case | None = None
        self._results = {
            name: Result(name, output, archive.source) for name, output in archive.outputs.items()
        }

    @property
    def case(self) -> signatures.Case:
        """A copy of the case that was run, with its records. Editing it changes no result."""
        if self._case is None:
            self._case = self._archive.source.case.model_copy()
        return cast(signatures.Case, self._case)

    @property
    def warnings(self) -> list[str]:
        """The doubts about the case itself. Each `Result` has those about its analysis."""
        return list(self._archive.source.warnings)

    @property
    def accepted_warnings(self) -> list[str]:
        """The further doubts about the case that it accepts."""
        return list(self._archive.source.accepted)

    @property
    def failures(self) -> dict[str, SpectralError]:
        """The error of each analysis that did not finish."""
        return dict(self._archive.failures)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the archive, which replaces any earlier one whole or not at all."""
        check_output(Path(path), self._archive.source, None)
        write_archive(Path(path), self._archive)
        remove_plots(Path(path))

    def report(self, path: str | PathLike[str]) -> Path:
        """Write one HTML file, with the model and its shapes in 3D, the curves and the tables.

        It works offline. Writing it needs plotly, which the extra "report" installs. A view that
        cannot be made gives a warning, and a note in its place.
        """
        from spectral.api.report import write_report

        for place, error in write_report(self._archive, Path(path)):
            warnings.warn(f"report of {place}: {error}", SpectralWarning, stacklevel=2)
        return Path(path)

    def close(self) -> None:
        """Let go of the archive. Arrays too large to have been read from it are then lost."""
        if self._archive.file:
            self._archive.file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def __getitem__(self, name: str) -> Result:
        if name in self._archive.failures:
            error = self._archive.failures[name]
            raise KeyError(f"{name} failed: {error}") from error
        if name not in self._results:
            raise KeyError(f"there is no analysis {name!r}. There are: {', '.join(self)}")
        return self._results[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def __repr__(self) -> str:
        return "\n".join([self._heading().text(), *map(repr, self.values())])

    def _repr_html_(self) -> str:
        return self._heading().html() + "".join(result._repr_html_() for result in self.values())

    def _heading(self) -> SummaryTable:
        source = self._archive.source
        warnings = [f"warning: {warning}" for warning in source.warnings]
        failures = [f"{name} failed: {error}" for name, error in self.failures.items()]
        return SummaryTable(
            source.title or source.name, notes=[*source.notes, *warnings, *failures]
        )
