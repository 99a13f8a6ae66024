"""`spectral verify`: that it passes, that it can fail, and that its page keeps in step."""

import contextlib
import io
import re
from pathlib import Path

import numpy as np
import pytest

from spectral.cli.app import invoke
from spectral.verification import all_groups, tables
from spectral.verification.checks import Check, CheckKind, Group, each_value, of_peak
from spectral.verification.models import Model, Run

PAGE = Path(__file__).parents[2] / "docs/theory/verification.md"
ONES = np.ones(3)


def verify(*options):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        code = invoke(["verify", *options])
    return code, printed.getvalue().splitlines()


def cells(line):
    return [cell.strip() for cell in line.split("|")[1:-1]]


def raising():
    raise ZeroDivisionError("no luck")


def warning():
    coarse = Model("clamped_timoshenko_beam", each_member={"elements": 2})
    found = Run(coarse, {"type": "modes", "count": 50}).output["frequency"]
    return each_value(found, found)


@pytest.fixture(scope="module")
def groups():
    """The real groups, which keep what they solve from one test to the next."""
    return all_groups()


@pytest.fixture
def use(monkeypatch):
    return lambda groups: monkeypatch.setattr("spectral.cli.verify.all_groups", lambda: groups)


def test_every_check_passes_and_fits_a_narrow_terminal(use, groups):
    use(groups)
    code, lines = verify()
    assert [line for line in lines if "MISS" in line or "error:" in line] == []
    judged = sum(check.tolerance is not None for group in groups for check in group.checks)
    assert code == 0
    assert lines[-1].endswith(f" {judged} passed, 0 failed")
    assert [line for line in lines if len(line) > 80 or not line.isascii()] == []
    assert sum(line.startswith("  source: ") for line in lines) == len(groups)


def test_the_page_states_the_worst_error_of_every_family(groups):
    """A row stands for the closed forms of one tolerance, or for any other group by its title."""
    rows = [
        cells(line)
        for line in PAGE.read_text("utf-8").splitlines()
        if re.search(r"e-\d+ \|$", line)
    ]
    worst = {}
    for group in groups:
        for check in group.checks:
            if group.kind is CheckKind.CLOSED_FORM:
                (row,) = (row for row in rows if row[1] == f"{check.tolerance:.0e}")
            else:
                (row,) = (row for row in rows if group.title.startswith(row[0]))
            worst[row[0]] = max(worst.get(row[0], 0), check.compare().error)
    # Below 1e-9 an error is rounding, which differs between machines.
    assert worst == pytest.approx({row[0]: float(row[-1]) for row in rows}, rel=0.5, abs=1e-9)


def test_markdown_has_a_table_for_each_group(use, groups):
    use(groups[:2])
    lines = verify("--markdown")[1]
    assert [line[4:] for line in lines if line.startswith("### ")] == [g.title for g in groups[:2]]
    passed = [cells(line)[0] for line in lines if line.endswith("| ok |")]
    assert passed == [check.name for group in groups[:2] for check in group.checks]


def test_a_published_value_that_is_wrong_in_its_last_digit_is_a_miss(use, tmp_path, monkeypatch):
    wrong = tmp_path / "tables.toml"
    wrong.write_text(tables.DATA.read_text("utf-8").replace("31094.516", "31094.518"), "utf-8")
    monkeypatch.setattr(tables, "DATA", wrong)
    use(tables.table_groups()[:1])
    code, lines = verify()
    assert (code, lines[-1]) == (1, "7 passed, 1 failed")
    (missed,) = (line for line in lines if line.endswith("MISS"))
    assert "31094.518" in missed


@pytest.mark.parametrize("options", [(), ("--markdown",)])
@pytest.mark.parametrize("tolerance", [0.5, None])
@pytest.mark.parametrize(
    ("compare", "words"),
    [
        (raising, "no luck"),
        (warning, "the analysis warned"),
        (lambda: each_value(ONES, np.array([np.nan, 1, 1])), "nan"),
        (lambda: of_peak(np.array([1, np.nan, 1]), ONES), "nan"),
        (lambda: of_peak(ONES, np.array([1, np.inf, 1])), "inf"),
        (lambda: each_value(ONES, ONES[:1]), "shape"),
    ],
)
def test_a_check_with_no_number_is_a_miss_and_spares_the_next(
    use, compare, words, tolerance, options
):
    checks = [Check("bad", compare, tolerance), Check("good", lambda: of_peak(ONES, ONES), 1e-9)]
    use([Group(CheckKind.CLOSED_FORM, "Made up", "This test.", checks)])
    code, lines = verify(*options)
    assert (code, lines[-1]) == (1, "1 passed, 1 failed")
    assert words in " ".join(lines[lines.index("") :]).partition("bad")[2]


def test_the_error_is_that_of_the_worst_value_and_not_of_the_one_shown():
    reference, result = np.array([0.0, 2.0, -10.0, 8.0]), np.array([0.5, 2.2, -10.0, 8.0])
    assert each_value(reference, result) == (8, 8, 0.25)
    assert of_peak(reference, result) == (-10, -10, 0.05)
    assert each_value(np.array([2j]), np.array([-2j])) == (2, 2, 2)
