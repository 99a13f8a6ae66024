"""Every snippet in the manual and in a public docstring runs, and the links lead somewhere."""

import doctest
import re

import numpy as np
import pytest
from manual_pages import CHECKED, ROOT, blocks, follow

import spectral
from spectral.io.bundled import bundled_cases
from spectral.warning_names import WARNINGS

pytestmark = pytest.mark.usefixtures("in_own_folder")
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def name_of(page):
    return str(page.relative_to(ROOT))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.filterwarnings("error::spectral.SpectralWarning")
@pytest.mark.parametrize("page", [page for page in PAGES if page not in CHECKED], ids=name_of)
def test_snippets_run(page):
    follow(page)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")
    ):
        file = page.parent / target if target else page
        assert file.exists(), target
        assert not anchor or anchor in anchors(file), f"{target}#{anchor}"


def test_the_index_lists_every_page():
    index = ROOT / "docs/index.md"
    listed = re.findall(r"^[|-] \[.+?\]\((\S+\.md)\)", index.read_text("utf-8"), re.M)
    assert sorted(index.parent / link for link in ["index.md", *listed]) == PAGES[1:]


def test_the_gallery_shows_every_bundled_case():
    text = (ROOT / "docs/gallery.md").read_text("utf-8")
    rows = re.findall(r"^\| `(\w+)`: .*\(images/gallery/\1\.", text, re.M)
    assert sorted(rows) == sorted(bundled_cases())


def test_every_picture_is_shown():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    assert [file for file in ROOT.glob("docs/images/**/*.*") if f"/{file.name})" not in text] == []


def test_an_unknown_example_is_refused_with_the_nearest_name():
    with pytest.raises(spectral.InputError, match="Did you mean cantilever"):
        spectral.example("cantilevr")


@pytest.mark.filterwarnings("error::spectral.SpectralWarning")
@pytest.mark.parametrize("module", [spectral, spectral.analytic], ids=lambda each: each.__name__)
def test_the_examples_in_docstrings_hold(module):
    runner = doctest.DocTestRunner()
    for name in sorted(set(module.__all__) - {"__version__"}):
        thing = getattr(module, name)
        assert thing.__doc__, name
        for example in doctest.DocTestFinder().find(thing, globs={"sp": spectral}):
            runner.run(example)
    assert runner.tries and not runner.failures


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
