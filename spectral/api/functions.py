"""Load a case, run it, reopen its archive and draw it."""

import logging
import warnings
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from spectral.api import signatures
from spectral.api.result import Result
from spectral.api.results import Results
from spectral.api.runner import Observer, run_source
from spectral.api.selection import Place, positions
from spectral.api.sources import check_output, source_in, source_of, source_with
from spectral.errors import InputError, SpectralWarning
from spectral.io.archive import read_archive
from spectral.io.bundled import bundled_case
from spectral.io.labels import swept
from spectral.model import Case, Import, Section
from spectral.model.case import checked
from spectral.model.table import plain
from spectral.plots.files import remove_plots
from spectral.sections.summary import summary_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from numpy.typing import ArrayLike

    from spectral.arrays import Complexes


def load(path: str | PathLike[str] | Import, **keys: Any) -> signatures.Case:
    """The case in a case file or an archive, with its records read, or that of a deck.

    A Nastran deck or a SubDyn file comes with its own loads and analyses. It takes the `keys` of
    `[import]`, such as `units=("mm", "N")`. An `Import` gives the deck's structure alone, and its
    `keys` are the case's own tables, as `Case` takes them. How a deck was read goes to the logger
    "spectral", as INFO.

    >>> _ = sp.run(sp.example("cantilever"), analyses=["modes"], output="beam.h5")
    >>> sp.load("beam.h5").title
    'Cantilever struck at its tip'
    """
    source = source_with(path, keys) if isinstance(path, Import) else source_in(Path(path), keys)
    for note in source.notes:
        logging.getLogger("spectral").info(note)
    _warn(source.warnings)
    return cast(signatures.Case, source.case)


def example(name: str) -> signatures.Case:
    """One of the cases that come with the package. The command `spectral example` lists them.

    >>> list(sp.example("cantilever").analyses)
    ['frf', 'impact', 'modes']
    """
    return load(bundled_case(name))


def run(
    case: Case | str | PathLike[str],
    *,
    analyses: Iterable[str] | None = None,
    output: str | PathLike[str] | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    resume: bool = False,
) -> Results:
    """Run a case, a case file or an archive's case: the `analyses` that are named, or else all.

    With `output`, the results go into that archive as they come, and large fields stay there.
    An analysis that fails gives a warning and an entry in `Results.failures`. If none finishes,
    the first one's error is raised.

    Work of minutes or gigabytes is announced in one line, through the logger "spectral".

    With the address of a Dask `scheduler`, its workers solve sweeps and frequency responses.
    `resume` continues an interrupted run from the points that it saved beside `output`.

    >>> results = sp.run(sp.example("cantilever"), analyses=["modes"])
    >>> results["modes"].frequency[:3].round(2).tolist()
    [1.65, 10.36, 29.01]
    """
    origin = None if isinstance(case, Case) else Path(case)
    source = source_of(case) if isinstance(case, Case) else source_in(Path(case))
    _warn(source.warnings)
    path = None if output is None else Path(output)
    if path:
        check_output(path, source, origin)
    archive = run_source(source, path, threads, _Warner(), scheduler, resume, analyses)
    if not archive.outputs:
        raise next(iter(archive.failures.values()))
    if path:
        remove_plots(path)
    for name, finished in archive.outputs.items():
        _warn([f"{name}: {warning}" for warning in finished.warnings])
    _warn([f"{name} failed: {error}" for name, error in archive.failures.items()])
    return Results(archive)


def open(path: str | PathLike[str]) -> Results:
    """The results in an archive. Large arrays are read when they are used.

    >>> _ = sp.run(sp.example("cantilever"), analyses=["modes"], output="beam.h5")
    >>> with sp.open("beam.h5") as results:
    ...     list(results)
    ['modes']
    """
    return Results(read_archive(Path(path)))


