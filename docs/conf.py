"""Sphinx's settings. `make docs` builds the site in build/site.

The pages are plain Markdown, with no directives. The navigation is made from the links in index.md,
and the page of docstrings from the lists of public names.
"""

import inspect
import re
from typing import Any

import spectral
import spectral.analytic
from spectral.model.analyses import Analysis
from spectral.model.table import Table

project = "Spectral"
version = release = spectral.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc"]
source_suffix = {".md": "markdown"}
myst_heading_anchors = 4
smartquotes = False  # primes and flags must stay as they are typed
highlight_language = "none"
default_role = "literal"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
python_maximum_signature_line_length = 90
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = "Spectral"
html_show_copyright = html_copy_source = False
html_static_path = ["site.css"]
html_css_files = ["site.css"]

CASE_METHODS = ":members: with_parameters, as_given, model_copy"
ALL_METHODS = ":members:\n   :inherited-members: tuple"


def navigation(index: str) -> str:
    """A hidden table of contents for each section of the index, with the pages that it links to."""
    trees = []
    for heading, section in re.findall(r"^## (.*)\n((?:(?!^## ).*\n)*)", index, re.M):
        links = re.findall(r"^(?:\||-) \[([^]]+)\]\(([^)]+)\.md\)", section, re.M)
        entries = "".join(f"{title} <{page}>\n" for title, page in links)
        trees.append(f"\n```{{toctree}}\n:hidden:\n:caption: {heading}\n\n{entries}```\n")
    return "".join(trees)


def docstrings() -> str:
    """A section for each kind of public name, with a directive for each name."""
    sections: dict[str, list[str]] = {
        title: [] for title in ("Functions", "Results", "The model", "Analyses", "Errors")
    }
    for name in sorted(set(spectral.__all__) - {"__version__"}):
        thing, option = getattr(spectral, name), ""
        if inspect.isfunction(thing):
            title, kind = "Functions", "function"
        elif issubclass(thing, Exception):
            title, kind = "Errors", "exception"
        elif name.startswith("Result"):
            title, kind, option = "Results", "class", ":members:"
        else:
            title, kind = "Analyses" if issubclass(thing, Analysis) else "The model", "class"
            option = CASE_METHODS if name == "Case" else ""
        sections[title].append(f".. auto{kind}:: spectral.{name}\n   {option}\n")
    sections["Closed forms"] = [
        f".. autofunction:: spectral.analytic.{name}\n"
        if name.islower()
        else f".. autoclass:: spectral.analytic.{name}\n   {ALL_METHODS}\n"
        for name in spectral.analytic.__all__
    ]
    return "".join(
        f"\n## {title}\n\n```{{eval-rst}}\n" + "\n".join(directives) + "```\n"
        for title, directives in sections.items()
    )


def fill_page(app: Any, page: str, source: list[str]) -> None:
    if page == "index":
        source[0] += navigation(source[0])
    elif page == "reference/python-api":
        source[0] += docstrings()


def show_keys(app: Any, kind: str, name: str, thing: Any, *_: Any) -> tuple[str, None] | None:
    """A table's signature as its keys, with those defaults that say something."""
    if not (kind == "class" and issubclass(thing, Table)):
        return ("", None) if name.startswith("spectral.Result") and kind == "class" else None
    keys = {}
    for key, field in thing.model_fields.items():
        default = repr(field.default) if isinstance(field.default, str | int | float) else "..."
        keys[key] = key if field.is_required() else f"{key}={default}"
    if issubclass(thing, Analysis):
        del keys["type"]
    first = [keys.pop(key) for key in thing._POSITIONAL]
    return f"({', '.join([*first, *['*'] * bool(keys), *keys.values()])})", None


def keep_bars(app: Any, kind: str, name: str, thing: Any, options: Any, lines: list[str]) -> None:
    """Keep a modulus, such as |k|, from being read as a substitution."""
    lines[:] = [line.replace("|", r"\|") for line in lines]


def is_bare_field(app: Any, kind: str, name: str, thing: Any, *_: Any) -> bool | None:
    """Pass over a named tuple's fields, which its signature lists already."""
    return (inspect.getdoc(thing) or "").startswith("Alias for field") or None


def setup(app: Any) -> None:
    app.connect("source-read", fill_page)
    app.connect("autodoc-skip-member", is_bare_field)
    app.connect("autodoc-process-signature", show_keys)
    app.connect("autodoc-process-docstring", keep_bars)
