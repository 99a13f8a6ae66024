"""A report's pages as one HTML document.

Users' text reaches it in two ways only: escaped, or as JSON that the scripts set as text. Its
content security policy runs no script but its own two, and allows no request.
"""

import base64
import hashlib
import json
from collections.abc import Iterable
from html import escape
from importlib.resources import files

from spectral.api.report.pages import Page, Report
from spectral.errors import SpectralError

# In the order in which they need each other.
_SCRIPTS = ("store", "camera", "renderer", "states", "overlay", "player", "charts", "page")


def plotly_script() -> str:
    """The JavaScript that plotly's Python package ships."""
    try:
        from plotly.offline import get_plotlyjs
    except ImportError:
        raise SpectralError(
            'a report needs plotly, which the extra "report" installs: pip install plotly'
        ) from None
    return str(get_plotlyjs())


def document(report: Report, plotly: str) -> str:
    """The whole file."""
    archive, pages, store = report.archive, report.pages, report.store
    source, script = archive.source, "\n".join(_asset(f"{name}.js") for name in _SCRIPTS)
    data = {
        # JSON has no NaN or infinity.
        "pages": json.loads(
            json.dumps([page.views for page in pages]), parse_constant=lambda _: None
        ),
        "case": store.text(source.text),
        "plotly": store.text(plotly),
        "store": store.items,
    }
    # With no "<" in it, nothing in the data can end its element.
    packed = json.dumps(data, allow_nan=False, separators=(",", ":")).replace("<", r"\u003c")
    policy = (
        f"default-src 'none'; script-src {_digest(script)} {_digest(plotly)}; "
        "style-src 'unsafe-inline'; img-src data: blob:; base-uri 'none'; form-action 'none'"
    )
    count = sum(len(page.warnings) + len(page.errors) for page in pages)
    links = [
        _link(f"page-{number}", page.name, page.subtitle, len(page.warnings) + len(page.errors))
        for number, page in enumerate(pages)
    ]
    links += [_link("warnings", "Warnings", "" if count else "none", count)]
    links += [_link("case", "Case", source.name, 0)]
    title = escape(source.title or source.name)
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title><style>{_asset("report.css")}</style></head><body>
<nav><h1>{title}</h1>{"".join(links)}
<footer>Solved by spectral {escape(archive.version)}. Curves by plotly.js (MIT licence).
</footer></nav>
<main><noscript><p class="warning">The views and the case need JavaScript. Save this file, and open
it in a browser.</p></noscript>
{"".join(_section(number, page) for number, page in enumerate(pages))}
<section id="warnings"><h2>Warnings</h2>{_all_warnings(pages)}</section>
<section id="case"><h2>Case <small>{escape(source.name)}</small></h2><pre></pre></section></main>
{_asset("player.html")}
<script type="application/json" id="data">{packed}</script>
<script>{script}</script></body></html>
"""


def _asset(name: str) -> str:
    return files("spectral.api.report").joinpath("assets", name).read_text("utf-8")


def _digest(script: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"


def _link(target: str, name: str, subtitle: str, count: int) -> str:
    badge = f'<b title="warnings">{count}</b>' if count else ""
    return f'<a href="#{target}">{badge}{escape(name)}<small>{escape(subtitle)}</small></a>'


def _paragraphs(kind: str, texts: Iterable[str], prefix: str = "") -> str:
    return "".join(f'<p class="{kind}">{escape(prefix + text)}</p>' for text in texts)


def _doubts(page: Page) -> str:
    return _paragraphs("error", page.errors) + _paragraphs("warning", page.warnings)


def _section(number: int, page: Page) -> str:
    tables = "".join(f'<div class="card summary">{table.html()}</div>' for table in page.tables)
    return (
        f'<section id="page-{number}"><h2>{escape(page.name)} '
        f"<small>{escape(page.subtitle)}</small>"
        f'</h2><div class="doubts">{_doubts(page)}</div><div class="view"></div>'
        f'{_paragraphs("note", page.notes)}{tables}<div class="figures"></div></section>\n'
    )


def _all_warnings(pages: list[Page]) -> str:
    parts = (
        f"<h3>{escape(page.name)}</h3>{_doubts(page)}"
        + _paragraphs("accepted", page.accepted, "Accepted by the case: ")
        for page in pages
        if page.errors or page.warnings or page.accepted
    )
    return "".join(parts) or "<p>There are none.</p>"