def compare(
    result: Result,
    measured: str | PathLike[str] | Mapping[str, Any],
    /,
    *,
    min_mac: float = 0.7,
    distance: float | str | None = None,
    **point: Place,
) -> Result:
    """Pair computed modes with `measured` ones, and give their `mac` and `frequency_error`.

    `measured` is a universal file, a table, or a dict of a table's columns: "frequency" (Hz), and
    the shapes' values under the names of probes. A pair needs a MAC of `min_mac`. A universal
    file's sensors may lie up to `distance` (m) from the model, by default a tenth of its size.
    Of a sweep, `point` picks one value of each parameter.

    >>> sensors = [sp.Probe(name=f"p{n}", member="beam", at=0.7 * n, dof="uy") for n in (2, 4)]
    >>> case = sp.example("cantilever").model_copy(update={"probes": sensors})
    >>> modes = sp.run(case, analyses=["modes"])["modes"]
    >>> measured = {"frequency": [10.1, 1.6], "p2": [-0.7, 0.3], "p4": [1, 1]}
    >>> sp.compare(modes, measured).paired_mode.tolist()
    [2, 1]
    """
    from spectral.api.correlation.compare import compare_with_test

    if not isinstance(result, Result):
        raise TypeError('compare takes the result of one analysis, such as results["modes"]')
    output, source = result._output, result._source
    at = positions(output, point, swept(output))
    found = compare_with_test(source.case, result.name, output, measured, min_mac, distance, at)
    _warn([f"{result.name}: {warning}" for warning in found.warnings])
    return Result(result.name, found, source)


def plot_model(case: Case, *, ax: "Axes | None" = None) -> "Figure":
    """A drawing of the structure with its supports, loads and probes, in `ax` if that is given.

    >>> sp.plot_model(sp.example("portal_frame")).savefig("frame.svg")
    """
    from spectral.plots.figures import model_figure
    from spectral.plots.own_axes import drawn_in

    case = checked(case)
    return model_figure(case) if ax is None else drawn_in(ax, lambda: model_figure(case))


class _Warner(Observer):
    def warn(self, text: str) -> None:
        _warn([text])

    def forecast(self, text: str) -> None:
        # No warning, since a filter could turn that into an error.
        logging.getLogger("spectral").warning(text)


def shape_functions(case: Case, member: str, x: "ArrayLike", s: complex = 0) -> "Complexes":
    """A uniform member's displacements at `x` (m), for a unit motion of each dof at its ends.

    The result (..., 6, 12) has `ux` to `rz` as rows, and those of the start and then the end as
    columns, all in local axes. They are exact at `s` = σ + iω (rad/s). At 0 they are the static
    ones, which a finite element uses at every s.

    >>> middle = sp.shape_functions(sp.example("cantilever"), "beam", x=1.4)
    >>> round(float(middle[1, 7].real), 6)  # uy halfway, for a unit uy at the end
    0.5
    """
    import numpy as np

    from spectral.assembly.frame.shape_functions import member_shapes

    places = np.asarray(x, dtype=float)
    return member_shapes(checked(case), member, places.ravel(), s).reshape(*places.shape, 6, 12)


def section_properties(section: Section | str) -> dict[str, float]:
    """The properties in SI of a section, or of the rolled one with that designation.

    They are named as a section's keys. `offset_y` and `offset_z` lead from the shear centre to the
    centroid. `I1` ≥ `I2` are the principal moments, and `principal_angle` (rad) turns local z about
    local x onto the axis of `I1`. What a section does not determine is left out.

    >>> round(sp.section_properties("IPE 300")["A"], 5)
    0.00538
    """
    if not isinstance(section, Section | str):
        raise InputError('section: must be a Section, or a designation such as "IPE 300"')
    table = {"designation": section} if isinstance(section, str) else plain(section)
    # A case works in any edits, and reports an expression that needs its parameters.
    return summary_of(Case(sections={"section": table}).sections["section"])


def _warn(messages: list[str]) -> None:
    for message in messages:
        warnings.warn(message, SpectralWarning, stacklevel=3)
