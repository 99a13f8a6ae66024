"""The manual's notebook runs in a real kernel."""

import nbclient
import nbformat
from manual_pages import ROOT


def test_the_notebook_shows_its_tables_and_figures(tmp_path):
    notebook = nbformat.read(ROOT / "docs/notebook.ipynb", as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs for cell in cells), "store it without outputs"
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=600)
    kinds = [[set(out.get("data", ["stream"])) for out in cell.outputs] for cell in cells]
    text, figure, table = {"text/plain"}, {"text/plain", "image/png"}, {"text/plain", "text/html"}
    assert kinds == [[figure], [table], [figure], [figure], [text], [figure], []]
