"""What a report holds: a page for the model, for each analysis, for the warnings and the case."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import degrees

from spectral.api.report.charts import figure_data
from spectral.api.report.scenes import Json, model_scene
from spectral.api.report.store import Store
from spectral.api.report.views import MOST_PICTURED, Views
from spectral.api.summaries.model import mass_line
from spectral.api.summaries.summary import summarise
from spectral.api.summaries.table import ROW_LIMIT, SummaryTable, counted, number_text
from spectral.errors import SpectralError, explained
from spectral.io.archive import Archive
from spectral.model import Case
from spectral.model.sections import SHAPE_KEYS
from spectral.output import Output
from spectral.plots.figures import model_figure
from spectral.sections.summary import UNITS, summary_of

# Bytes for the views of all analyses, and of any one. Mail servers often stop at 20 MB.
_BUDGET, _MOST_FOR_ONE = 10_000_000, 5_000_000
_MOST_ROWS, _MOST_SECTIONS = 1000, 200
_SECTION_KEYS = ("A", "Iy", "Iz", "J", "EA", "EIy", "EIz", "GJ", "mass")


@dataclass
class Page:
    """One page of the report. Its `warnings` stand at the top, and its `notes` below the views."""

    name: str
    subtitle: str = ""
    warnings: list[str] = field(default_factory=list)
    accepted: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    tables: list[SummaryTable] = field(default_factory=list)
    views: list[Json] = field(default_factory=list)


class Report:
    """The `pages` of an archive, their packed data in `store`, and the `failures` of any views."""

    def __init__(self, archive: Archive) -> None:
        self.archive, self.store = archive, Store()
        self.failures: list[tuple[str, SpectralError]] = []
        token = ROW_LIMIT.set(_MOST_ROWS)
        try:
            self.pages = [self._model(archive.source.case)]
            self.pages += [self._analysis(*each) for each in archive.outputs.items()]
        finally:
            ROW_LIMIT.reset(token)
        for name, error in archive.failures.items():
            self.pages.append(Page(name, "failed", errors=[f"It failed: {error}"]))

    def _model(self, case: Case) -> Page:
        source = self.archive.source
        subtitle = counted(len(case.members), "member") if case.members else ""
        if plate := case.plate:
            subtitle = counted(len(plate.walls), "wall") if plate.walls else "plate"
        page = Page("Model", subtitle, source.warnings, source.accepted)
        view: Json = {"label": "", "scene": None, "figures": []}
        page.views.append(view)
        with self._guarded(page):
            view["scene"] = model_scene(case, self.store)
        with self._guarded(page):
            page.tables.append(_sections(case, [mass_line(case), *source.notes]))
            if len(case.members) <= MOST_PICTURED:
                view["figures"].append(figure_data(model_figure(case), self.store))
        return page

    def _analysis(self, name: str, output: Output) -> Page:
        kind = output.type.replace("_", " ") * (output.type != name)
        page = Page(name, kind, output.warnings, output.accepted)
        budget = min(_BUDGET // len(self.archive.outputs), _MOST_FOR_ONE)
        views = Views(self.archive.source.case, name, output, self.store, budget)
        page.views, page.notes = views.views, views.notes
        with self._guarded(page):
            page.tables.append(summarise(name, output))
        with self._guarded(page):
            views.make()
        return page

    @contextmanager
    def _guarded(self, page: Page) -> Iterator[None]:
        with warnings.catch_warnings():
            # A picture may lack a letter, which the tables and the scene still have.
            warnings.filterwarnings("ignore", "Glyph .* missing from")
            try:
                yield
            except Exception as error:
                self.failures.append((page.name, failure := explained(error)))
                page.errors.append(f"A part of this page could not be made: {failure}")


def _sections(case: Case, notes: list[str]) -> SummaryTable:
    names = list(case.sections)[:_MOST_SECTIONS]
    values = [summary_of(case.sections[name]) for name in names]
    keys = [key for key in _SECTION_KEYS if any(key in each for each in values)]
    heading = "Sections" if names else "Mass"
    if len(names) < len(case.sections):
        heading += f" (the first {len(names)} of {len(case.sections):,})"
    table = SummaryTable(
        heading, ["section", "shape", *(f"{k} ({UNITS[k]})" for k in keys)], notes=notes
    )
    for name, own in zip(names, values, strict=True):
        section = case.sections[name]
        shape = section.designation or f"given by {section.kind}"
        if section.shape and not section.designation:
            sizes = (f"{1e3 * getattr(section, key):.4g}" for key in SHAPE_KEYS[section.shape])
            shape = f"{'I' if section.shape == 'i' else section.shape} {' × '.join(sizes)} mm"
        if section.rotation:
            shape += f", turned by {degrees(section.rotation):.0f}°"
        table.rows.append(
            [name, shape, *(number_text(own[k], 4) if k in own else "" for k in keys)]
        )
    return table
