"""Follow a page of the manual as a reader would: save its files, and run its snippets."""

import re
import shlex
import tomllib
from pathlib import Path

import spectral
from spectral.cli.app import invoke

ROOT = Path(__file__).resolve().parents[2]
# The pages that show their own pictures, and whose numbers test_recipes.py checks.
CHECKED = [ROOT / "docs/tutorial.md", *sorted(ROOT.glob("docs/recipes/*.md"))]
# A block, with the file's name if the paragraph before it ends in "as `NAME`:".
BLOCK = re.compile(r"(?:\bas\s`([\w.-]+)`:\n\n)?^```(\w+)\n(.*?)^```", re.S | re.M)


def blocks(page, language):
    return [text for _, kind, text in BLOCK.findall(page.read_text("utf-8")) if kind == language]


def follow(page):
    """Do what the page says in the working folder, and return the names that its Python defines.

    A named block is saved, and a whole case with no name is run. `sh` blocks hold commands of
    `spectral` alone. Indented commands are only shown.
    """
    names = {"__name__": "__main__"}
    for file, language, text in BLOCK.findall(page.read_text("utf-8")):
        assert language != "toml" or tomllib.loads(text)
        if file:
            Path(file).write_text(text, "utf-8")
        if language == "python":
            exec(compile(text, page.name, "exec"), names)
        elif language == "sh":
            for program, *arguments in (shlex.split(line, True) for line in text.splitlines()):
                assert program == "spectral"
                assert invoke(arguments) == 0
        elif language == "toml" and text.startswith("title =") and not _is_run(file, page):
            Path("snippet.toml").write_text(text, "utf-8")
            case = spectral.load("snippet.toml")
            assert not case.analyses or not spectral.run(case).failures
    return names


def pictures(page):
    """For each picture that a page shows of its own snippets, the file that `follow` wrote."""
    links = re.findall(r"\(([./]*images/(?:recipes|tutorial)/[^)]+)\)", page.read_text("utf-8"))
    written = {path.name: path for path in Path().rglob("*.png")}
    return {page.parent / link: written[Path(link).name] for link in links}


def _is_run(file, page):
    return file and any(file in text for text in blocks(page, "python") + blocks(page, "sh"))
