"""No bundled case goes without a check of its numbers."""

import runpy
from pathlib import Path

import pytest
from bundled import CASES, assert_near, bundled_case


def test_each_case_has_one_check():
    others = set(Path(__file__).parent.glob("test_*.py")) - {Path(__file__)}
    defined = (each for path in others for each in runpy.run_path(str(path)).values())
    checked = sorted(each.case.stem for each in defined if callable(each) and hasattr(each, "case"))
    assert checked == sorted(path.stem for path in CASES.glob("*.toml"))


def test_a_check_may_not_leave_out_an_analysis():
    def test_clamped_timoshenko_beam(tables, results):
        pass

    with pytest.raises(AssertionError, match="nothing checks the numbers of modes"):
        bundled_case(test_clamped_timoshenko_beam)()


@pytest.mark.parametrize(
    "found", [[[1, 2], [1e-9, 3e-9]], [[1, float("nan")], [1e-9, 2e-9]], [1, 2]]
)
def test_a_small_row_or_a_missing_value_is_not_near(found):
    with pytest.raises(AssertionError):
        assert_near(found, [[1, 2], [1e-9, 2e-9]], 1e-3)
