"""Every bundled case and every snippet in the manual runs, and its links lead somewhere."""

import re
import tomllib
from pathlib import Path

import numpy as np
import pytest

import spectral
from spectral.warning_names import WARNINGS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.filterwarnings("error::spectral.SpectralWarning")
@every_page
def test_snippets_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for text in blocks(page, "toml"):
        assert tomllib.loads(text)
        if text.startswith("title ="):
            Path("snippet.toml").write_text(text, "utf-8")
            case = spectral.load("snippet.toml")
            assert not case.analyses or not spectral.run(case).failures
    namespace = {"__name__": "__main__"}
    for text in blocks(page, "python"):
        exec(compile(text, page.name, "exec"), namespace)


@every_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")
    ):
        file = page.parent / target if target else page
        assert file.exists(), target
        assert not anchor or anchor in anchors(file), f"{target}#{anchor}"


def test_the_readme_lists_every_page():
    assert [
        page.name
        for page in PAGES[1:]
        if page.relative_to(ROOT).as_posix() not in PAGES[0].read_text("utf-8")
    ] == []


def test_every_warning_is_listed_with_its_meaning():
    table = (
        (ROOT / "docs/reference/warnings.md").read_text("utf-8").partition("## Every warning")[2]
    )
    rows = [line for line in table.splitlines() if line.startswith("| `")]
    assert set(rows) == {f"| `{name}` | {meaning} |" for name, meaning in WARNINGS.items()}


def test_the_manuals_own_theory_has_its_closed_form(tmp_path):
    """Two like beams move together as one does, or against each other on twice the layer."""
    (text,) = (
        each for each in blocks(ROOT / "docs/reference/theories.md", "toml") if "[theories." in each
    )
    assert len(text.splitlines()) <= 30
    (tmp_path / "double.toml").write_text(text, "utf-8")
    bending = 4e5 * (np.arange(1, 21) * np.pi / 3) ** 4
    expected = np.sort(np.append(bending, bending + 2 * 3e6) / 12)[:20] ** 0.5 / (2 * np.pi)
    found = spectral.run(tmp_path / "double.toml")["modes"].frequency
    np.testing.assert_allclose(found, expected, rtol=1e-10)
