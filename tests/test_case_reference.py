"""The manual names every key of a case and every option of the command."""

import re
from pathlib import Path
from typing import get_args

import pytest
import typer

from spectral.cli.app import app
from spectral.model import Case, Import
from spectral.model.table import Table

REFERENCE = Path(__file__).parent.parent / "docs" / "reference"
CASE_FILE = REFERENCE / "case-file.md"
TOP_LEVEL = {key: field.annotation for key, field in Case.model_fields.items()} | {"import": Import}


def keys_within(annotation):
    """The keys of every table that a value of this type may hold, at any depth."""
    if isinstance(annotation, type) and issubclass(annotation, Table):
        for key, field in annotation.model_fields.items():
            yield key
            yield from keys_within(field.annotation)
    for inner in get_args(annotation):
        yield from keys_within(inner)


def section(page, anchor):
    """The text under one heading of a page, up to the next main one. With no anchor, all of it."""
    text = page.read_text("utf-8")
    if not anchor:
        return text
    for heading in re.finditer(r"^##+ (.*)", text, re.M):
        if re.sub(r"[^\w\- ]", "", heading[1]).lower().replace(" ", "-") == anchor:
            return text[heading.end() :].partition("\n## ")[0]
    raise AssertionError(f"{page.name} has no heading {anchor}")


def words_in_code(text):
    code = re.findall(r"```.*?```|`[^`]+`", text, re.S)
    return set(re.findall(r"[\w-]+", " ".join(code)))


@pytest.mark.parametrize("name", TOP_LEVEL)
def test_a_tables_row_leads_to_all_its_keys(name):
    rows = section(CASE_FILE, "contents-of-a-case").splitlines()
    (row,) = (row for row in rows if name in words_in_code(row.partition(" | ")[0]))
    links = re.findall(r"\]\(([^)#]*)#?([^)]*)\)", row)
    text = "".join(section(REFERENCE / (page or CASE_FILE.name), at) for page, at in links)
    assert set(keys_within(TOP_LEVEL[name])) - words_in_code(text) == set()


@pytest.mark.parametrize("name, command", typer.main.get_command(app).commands.items())
def test_every_option_of_a_command_is_named(name, command):
    pages = ("command.md", "exports.md", "correlation.md", "report.md")
    text = "".join(section(REFERENCE / page, "") for page in pages)
    named = set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", text))
    options = [each.opts for each in command.params if each.opts[0].startswith("-")]
    assert f"spectral {name}" in text
    assert [spellings for spellings in options if named.isdisjoint(spellings)] == []
