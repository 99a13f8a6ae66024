"""The views of one analysis: its sweep or its matrix as a whole, and each point and load case."""

import re
from dataclasses import replace
from itertools import product, takewhile

from matplotlib.figure import Figure

from spectral.api.report.charts import figure_data
from spectral.api.report.scenes import Json, result_scene
from spectral.api.report.store import Store
from spectral.io.curves import case_at
from spectral.io.labels import point_label, select, solved_points, swept
from spectral.io.load_cases import load_cases_in
from spectral.model import Case
from spectral.output import LOAD_CASE, Output
from spectral.plots import figures, style
from spectral.plots.fields.field import field_painter
from spectral.plots.fields.painters import GraphPainter
from spectral.plots.figures import Drawings, drawings_of
from spectral.plots.style import evenly
from spectral.scene.states import kind_of

MOST_POINTS, MOST_VIEWS = 12, 36
#: Flat pictures of more members are slow to draw and hard to read. The scene has their values.
MOST_PICTURED = 500
_MOST_CURVES = 12


class Views:
    """The `views` of an output in about `budget` bytes, and `notes` on what they leave out."""

    def __init__(self, case: Case, name: str, output: Output, store: Store, budget: int) -> None:
        # The page has the case's title, which its figures need not repeat.
        self._case, self._name, self._output = case.model_copy(update={"title": ""}), name, output
        self._store, self._budget = store, budget
        self._limit = store.size + 1.5 * budget
        self._plotted = _without_shapes(output)
        self.views: list[Json] = []
        self.notes: list[str] = []

    def make(self) -> None:
        """Fill the views. Those that were made before an error stay."""
        output = self._output
        cases, points = load_cases_in(output), list(solved_points(output))
        if any(len(output[dim]) > style.MOST_POINTS for dim in _abscissas(output)):
            self.notes.append(
                f"Curves of over {style.MOST_POINTS:,} points keep only the highest and the lowest "
                "of each short stretch."
            )
        self._add_whole()
        most = min(MOST_POINTS, max(1, MOST_VIEWS // max(len(cases), 1)))
        chosen = [points[k] for k in evenly(len(points), most)]
        parts = list(product(chosen, range(len(cases)) or [None]))[:MOST_VIEWS]
        made = 0
        for point, load_case in parts:
            if made and self._store.size > self._limit:
                break
            self._add_part(point, load_case, self._budget // len(parts))
            made += 1
        if made < (count := len(points) * max(len(cases), 1)):
            what = " and ".join(["points"] * bool(swept(output)) + ["load cases"] * bool(cases))
            self.notes.append(f"To keep the file small, {made} of the {count} {what} have a view.")

    def _add_whole(self) -> None:
        output = self._output
        drawings = drawings_of(self._case, self._name, self._plotted)
        if swept(output) and output.type in figures.SWEEP_PLOTTERS:
            self._add("the whole sweep", None, drawings)
        elif len(load_cases_in(output)) > 1 and output.type in figures.MATRIX_TYPES:
            together = takewhile(lambda each: not each[0].startswith("case-"), drawings)
            self._add("all load cases", None, together)

    def _add_part(self, point: dict[str, int], load_case: int | None, budget: int) -> None:
        output, index = self._output, dict(point)
        labels = [point_label(output, point)] if point else []
        if load_case is not None:
            index[LOAD_CASE] = load_case
            labels.append(f"load case {load_cases_in(output)[load_case]}")
        case, part = case_at(self._case, output, point), select(output, index)
        scene = result_scene(case, part, self._store, budget) if kind_of(part) else None
        drawings = drawings_of(self._case, self._name, self._plotted, index)
        if output.type == "static" and len(case.members) > MOST_PICTURED:
            drawings = iter(())
        elif output.type == "field" and scene:
            # The scene replaces a field's snapshots and its animation.
            along_a_line = scene["kind"] == "history" and isinstance(
                field_painter(case, part), GraphPainter
            )
            drawings = takewhile(lambda each: each[0] == "distance-time", drawings)
            drawings = drawings if along_a_line else iter(())
        self._add(", ".join(labels), scene, drawings)

    def _add(self, label: str, scene: Json | None, drawings: Drawings) -> None:
        view: Json = {"label": label, "scene": scene, "figures": []}
        self.views.append(view)
        cut = False
        for _, drawing in drawings:
            if cut := bool(view["figures"]) and self._store.size > self._limit:
                break
            if isinstance(drawing, Figure):
                view["figures"].append(figure_data(drawing, self._store))
        titles = " ".join(" ".join(figure["title"] for figure in view["figures"]).split())
        pages = re.findall(r"\(page (\d+) of (\d+)\)", titles)
        note = "There are more curves than are drawn here. A CSV export has them all."
        if (cut or (pages and pages[-1][0] != pages[-1][1])) and note not in self.notes:
            self.notes.append(note)
        if not (scene or view["figures"]):
            self.views.pop()


def _without_shapes(output: Output) -> Output:
    """Modes without the shapes that a scene shows better. Further fields need their graphs."""
    if kind_of(output) != "modes" or "further_shape" in output.variables:
        return output
    kept = {k: v for k, v in output.variables.items() if k not in ("shape", "node_shape")}
    return replace(output, variables=kept)


def _abscissas(output: Output) -> list[str]:
    return [axis for axis in ("frequency", "time") if axis in output.variables]
